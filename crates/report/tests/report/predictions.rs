use std::fs::{self, File};

use nodekin_classify::{Labelling, MultiLabelling, Outcome, Predictions, Status};
use nodekin_graph::{Block, ClassId, LabelSets, Network, NodeIds};
use nodekin_report::{Destination, Error, predictions_frame, spreadsheet_safe, write_predictions_csv};
use polars::prelude::{ParquetReader, SerReader};
use tempfile::tempdir;

use crate::examples::{labelled, names_in, on_threads, text_ids};

/// Ids and classes that a CSV reader, a spreadsheet or Polars might take for something else.
fn awkward() -> (Network, Labelling) {
    let ids = text_ids(&["7", "007", "-1", "=1+1", "a,b", "say \"hi\"", "two\nlines", " padded ", "名前"]);
    let (network, mut labelling) = labelled(ids, &["*", "@sum", "A", "^.*$", "a", "x,y"]);
    let scores = [0.0, -1.5, 1e-300, 0.1 + 0.2, 1e21, f64::MIN_POSITIVE];
    labelling.scores = Some(Block::from_rows(9, 6, |_, row| row.copy_from_slice(&scores)));
    (network, labelling)
}

/// Node u has the classes below u mod 4, as far as there are any.
fn several(labelling: &Labelling) -> Predictions {
    let (nodes, classes) = (labelling.shares.rows(), labelling.shares.width());
    let set = |node: u32| (node, (0..(node % 4).min(classes as u32)).map(ClassId).collect());
    Predictions::Multiple(MultiLabelling {
        statuses: vec![Status::Known; nodes],
        labels: LabelSets::new(classes, (0..nodes as u32).map(set)),
        probabilities: labelling.shares.clone(),
        threshold: 0.5,
        scores: None,
    })
}

