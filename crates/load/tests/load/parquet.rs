//! Parquet tables of edges and labels.

use nodekin_graph::Random;
use polars::prelude::{DataFrame, ParquetWriter, df};

use crate::damage::damaged;
use crate::{describe, try_load};

pub fn saved(mut frame: DataFrame) -> Vec<u8> {
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes).finish(&mut frame).unwrap();
    bytes
}

fn edges() -> Vec<u8> {
    saved(df!("weight" => [2.5f32, 1.0], "target" => ["007", "-3"], "source" => [7i64, 7]).unwrap())
}

#[test]
fn parquet_gives_what_csv_gives() {
    let labels = saved(df!("label" => [Some(1.0), Some(f64::NAN), None], "node" => [7i32, -3, 8]).unwrap());
    let network = try_load(edges(), labels, "--weighted --direction out").unwrap().network;
    assert_eq!(describe(&network), "7>-3:1 7>007:2.5 7=1 8");
    let from_text = try_load("7,007,2.5\n7,-3,1\n", "7,1\n-3,\n8,\n", "--weighted --direction out").unwrap();
    assert_eq!(network, from_text.network);
}

#[test]
fn nulls_among_the_edges_are_refused() {
    let frame = df!("a" => [Some(1), None], "b" => [2, 3]).unwrap();
    assert!(try_load(saved(frame), "", "").unwrap_err().contains("row 2 has no id in the column \"a\""));
    let frame = df!("a" => [1, 2], "b" => [2, 3], "weight" => [Some(1), None]).unwrap();
    assert!(try_load(saved(frame), "", "--weighted").unwrap_err().contains("row 2, the weight is empty"));
}

#[test]
fn damage_is_survived() {
    let whole = edges();
    assert!(try_load(&whole[..whole.len() - 9], "", "").unwrap_err().contains("cut off"));
    for seed in 0..300 {
        if let Err(error) = try_load(damaged(&mut Random::new(seed), whole.clone()), "", "--weighted") {
            assert!(!error.contains(char::is_control), "{error:?}");
        }
    }
}
