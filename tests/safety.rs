//! Nothing is lost: to a kill, a failed write, a second run, or a slip of the user's.
#![cfg(unix)]

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Sandbox, config, expect};

fn long_run(seed: u32) -> String {
    config(
        "[[similarity]]\nindex = ['cn', 'link']",
        &format!("label_fractions = [0.2, 0.4, 0.6]\ntrials = 400\nseed = {seed}"),
    )
}

fn checkpoint(sandbox: &Sandbox) -> Option<PathBuf> {
    let files = fs::read_dir(sandbox.path("out")).ok()?.map(|entry| entry.unwrap().path());
    files
        .filter(|path| path.to_string_lossy().contains(".checkpoint"))
        .find(|path| path.metadata().is_ok_and(|file| file.len() > 16_000))
}

/// A run that has finished some of its work, and is held still.
fn halfway(sandbox: &Sandbox) -> Child {
    sandbox.write("long.toml", &long_run(1));
    let mut child = sandbox
        .command("run long.toml -o out --threads 1")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while checkpoint(sandbox).is_none() {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it could be stopped");
        sleep(Duration::from_millis(1));
    }
    // SAFETY: the process is this test's own child, and has not been waited for.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGSTOP) };
    child
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_killed_run_resumes_to_the_same_results_and_keeps_a_second_run_out_meanwhile() {
    let sandbox = Sandbox::new();
    let child = halfway(&sandbox);
    sandbox.fails("run long.toml -o out", 2, &["another nodekin"]);
    sandbox.fails("run long.toml -o out --shard 1/2", 2, &["another nodekin"]);
    kill(child);
    assert!(
        fs::read_dir(sandbox.path("out")).unwrap().all(|entry| entry
            .unwrap()
            .file_name()
            .to_string_lossy()
            .starts_with('.'))
    );

    let torn = fs::File::options().write(true).open(checkpoint(&sandbox).unwrap()).unwrap();
    torn.set_len(torn.metadata().unwrap().len() - 5).unwrap();
    assert!(sandbox.run("run long.toml -o out").stderr.contains("resuming"));
    assert_eq!(checkpoint(&sandbox), None);
    sandbox.run("run long.toml -o undisturbed");
    sandbox.assert_same_results("out", "undisturbed");
}

#[test]
fn a_changed_config_or_input_is_noticed_and_not_mixed_in() {
    let sandbox = Sandbox::new();
    kill(halfway(&sandbox));
    sandbox.write("long.toml", &long_run(2));
    let told = sandbox.run("run long.toml -o out").stderr;
    assert!(told.contains("changed") && !told.contains("resuming"), "{told}");
    sandbox.run("run long.toml -o fresh");
    sandbox.assert_same_results("out", "fresh");

    expect(sandbox.shell("echo >> books.gml"), 0);
    assert!(sandbox.run("run long.toml -o out --shard 1/1000").stderr.contains("another books.gml"));
}

#[test]
fn a_write_that_fails_leaves_the_earlier_results_whole() {
    let sandbox = Sandbox::new();
    let short_run = |seed| {
        config(
            "[[similarity]]\nindex = 'cn'",
            &format!("label_fractions = [0.2, 0.5]\ntrials = 2\nseed = {seed}"),
        )
    };
    sandbox.write("run.toml", &short_run(1));
    sandbox.run("run run.toml -o out");
    sandbox.run("run run.toml -o copy");
    sandbox.write("run.toml", &short_run(2));
    sandbox.write("old.csv", "earlier");

    // The larger limit lets the checkpoint and the tables through, and stops at a figure or the page.
    for (blocks, command) in [
        (1, "run run.toml -o out"),
        (16, "run run.toml -o out"),
        (1, "classify books.gml --index cn -o old.csv"),
    ] {
        let told = expect(sandbox.shell(&format!("ulimit -f {blocks}; nodekin {command}")), 1).stderr;
        assert!(told.contains("cannot write") && told.contains("too large"), "{told}");
    }
    sandbox.assert_same_results("out", "copy");
    assert_eq!(sandbox.read("old.csv"), b"earlier");
    sandbox.fails("run run.toml -o old.csv/below", 1, &["cannot write old.csv/below"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("labels.csv", sandbox.path("link.csv")).unwrap();
    sandbox.write("manifest.toml", &long_run(1));
    for outputs in ["-o edges.csv", "-o ./link.csv", "--report labels.csv"] {
        sandbox.fails(&format!("classify edges.csv --labels labels.csv {outputs}"), 2, &["overwrite"]);
    }
    sandbox.fails("run manifest.toml -o .", 2, &["overwrite"]);
}
