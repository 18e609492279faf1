//! Disks that report a failure late, or allow less than Linux's own. `shims/disk.c` plays them.
#![cfg(target_os = "linux")]

use crate::support::{Sandbox, config, expect, root};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let mut cc = sandbox.shell("cc -shared -fPIC -o disk.so \"$0\"");
    cc.arg(root().join("tests/shims/disk.c"));
    expect(cc, 0);
    sandbox.write("run.toml", &config("[[similarity]]\nindex = 'cn'", "label_fractions = 0.5\ntrials = 20"));
    sandbox
}

/// What the command says on such a disk.
#[track_caller]
fn run_on(sandbox: &Sandbox, fault: &str, arguments: &str, code: i32) -> String {
    let mut command = sandbox.command(arguments);
    command.env("LD_PRELOAD", sandbox.path("disk.so")).env("FAULT", fault);
    expect(command, code).stderr
}

#[test]
fn a_late_error_keeps_the_earlier_file() {
    let sandbox = sandbox();
    sandbox.write("old.csv", "earlier");
    for fault in ["close", "sync"] {
        let said = run_on(&sandbox, fault, "classify books.gml --index cn -o old.csv", 1);
        assert!(said.contains("cannot write old.csv") && said.contains("free some space"), "{said}");
        assert_eq!(sandbox.read("old.csv"), b"earlier");
    }
}

#[test]
fn a_large_file_is_synced_too() {
    let sandbox = sandbox();
    let rows = |row: &dyn Fn(usize) -> String| (0..20).map(row).collect::<String>();
    let id = |node: usize| format!("{node}{}", "x".repeat(500));
    let edges: String = (0..34_000).map(|node| format!("{},{}\n", id(node), id(node / 2))).collect();
    sandbox.write("long.csv", &format!("source,target\n{edges}"));
    sandbox.write(
        "labels.csv",
        &format!("node,label\n{}", rows(&|node| format!("{},c{}\n", id(node), node % 2))),
    );
    let command = "classify long.csv --labels labels.csv --index rn -o large.csv";
    sandbox.run(command);
    assert!(sandbox.read("large.csv").len() > 16 << 20);
    assert!(run_on(&sandbox, "sync", command, 1).contains("cannot write large.csv"));
}

#[test]
fn the_checkpoint_stays_until_the_results_are_safe() {
    let sandbox = sandbox();
    for fault in ["close", "sync", "folder"] {
        run_on(&sandbox, fault, &format!("run run.toml -o {fault}"), 1);
        assert!(
            sandbox.run(&format!("run run.toml -o {fault}")).stderr.contains("resuming after 20"),
            "{fault}"
        );
    }
    run_on(&sandbox, "close", "run run.toml -o shards --shard 1/1", 1);
    assert!(!sandbox.path("shards/shard-1-of-1.nks").exists());
}

#[test]
fn the_journal_is_not_truncated_through_a_handle_for_appending() {
    let sandbox = sandbox();
    run_on(&sandbox, "sync", "run run.toml -o out", 1);
    expect(sandbox.shell("truncate -s -5 out/.checkpoint-*"), 0);
    assert!(run_on(&sandbox, "truncate", "run run.toml -o out", 0).contains("resuming"));
    sandbox.run("run run.toml -o undisturbed");
    sandbox.assert_same_results("out", "undisturbed");
}
