use std::fs::{self, File};
use std::path::Path;

use nodekin_graph::Random;
use nodekin_report::{Error, Results, read_results, summary_frame, write_report, write_results};
use polars::prelude::{KeyValueMetadata, ParquetReader, ParquetWriter, SerReader};
use tempfile::{TempDir, tempdir};

use crate::examples::{MARKUP, method, names_in, paper, plausible, provenance, settings};

pub fn written(results: &Results) -> TempDir {
    let dir = tempdir().unwrap();
    write_results(dir.path(), results, &provenance(), "format = 1\n").unwrap();
    dir
}

fn small(graph: &str, trials: usize) -> Results {
    let methods = [method("cn", "local"), method("rwr:c=0.5 + top-k:k=2", "global")];
    plausible(&settings(graph, "consistency=0.2", "all", &[0.1, 0.5]), &methods, trials)
}

fn refusal(dir: &Path) -> String {
    match read_results(dir) {
        Err(Error::Input(message)) => message,
        other => panic!("not refused as input: {other:?}"),
    }
}

#[test]
fn results_read_back_to_the_last_bit() {
    for results in [paper(), small("g", 1), small("g", 70_000), Results::default()] {
        assert!(read_results(written(&results).path()).unwrap() == results);
    }
}

#[test]
fn the_files_have_the_promised_columns() {
    let results = small("g", 3);
    let dir = written(&results);
    let keys = "graph model task split index params rule fraction";
    let means = "accuracy_mean accuracy_se balanced_accuracy_mean balanced_accuracy_se \
                 macro_f1_mean macro_f1_se no_evidence_mean no_evidence_se \
                 baseline_accuracy_mean baseline_accuracy_se";
    let classes = "graph task class nodes edges_touching edges_within class_consistency consistency two_step_consistency";
    for (name, rows, columns) in [
        (
            "trials",
            12,
            format!("{keys} trial accuracy balanced_accuracy macro_f1 no_evidence baseline_accuracy"),
        ),
        ("summary", 4, format!("{keys} family trials {means} nodes test_nodes approximation")),
        ("comparisons", 4, format!("{keys} other_index other_params other_rule difference low high")),
        ("consistency", 2, classes.into()),
    ] {
        let frame = ParquetReader::new(File::open(dir.path().join(format!("{name}.parquet"))).unwrap())
            .finish()
            .unwrap();
        let names: Vec<_> = frame.columns().iter().map(|column| column.name().as_str()).collect();
        assert_eq!((frame.height(), names.join(" ")), (rows, columns));
        assert_eq!(name == "summary", frame.equals_missing(&summary_frame(&results).unwrap()));
    }
    assert_eq!(fs::read_to_string(dir.path().join("manifest.toml")).unwrap(), "format = 1\n");
}

#[test]
fn the_report_is_made_again_to_the_byte() {
    let (first, second) = (written(&paper()), tempdir().unwrap());
    write_report(second.path(), &read_results(first.path()).unwrap(), &provenance()).unwrap();
    assert_eq!(names_in(second.path()), ["figures", "report.html"]);
    let figures = names_in(&first.path().join("figures"));
    assert_eq!(figures, names_in(&second.path().join("figures")));
    for name in figures.iter().map(|name| format!("figures/{name}")).chain(["report.html".into()]) {
        assert!(
            fs::read(first.path().join(&name)).unwrap() == fs::read(second.path().join(&name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn users_text_stays_text_in_the_page() {
    let dir = written(&small(&format!("{MARKUP}\u{202E}\0"), 2));
    let page = fs::read_to_string(dir.path().join("report.html")).unwrap();
    assert!(!page.contains("<script") && page.contains("&lt;script&gt;alert(1)"));
    assert!(!page.contains(['\u{202E}', '\0', '\u{1b}']));
    assert_eq!(page.matches("</pre>").count(), page.matches("<pre>").count());
}

#[test]
fn earlier_figures_go_and_a_users_files_stay() {
    let dir = written(&small("old", 2));
    let figures = dir.path().join("figures");
    let [old] = &names_in(&figures)[..] else { panic!("one figure") };
    fs::copy(figures.join(old), figures.join("accuracy-kept.svg")).unwrap();
    fs::write(figures.join("notes.txt"), "").unwrap();
    write_results(dir.path(), &small("new", 2), &provenance(), "").unwrap();
    assert_eq!(names_in(&figures), ["accuracy-kept.svg", &old.replace("old", "new"), "notes.txt"]);
}

#[test]
fn a_users_file_under_a_results_name_is_not_replaced() {
    let figure = "figures/accuracy-g-consistency-0.2.svg";
    for name in ["report.html", "summary.parquet", "trials.parquet", figure] {
        let dir = written(&small("g", 2));
        fs::write(dir.path().join(name), "mine").unwrap();
        let refusal = write_results(dir.path(), &small("g", 3), &provenance(), "");
        assert!(matches!(&refusal, Err(Error::Input(text)) if text.contains(name)), "{name}: {refusal:?}");
        assert_eq!(fs::read(dir.path().join(name)).unwrap(), b"mine");
    }
}

#[test]
fn a_failure_on_the_last_file_replaces_nothing() {
    let dir = written(&small("old", 2));
    let listing = || [dir.path(), &dir.path().join("figures")].map(names_in);
    let before = listing();
    fs::remove_file(dir.path().join("manifest.toml")).unwrap();
    fs::create_dir(dir.path().join("manifest.toml")).unwrap();
    assert!(matches!(write_results(dir.path(), &small("new", 2), &provenance(), ""), Err(Error::Output(_))));
    assert_eq!(listing(), before);
    assert_eq!(read_results(dir.path()).unwrap(), small("old", 2));
}

#[test]
fn missing_mixed_and_newer_files_are_refused() {
    assert!(refusal(tempdir().unwrap().path()).contains("no results in"));

    let dir = written(&small("g", 2));
    let trials = dir.path().join("trials.parquet");
    for other in [small("g", 1), small("g", 3), small("h", 2)] {
        fs::copy(written(&other).path().join("trials.parquet"), &trials).unwrap();
        assert!(refusal(dir.path()).contains("trials.parquet is damaged"));
    }
    fs::remove_file(&trials).unwrap();
    assert!(refusal(dir.path()).contains("trials.parquet"));

    let footer = KeyValueMetadata::from_static(vec![("nodekin_format".into(), "3".into())]);
    let writer = ParquetWriter::new(File::create(dir.path().join("summary.parquet")).unwrap());
    writer.with_key_value_metadata(Some(footer)).finish(&mut summary_frame(&small("g", 2)).unwrap()).unwrap();
    assert!(refusal(dir.path()).contains("newer nodekin"));
}

#[test]
fn a_cut_off_or_damaged_file_is_never_misread() {
    let dir = written(&small("g", 2));
    let path = dir.path().join("summary.parquet");
    let whole = fs::read(&path).unwrap();
    let mut random = Random::new(3);
    for _ in 0..100 {
        fs::write(&path, &whole[..random.below(whole.len())]).unwrap();
        assert!(refusal(dir.path()).contains("summary.parquet is damaged"));
        let mut damaged = whole.clone();
        damaged[random.below(whole.len())] ^= 1 << random.below(8);
        fs::write(&path, damaged).unwrap();
        match read_results(dir.path()) {
            Ok(read) => assert_eq!(read, small("g", 2)),
            Err(refusal) => assert!(matches!(refusal, Error::Input(_))),
        }
    }
}
