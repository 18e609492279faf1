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
    let differences = |results: &Results| results.comparisons.len();
    assert_eq!(differences(stored), differences(now));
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