fn csv_rows(network: &Network, predictions: &Predictions, guard: bool) -> Vec<Vec<String>> {
    let mut bytes = Vec::new();
    write_predictions_csv(network, predictions, guard, &mut bytes).unwrap();
    let records = csv::ReaderBuilder::new().has_headers(false).from_reader(&bytes[..]).into_records();
    records.map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

#[test]
fn csv_and_frame_hold_every_value_exactly() {
    let (network, labelling) = awkward();
    let predictions = Predictions::Single(labelling.clone());
    let rows = csv_rows(&network, &predictions, false);
    let frame = predictions_frame(&network, &predictions).unwrap();
    assert_eq!(rows[0][..5], ["node", "label", "status", "p_*", "p_@sum"]);
    assert_eq!(rows[0][14], "score_x,y");
    assert_eq!(frame.columns().iter().map(|column| column.name().as_str()).collect::<Vec<_>>(), rows[0]);
    assert_eq!((rows.len(), frame.height()), (10, 9));

    for (node, row) in rows[1..].iter().enumerate() {
        let (id, outcome) = (network.ids.get(node as u32).to_string(), labelling.outcomes[node]);
        let label = outcome.class().map(|class| &*network.labels.classes[class.index()]);
        for (at, text) in [Some(&*id), label, Some(outcome.status())].into_iter().enumerate() {
            assert_eq!(row[at], text.unwrap_or(""));
            assert_eq!(frame.columns()[at].str().unwrap().get(node), text);
        }
        let blocks = [&labelling.shares, labelling.scores.as_ref().unwrap()];
        for (at, &number) in (3..).zip(blocks.iter().flat_map(|block| block.row(node as u32))) {
            assert_eq!(row[at].parse(), Ok(number));
            assert_eq!(frame.columns()[at].f64().unwrap().get(node), Some(number));
        }
    }
}

#[test]
fn several_labels_are_a_list_in_the_frame_and_joined_in_csv() {
    let (network, labelling) = awkward();
    let predictions = several(&labelling);
    let rows = csv_rows(&network, &predictions, true);
    assert_eq!(
        rows[..5].iter().map(|row| &row[1]).collect::<Vec<_>>(),
        ["labels", "", "*", "*|@sum", "*|@sum|A"]
    );
    let frame = predictions_frame(&network, &predictions).unwrap();
    let third = frame.columns()[1].list().unwrap().get_as_series(2).unwrap();
    assert_eq!(third.str().unwrap().iter().flatten().collect::<Vec<_>>(), ["*", "@sum"]);
}

#[test]
fn the_guard_changes_formulas_and_nothing_else() {
    let (network, labelling) = awkward();
    let predictions = Predictions::Single(labelling);
    let [raw, guarded] = [false, true].map(|guard| csv_rows(&network, &predictions, guard).concat());
    let mut changed: Vec<_> =
        guarded.iter().zip(&raw).filter(|(a, b)| a != b).map(|(a, _)| a.as_str()).collect();
    changed.sort_unstable();
    changed.dedup();
    assert_eq!(changed, ["'=1+1", "'@sum"]);
}

#[test]
fn only_what_a_spreadsheet_would_run_is_guarded() {
    for text in ["", "a=b", "-1", "+1", "-1.5e-3", "-.5", "-", "+", "'quoted'", "007"] {
        assert_eq!(spreadsheet_safe(text), text);
    }
    for text in ["=1", "+a", "-1+1", "--1", "@x", "-inf", "-e1", " =1", "\n=1", "\tx", "\rx", "＝1", "'=1"] {
        assert_eq!(spreadsheet_safe(text), format!("'{text}"));
    }
}

#[test]
fn parquet_reads_back_as_the_frame() {
    let (network, labelling) = awkward();
    let unlabelled = Labelling { outcomes: vec![Outcome::NoEvidence(None); 9], ..labelling.clone() };
    let dir = tempdir().unwrap();
    let path = dir.path().join("out.PARQUET");
    for (network, labelling) in
        [(network.clone(), labelling), (network, unlabelled), labelled(NodeIds::counting(0), &["a"])]
    {
        let (sets, single) = (several(&labelling), Predictions::Single(labelling));
        for predictions in [single.clone().top(2), single, sets.clone().top(2), sets] {
            Destination::new(&path).unwrap().write(&network, &predictions, true).unwrap();
            let read = ParquetReader::new(File::open(&path).unwrap()).finish().unwrap();
            assert!(read.equals_missing(&predictions_frame(&network, &predictions).unwrap()), "{read:?}");
        }
    }
}

#[test]
fn files_of_many_pieces_are_whole_and_the_same_on_any_number_of_threads() {
    let classes: Vec<_> = (0..260).map(|class| class.to_string()).collect();
    let (network, labelling) =
        labelled(NodeIds::counting(4_200), &classes.iter().map(|it| &**it).collect::<Vec<_>>());
    let predictions = Predictions::Single(labelling);
    let dir = tempdir().unwrap();
    let [csv, _] = ["out.csv", "out.parquet"].map(|name| {
        let path = dir.path().join(name);
        let [one, two] = [1, 2].map(|threads| {
            on_threads(threads, || {
                Destination::new(&path).unwrap().write(&network, &predictions, true).unwrap()
            });
            fs::read(&path).unwrap()
        });
        assert!(one == two, "{name} differs");
        one
    });
    let csv = String::from_utf8(csv).unwrap();
    assert!(
        csv.lines().skip(1).map(|line| line.split_once(',').unwrap().0.parse::<u32>().unwrap()).eq(0..4_200)
    );
    let read = ParquetReader::new(File::open(dir.path().join("out.parquet")).unwrap()).finish().unwrap();
    assert!(read.equals_missing(&predictions_frame(&network, &predictions).unwrap()));
}

#[test]
fn a_destination_is_checked_without_a_trace() {
    let dir = tempdir().unwrap();
    fs::create_dir(dir.path().join("folder.csv")).unwrap();
    for (name, hint) in
        [("out.xlsx", ".parquet"), ("out", ".csv"), ("no/out.csv", "not exist"), ("folder.csv", "a folder")]
    {
        let refusal = Destination::new(&dir.path().join(name));
        assert!(matches!(&refusal, Err(Error::Input(text)) if text.contains(hint)), "{name}: {refusal:?}");
    }
    Destination::new(&dir.path().join("out.csv")).unwrap();
    assert_eq!(names_in(dir.path()), ["folder.csv"]);
}
