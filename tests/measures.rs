//! Experiments with attributes, with several labels a node, and on ranking.

use nodekin_graph::Random;

use crate::support::Sandbox;

fn rows(header: &str, rows: impl Iterator<Item = (usize, usize)>) -> String {
    rows.fold(format!("{header}\n"), |text, (node, class)| format!("{text}{node},c{class}\n"))
}

/// A model of four classes in `edges.csv`, and each node's class.
fn communities() -> (Sandbox, Vec<usize>) {
    let sandbox = Sandbox::generated("--nodes 200 --proportions 1,1,1,1 --consistency 0.85");
    let truth = String::from_utf8(sandbox.read("truth.csv")).unwrap();
    let classes = truth.lines().skip(1).map(|line| line.split_once(',').unwrap().1.parse().unwrap());
    let classes = classes.collect();
    (sandbox, classes)
}

/// The means of one measure, method by method.
fn means(sandbox: &Sandbox, dir: &str, measure: &str) -> Vec<f64> {
    sandbox.results(dir).cells.iter().map(|cell| cell.measure(measure).unwrap().mean).collect()
}

fn assert_shards_agree(sandbox: &Sandbox, dir: &str) {
    for shard in [1, 2] {
        sandbox.run(&format!("run run.toml -o shards --shard {shard}/2 --threads 1"));
    }
    sandbox.run("merge shards");
    sandbox.run("report shards");
    sandbox.assert_same_results(dir, "shards");
}

#[test]
fn edges_and_attributes_together_beat_either_alone() {
    let sandbox = Sandbox::new();
    let model = "model = { nodes = 600, mean_degree = 6, consistency = 0.75, attributes = 4, attribute_strength = 1.5 }";
    let methods = "[[similarity]]\nindex = ['auto-edges', 'auto-attributes', 'auto']";
    sandbox.write(
        "run.toml",
        &format!("[[graph]]\n{model}\n{methods}\n[evaluation]\nlabel_fractions = 0.2\ntrials = 2"),
    );
    sandbox.run("run run.toml -o out");
    let [edges, attributes, both] = means(&sandbox, "out", "accuracy")[..] else { panic!("three methods") };
    // The attributes alone allow Φ(0.75) = 0.773.
    assert!(edges > 0.6 && (attributes - 0.773).abs() < 0.06 && both > edges.max(attributes) + 0.02);
}

#[test]
fn several_labels_are_found_where_there_is_something_to_find() {
    let (sandbox, mut classes) = communities();
    let graph = "[[graph]]\npath = 'edges.csv'\nlabels = 'topics.csv'\nmulti_label = true";
    let rest = "[[similarity]]\nindex = ['rwr', 'auto']\n[evaluation]\nlabel_fractions = 0.5\ntrials = 2";
    sandbox.write("run.toml", &format!("{graph}\n{rest}"));
    let run = |classes: &[usize], dir: &str| {
        let pairs =
            classes.iter().enumerate().flat_map(|(node, &class)| [(node, class), (node, (class + 1) % 4)]);
        sandbox.write("topics.csv", &rows("node,label", pairs));
        sandbox.run(&format!("run run.toml -o {dir}")).stdout
    };
    let said = run(&classes, "out");
    assert!(said.contains("micro F1 by labels given") && !said.contains("does not clearly beat"), "{said}");
    for measure in
        ["micro_f1", "macro_f1", "micro_f1_true_count", "macro_f1_true_count", "mean_average_precision"]
    {
        assert!(means(&sandbox, "out", measure).iter().all(|&mean| mean > 0.85), "{measure}");
    }
    assert!(String::from_utf8(sandbox.read("out/report.html")).unwrap().contains("Micro F1, true count"));
    // The best guess is all four classes, of which each node has two.
    assert_eq!(means(&sandbox, "out", "baseline_micro_f1"), [2.0 / 3.0; 2]);
    assert_shards_agree(&sandbox, "out");

    Random::new(1).shuffle(&mut classes);
    assert!(run(&classes, "noise").contains("does not clearly beat"));
    assert!(means(&sandbox, "noise", "micro_f1_true_count").iter().all(|mean| (mean - 0.5).abs() < 0.1));
}

