use std::collections::BTreeSet;
use std::fs;

use crate::support::{Sandbox, config, expect, root};

const SWEEP: &str = "one_vs_rest = ['n']
[[similarity]]\nindex = ['rn', 'majority']
[[similarity]]\nindex = 'rwr'\nc = [0.1, 0.5]
[[classifier]]\nrule = 'vote'
[[classifier]]\nrule = 'top-k'\nk = [2, 200]";

#[test]
fn a_sweep_gives_a_cell_for_each_combination_on_shared_splits() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sweep.toml",
        &config(SWEEP, "label_fractions = [0.1, 0.5]\ntrials = 12\n[report]\ndir = 'out'"),
    );
    assert!(sandbox.run("run sweep.toml").stdout.contains("rwr:c=0.5"));
    let results = sandbox.results("out");
    assert_eq!(results.cells.len(), 2 * 2 * (3 * 3 + 1));
    assert_eq!(results.comparisons.len(), 2 * 2 * 10 * 9);

    // With k above the count of known nodes top-k is the vote, so on the same splits it is the same, trial by trial.
    let trials = |label: &str| {
        results
            .cells
            .iter()
            .filter(|cell| cell.method.label() == label)
            .map(|cell| &cell.measures)
            .collect::<Vec<_>>()
    };
    assert!(trials("rwr:c=0.1").len() == 4 && trials("rwr:c=0.1") == trials("rwr:c=0.1 + top-k:k=200"));
    assert_ne!(trials("rwr:c=0.1"), trials("rwr:c=0.1 + top-k:k=2"));

    let neutral = results.consistency.iter().find(|row| row.task == "n-vs-rest" && row.class == "n").unwrap();
    assert_eq!((neutral.nodes, neutral.edges_touching, neutral.edges_within), (13, 67, 9));
    let manifest = String::from_utf8(sandbox.read("out/manifest.toml")).unwrap();
    assert!(
        manifest.contains("format_version = 2")
            && manifest.contains("sha256")
            && manifest.contains("seed = 0"),
        "{manifest}"
    );

    sandbox.run("run sweep.toml -o again --threads 1");
    fs::remove_file(sandbox.path("again/report.html")).unwrap();
    sandbox.run("report again");
    sandbox.assert_same_results("out", "again");
}

#[test]
fn each_kind_of_split_is_named_with_its_fraction() {
    let sandbox = Sandbox::new();
    let kinds = [
        ("label_fractions = 0.2\nstratified = true\ntrials = 3", ("stratified", 0.2, 3)),
        ("labels_per_class = 7\ntrials = 3", ("per-class:count=7", 0.2, 3)),
        ("folds = 5\ntrials = 2", ("k-fold:k=5", 0.8, 10)),
    ];
    for (evaluation, expected) in kinds {
        sandbox.write("split.toml", &config("[[similarity]]\nindex = 'cn'", evaluation));
        sandbox.run("run split.toml -o out");
        let cell = &sandbox.results("out").cells[0];
        assert_eq!((cell.setting.split.as_str(), cell.setting.fraction, cell.trials()), expected);
    }
}

/// The books have 49, 43 and 13 in their classes, so 12 of each leave 37 of the largest among 69.
#[test]
fn the_baseline_is_scored_on_the_test_nodes() {
    let sandbox = Sandbox::new();
    sandbox.write("run.toml", &config("[[similarity]]\nindex = 'cn'", "labels_per_class = 12\ntrials = 3"));
    assert!(sandbox.run("run run.toml -o out").stdout.contains("0.536"));
    assert_eq!(sandbox.results("out").cells[0].baseline().unwrap().trials, [37.0 / 69.0; 3]);
}

/// Flipping every test label of a two-class task turns right into wrong only if no prediction has changed.
#[test]
fn no_method_sees_a_held_out_label() {
    let sandbox = Sandbox::generated("--nodes 200 --consistency 0.7");
    let rows = |cell: &dyn Fn(usize) -> String| {
        (0..200).map(|node| format!("{node},{}\n", cell(node))).collect::<String>()
    };
    sandbox.write(
        "split.csv",
        &format!("node,split\n{}", rows(&|node| if node < 60 { "train" } else { "test" }.to_owned())),
    );
    let methods = "[[similarity]]\nindex = ['auto', 'link', 'katz:signed=true']\n[[classifier]]\nrule = ['vote', 'learned']";
    sandbox.write(
        "fixed.toml",
        &format!("[[graph]]\npath = 'edges.csv'\nlabels = 'labels.csv'\nsplit = 'split.csv'\n{methods}"),
    );
    sandbox.run("run fixed.toml -o true");

    let truth = String::from_utf8(sandbox.read("truth.csv")).unwrap();
    let class: Vec<bool> = truth.lines().skip(1).map(|line| line.ends_with('1')).collect();
    sandbox.write(
        "labels.csv",
        &format!("node,label\n{}", rows(&|node| u8::from(class[node] != (node >= 60)).to_string())),
    );
    sandbox.run("run fixed.toml -o flipped");
    for (right, flipped) in sandbox.results("true").cells.iter().zip(sandbox.results("flipped").cells) {
        assert!(
            right.headline().mean > 0.55
                && (right.headline().mean + flipped.headline().mean - 1.0).abs() < 1e-12,
            "{}",
            right.method.label()
        );
    }
}

