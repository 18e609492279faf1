//! What users stored with a release opens in every later one. `stored/` holds a sample of each format
//! version, as that release wrote it. Never write a sample again: add one for the new version.

use crate::support::{Sandbox, expect, root};

#[test]
fn the_config_results_shards_and_checkpoint_of_version_1() {
    let sandbox = Sandbox::new();
    let mut copy = sandbox.shell("cp -R \"$0\"/. .");
    copy.arg(root().join("tests/stored/1"));
    expect(copy, 0);
    let stored = sandbox.results("results");
    assert_eq!(stored.cells.len(), 4);

    sandbox.run("report results");
    assert!(sandbox.path("results/report.html").exists());
    sandbox.run("merge shards");
    assert!(sandbox.run("run experiment.toml -o stopped").stderr.contains("resuming"));
    sandbox.run("run experiment.toml -o fresh");
    for dir in ["shards", "stopped", "fresh"].iter() {
        assert!(sandbox.results(dir) == stored, "{dir}");
    }
}
