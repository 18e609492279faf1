//! A cut-off or damaged file loads or is refused: it never panics, and its text never steers a terminal.

use nodekin_graph::Random;

use crate::writers::{FORMATS, Sample, pick, stored};
use crate::{gzip, try_load};

pub fn damaged(random: &mut Random, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        let end = bytes.len().min(at + random.below(12));
        let junk = [pick(random, b"\"[]{}<>,;\n\r\\#*&-9 \0\x1B\xFF\xC3")];
        match random.below(4) {
            0 => bytes.truncate(at),
            1 => bytes.extend_from_within(at..end),
            _ => drop(bytes.splice(at..end, junk)),
        }
    }
    bytes
}

#[test]
fn damage_is_survived() {
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let sample = Sample::new(random, 5, 6);
        let files = FORMATS.map(|write| write(&sample, random));
        for saved in files.into_iter().chain([sample.matrix_market().into()]) {
            let [graph, labels] = [saved.graph, saved.labels].map(|text| {
                let bytes = stored(random, &text);
                if random.below(5) == 0 { bytes } else { damaged(random, bytes) }
            });
            let outcome = try_load(graph, labels, pick(random, &["", "--weighted", "--direction in"]));
            let said = outcome.map_or_else(|error| error, |loaded| loaded.notes.concat());
            assert!(!said.contains(char::is_control), "{said:?}");
        }
    }
}

#[test]
fn a_cut_is_noticed_where_the_format_has_an_end() {
    let random = &mut Random::new(1);
    let sample = Sample::new(random, 3, 2);
    let [table, gml, graphml, gexf, _, json] = FORMATS.map(|write| write(&sample, random).graph.into_bytes());
    for file in [gml, graphml, gexf, json, gzip(&table)] {
        for cut in 8..file.len() {
            assert!(try_load(&file[..cut], "", "").is_err(), "{}", String::from_utf8_lossy(&file[..cut]));
        }
    }
}
