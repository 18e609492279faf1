//! A random network, saved in any format and dialect, reads back the same.

use nodekin_graph::Random;

use crate::try_load;
use crate::writers::{FORMATS, Sample, Saved, stored};

fn flags(sample: &Sample, weighted: bool) -> String {
    format!(
        "{} {}",
        if weighted { "--weighted" } else { "" },
        if sample.directed { "--direction out" } else { "" }
    )
}

pub fn assert_reads_back(sample: &Sample, saved: &Saved, random: &mut Random) {
    let weighted = random.below(2) == 0;
    let flags = flags(sample, weighted) + if saved.labels.is_empty() { " --label kind" } else { "" };
    let shown = format!("{:.2000}\n{:.2000}", saved.graph, saved.labels);
    let loaded = try_load(stored(random, &saved.graph), stored(random, &saved.labels), &flags);
    let network = loaded.unwrap_or_else(|error| panic!("{error}\n{shown}")).network;
    assert!(network.ids.iter().map(|id| id.to_string()).eq(sample.ids.iter().cloned()), "{shown}");
    assert!(network.graph == sample.graph(weighted) && network.labels == sample.labels(), "{shown}");
    assert_eq!(network.names, None, "{shown}");
}

#[test]
fn every_format_reads_back() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let sample = Sample::new(random, 2 + seed as usize % 30, 1 + seed as usize % 50);
        for write in FORMATS {
            assert_reads_back(&sample, &write(&sample, random), random);
        }
        let matrix = try_load(stored(random, &sample.matrix_market()), "", &flags(&sample, true)).unwrap();
        assert_eq!(matrix.network.graph, sample.graph(true), "{}", sample.matrix_market());
    }
}

#[test]
fn every_dialect_reads_back() {
    for seed in 1000..1300 {
        let random = &mut Random::new(seed);
        let sample = Sample::new(random, 2 + seed as usize % 12, 1 + seed as usize % 17);
        assert_reads_back(&sample, &sample.table(random), random);
    }
}