#[test]
fn hidden_members_are_found_where_there_is_something_to_find() {
    let (sandbox, mut classes) = communities();
    let methods = "[[similarity]]\nindex = ['auto', 'rwr', 'degree']";
    let evaluation = "[evaluation]\nfolds = 5\ntop = [10, 160]";
    sandbox.write(
        "run.toml",
        &format!("[[graph]]\npath = 'edges.csv'\nseeds = 'sets.csv'\n{methods}\n{evaluation}"),
    );
    let run = |classes: &[usize], dir: &str| {
        sandbox.write(
            "sets.csv",
            &rows("node,set", classes.iter().copied().enumerate().chain([(0, 9), (1, 9)])),
        );
        sandbox.run(&format!("run run.toml -o {dir}"))
    };
    let said = run(&classes, "out");
    assert!(said.stderr.contains("left out 1 set with fewer than 5 members"), "{}", said.stderr);
    assert!(
        said.stdout.contains("recall at 10 by labels given") && !said.stdout.contains("does not clearly")
    );
    let recalls = means(&sandbox, "out", "recall_at_10");
    assert!(recalls[0] > 0.6 && recalls[1] > 0.6 && recalls[2] < 0.2, "{recalls:?}");
    assert_eq!(means(&sandbox, "out", "baseline_recall_at_10"), [recalls[2]; 3]);
    // 40 seeds leave 160 candidates.
    assert_eq!(means(&sandbox, "out", "recall_at_160"), [1.0; 3]);
    assert_shards_agree(&sandbox, "out");

    Random::new(1).shuffle(&mut classes);
    assert!(run(&classes, "noise").stdout.contains("does not clearly beat"));
    assert!(means(&sandbox, "noise", "auc").iter().all(|auc| (auc - 0.5).abs() < 0.1));
}

#[test]
fn without_seeds_a_ranking_takes_the_classes_for_its_sets() {
    let (sandbox, _) = communities();
    let rest = "[[similarity]]\nindex = 'cn'\n[evaluation]\nlabel_fractions = 0.5\ntrials = 3\ntop = 20";
    let sources = ["seeds = 'truth.csv'", "labels = 'truth.csv'", "labels = 'truth.csv'\nmulti_label = true"];
    let results = sources.map(|keys| {
        sandbox.write("run.toml", &format!("[[graph]]\npath = 'edges.csv'\n{keys}\n{rest}"));
        sandbox.run("run run.toml -o out");
        means(&sandbox, "out", "recall_at_20")[0]
    });
    assert!(
        results[0] > 0.5 && results.iter().all(|recall| (recall - results[0]).abs() < 1e-12),
        "{results:?}"
    );
}

#[test]
fn keys_of_another_question_are_refused() {
    let sandbox = Sandbox::new();
    let (ranks, several) = ("seeds = 'labels.csv'", "labels = 'labels.csv'\nmulti_label = true");
    let cases = [
        (ranks, "", "folds = 2\ntop = 0", "at least 1"),
        (ranks, "", "folds = 500", "no set has the 500 members"),
        (ranks, "[[classifier]]\nrule = 'vote'", "folds = 2", "leave [[classifier]] out"),
        (ranks, "[[similarity]]\nindex = 'harmonic'", "folds = 2", "cannot rank"),
        (ranks, "[[graph]]\npath = 'books.gml'", "folds = 2", "several configs"),
        (ranks, "split = 'labels.csv'", "", "splits each set on its own"),
        (several, "", "labels_per_class = 2", "one class a node"),
        (several, "one_vs_rest = 'a'", "folds = 2", "against the rest"),
    ];
    for (keys, more, evaluation, reason) in cases {
        let rest = format!("[[similarity]]\nindex = 'cn'\n[evaluation]\n{evaluation}");
        sandbox.write("run.toml", &format!("[[graph]]\npath = 'edges.csv'\n{keys}\n{more}\n{rest}"));
        sandbox.fails("run run.toml", 2, &["run.toml, line", reason]);
    }
}
