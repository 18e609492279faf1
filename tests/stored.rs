//! What users stored with a release opens in every later one. `stored/` holds a sample of each format
//! version, as that release wrote it. Never write a sample again: add one for the new version.

use nodekin_report::{Cell, Results};

use crate::support::{Sandbox, expect, root};

fn sample(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut copy = sandbox.shell("cp -R \"$0\"/. .");
    copy.arg(root().join("tests/stored").join(folder));
    expect(copy, 0);
    sandbox
}

/// The cells of one index have all the stored measures, to the last bit.
#[track_caller]
fn assert_keeps(stored: &Results, now: &Results, index: &str) {
    assert_eq!((stored.cells.len(), &stored.consistency), (now.cells.len(), &now.consistency));
    let pairs = stored.cells.iter().zip(&now.cells).filter(|(cell, _)| cell.method.index == index);
    assert!(pairs.clone().count() > 0);
    for (stored, now) in pairs {
        let measures = stored.measures.iter().map(|measure| now.measure(&measure.name).unwrap().clone());
        assert_eq!(*stored, Cell { measures: measures.collect(), ..now.clone() });
    }
    assert_eq!(stored.comparisons.len(), now.comparisons.len());
}

#[test]
fn the_config_results_shards_and_checkpoint_of_version_1() {
    let sandbox = sample("1");
    let stored = sandbox.results("results");
    assert_eq!(stored.cells.len(), 4);

    sandbox.run("report results");
    assert!(sandbox.path("results/report.html").exists());
    sandbox.run("merge shards");
    assert_eq!(sandbox.results("shards").cells, stored.cells);
    assert!(sandbox.run("run experiment.toml -o stopped").stderr.contains("resuming"));
    sandbox.run("run experiment.toml -o results");
    sandbox.assert_same_results("stopped", "results");
    assert_keeps(&stored, &sandbox.results("results"), "cn");
}

/// `auto` has since been rewritten and `cn` has not. Each has 20 trials.
#[test]
fn a_better_method_recomputes_only_its_own_cells_of_version_1() {
    let sandbox = sample("1/auto");
    sandbox.run("merge shards");
    let stored = sandbox.results("shards");
    assert!(
        sandbox.run("run experiment.toml -o stopped").stderr.contains("resuming after 20 finished trials")
    );
    sandbox.run("run experiment.toml -o fresh");
    sandbox.assert_same_results("stopped", "fresh");
    let fresh = sandbox.results("fresh");
    assert_keeps(&stored, &fresh, "cn");
    assert_ne!(stored.cells[0].headline(), fresh.cells[0].headline());
    expect(sandbox.shell("! ls stopped/.checkpoint-*"), 0);
}

#[test]
fn old_shards_merge_among_themselves_but_not_with_a_better_method() {
    let sandbox = sample("1/auto");
    expect(sandbox.shell("cp -R shards mixed"), 0);
    sandbox.run("merge shards");
    assert_eq!(sandbox.results("shards").cells[0].method.index, "auto");

    assert!(sandbox.run("run experiment.toml -o mixed --shard 1/2").stderr.contains("resuming"));
    sandbox.fails("merge mixed", 2, &["foreign", "another revision of auto"]);
    sandbox.run("run experiment.toml -o mixed --shard 2/2");
    sandbox.run("merge mixed");
    sandbox.run("run experiment.toml -o shards");
    sandbox.assert_same_results("mixed", "shards");
    sandbox.fails("merge shards", 2, &["another revision of auto", "newer than its shards"]);
}

#[cfg(unix)]
#[test]
fn a_plugin_built_against_the_first_header() {
    let sandbox = sample("1/plugin");
    expect(sandbox.shell("cc -std=c99 -shared -fPIC -I . friends.c -o friends.so"), 0);
    assert!(sandbox.run("plugin check friends.so").stdout.contains("friends: passes"));
    // On the path a–b–c–d, node b has a for a friend, and d for a friend's friend.
    sandbox.write("edges.csv", "source,target\na,b\nb,c\nc,d\n");
    sandbox.write("labels.csv", "node,label\na,x\nd,y\n");
    let b = &sandbox.classify("--plugin friends.so --index friends:w=0.5 --scores")["b"];
    assert_eq!(["score_x", "score_y"].map(|column| b[column].parse::<f64>().unwrap()), [1.0, 0.5]);
}

#[test]
fn the_configs_results_shards_and_checkpoints_of_version_2() {
    for (question, headline) in [("one-label", "accuracy"), ("ranking", "recall_at_2")] {
        let sandbox = sample(&format!("2/{question}"));
        let stored = sandbox.results("results");
        assert_eq!(stored.measures()[0], headline);
        sandbox.run("report results");
        sandbox.run("merge shards");
        assert_eq!(sandbox.results("shards").cells, stored.cells);
        assert!(sandbox.run("run experiment.toml -o stopped").stderr.contains("resuming"));
        assert_keeps(&stored, &sandbox.results("stopped"), "cn");
    }
}
