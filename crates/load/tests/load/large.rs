//! Files of many blocks, which are parsed in parallel and mostly on the fast path.

use nodekin_graph::Random;

use crate::round_trip::assert_reads_back;
use crate::try_load;
use crate::writers::{Sample, pick};

#[test]
fn rows_survive_the_cuts_between_blocks() {
    for seed in 0..3 {
        let random = &mut Random::new(seed);
        let mut sample = Sample::new(random, 500, 12_000);
        for id in sample.ids.iter_mut() {
            *id = format!("é,\n\"{id}\"\n#.");
        }
        sample.ids.sort();
        assert_reads_back(&sample, &sample.table(random), random);
    }
}

/// Quotes keep every row off the fast path.
#[test]
fn the_fast_path_agrees_with_the_slow_one() {
    let random = &mut Random::new(1);
    let mut id = || match random.below(50) {
        0 => pick(random, &["007", "0", "00", "1x", "134217727", "134217728", "999999999", "1000000000"])
            .into(),
        _ => (random.bits() >> (36 + random.below(28))).to_string(),
    };
    let rows: Vec<[String; 3]> = (0..40_000).map(|row| [id(), id(), format!("{}.5", row % 7)]).collect();
    for (width, gap, end, flags) in [(2, ",", "\n", ""), (2, "\t", "\r\n", ""), (3, " ", " \n", "--weighted")]
    {
        let file = |quote: &str| {
            let row =
                |row: &[String; 3]| format!("{quote}{}{quote}{gap}{}{end}", row[0], row[1..width].join(gap));
            try_load(rows.iter().map(row).collect::<String>(), "", flags).unwrap().network
        };
        assert!(file("") == file("\""));
    }
}

#[test]
fn the_first_fault_is_reported_on_any_number_of_threads() {
    let row = |line: usize| {
        if line.is_multiple_of(70_001) { "5\r\n".into() } else { format!("{line},{}\r\n", line % 999) }
    };
    let file: String = (1..220_000).map(row).collect();
    for threads in [1, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(pool.install(|| try_load(&file, "", "")).unwrap_err().contains("line 70001:"));
    }
}

#[test]
fn a_code_page_is_found_late_in_a_file() {
    let file = [b"100,200\n".repeat(80_000), b"Ren\xE9e,M\xFCller\n".to_vec()].concat();
    assert!(try_load(file, "", "").unwrap().network.ids.find("Müller").is_some());
}