#[test]
fn a_model_is_swept_like_a_parameter() {
    let sandbox = Sandbox::new();
    let model = "[[graph]]\nmodel = { nodes = 200, consistency = [0, 1], proportions = [1, 1] }\n[[similarity]]\nindex = 'rn'";
    sandbox.write("model.toml", &format!("{model}\n[evaluation]\nlabel_fractions = 0.5\ntrials = 3"));
    sandbox.run("run model.toml -o out");
    let cells = sandbox.results("out").cells;
    assert_eq!([&cells[0].setting.graph, &cells[1].setting.model], ["model:consistency=0", "consistency=1"]);
    assert!(cells[0].headline().mean < 0.05 && cells[1].headline().mean > 0.95);
}

#[test]
fn a_model_with_attributes_equals_its_files_and_they_are_fingerprinted() {
    let sandbox = Sandbox::generated("--nodes 200 --consistency 0.5 --attributes 4 --attribute-strength 3");
    let rest = "[[similarity]]\nindex = ['cn', 'cosine']\n[evaluation]\nlabel_fractions = 0.3\ntrials = 5";
    let files = "name = 'model'\npath = 'edges.csv'\nlabels = 'labels.csv'\nattributes = 'attributes.csv'";
    let model = "model = { nodes = 200, consistency = 0.5, attributes = 4, attribute_strength = 3 }";
    fs::create_dir(sandbox.path("elsewhere")).unwrap();
    for (name, graph) in [("files", files), ("model", model)] {
        sandbox.write(&format!("{name}.toml"), &format!("[[graph]]\n{graph}\n{rest}"));
        expect(sandbox.shell(&format!("cd elsewhere; nodekin run ../{name}.toml -o ../{name}")), 0);
    }
    let results = sandbox.results("files");
    assert!(results == sandbox.results("model"));
    assert!(results.cells[0].headline().mean < 0.6 && results.cells[1].headline().mean > 0.85);

    expect(sandbox.shell("echo >> attributes.csv"), 0);
    assert!(sandbox.run("run files.toml -o files").stderr.contains("another attributes.csv"));
    sandbox.write("bare.toml", &format!("[[graph]]\nmodel = {{}}\n{rest}"));
    sandbox.fails("run bare.toml", 2, &["cosine", "attributes"]);
}

#[test]
fn a_file_in_an_archive_is_fingerprinted_by_the_archive() {
    let sandbox = Sandbox::new();
    expect(sandbox.shell("tar cf data.tar edges.csv labels.csv; rm edges.csv labels.csv"), 0);
    let graph = "[[graph]]\npath = 'data.tar/edges.csv'\nlabels = 'data.tar/labels.csv'";
    let rest = "[[similarity]]\nindex = 'cn'\n[evaluation]\nlabel_fractions = 0.5\ntrials = 2";
    sandbox.write("run.toml", &format!("{graph}\n{rest}"));
    sandbox.run("run run.toml -o out");
    let manifest = String::from_utf8(sandbox.read("out/manifest.toml")).unwrap();
    assert!(
        manifest.matches("[[input]]").count() == 1 && manifest.contains("path = \"data.tar\""),
        "{manifest}"
    );
}

#[test]
fn a_config_saved_by_notepad_gives_the_same_results() {
    let (sandbox, text) =
        (Sandbox::new(), config("[[similarity]]\nindex = 'cn'", "label_fractions = 0.5\ntrials = 2"));
    sandbox.write("plain.toml", &text);
    sandbox.run("run plain.toml -o plain");
    let wide: Vec<u8> =
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(sandbox.path("plain.toml"), wide).unwrap();
    sandbox.run("run plain.toml -o wide");
    sandbox.assert_same_results("plain", "wide");
}

#[test]
fn the_shipped_configs_are_sound() {
    let sandbox = Sandbox::new();
    let configs: BTreeSet<_> =
        fs::read_dir(root().join("configs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    for config in configs.iter().filter(|path| path.extension().unwrap() == "toml") {
        let mut command = sandbox.command("run --shard 1/100000 -o out");
        command.arg(config);
        assert!(expect(command, 0).stderr.contains("shard-1-of-100000"));
    }
}
