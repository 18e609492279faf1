//! Nothing is lost: to a kill, a failed write, a second run, or a slip of the user's.
#![cfg(unix)]

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{RESULT_FILES, Sandbox, config, expect};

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

#[test]
fn two_outputs_are_never_one_file() {
    let sandbox = Sandbox::new();
    expect(sandbox.shell("mkdir d; ln -s . here; ln -s a.csv link.html"), 0);
    for report in ["a.csv", "d/../a.csv", "here/a.csv", "link.html"] {
        sandbox.fails(
            &format!("classify books.gml --index cn -o a.csv --report {report}"),
            2,
            &["same file"],
        );
    }
    sandbox.run("classify books.gml --index cn -o a.csv --report d/a.csv");
}

fn short_run(seed: u32) -> String {
    config(
        "[[similarity]]\nindex = 'cn'",
        &format!("label_fractions = [0.2, 0.5]\ntrials = 2\nseed = {seed}"),
    )
}

#[test]
fn results_replace_no_file_of_the_users() {
    let sandbox = Sandbox::new();
    sandbox.write("run.toml", &short_run(1));
    for name in RESULT_FILES {
        let (dir, file) = (format!("with-{name}"), format!("with-{name}/{name}"));
        sandbox.run(&format!("run run.toml -o {dir} --shard 1/1"));
        sandbox.write(&file, "name = 'mine'");
        sandbox.fails(&format!("run run.toml -o {dir}"), 2, &[&file, "not be overwritten"]);
        sandbox.fails(&format!("merge {dir}"), 2, &[&file, "not be overwritten"]);
        assert_eq!(sandbox.read(&file), b"name = 'mine'");
    }
    sandbox.run("run run.toml -o out");
    sandbox.run("classify books.gml --index cn --report out/report.html");
    sandbox.fails("report out", 2, &["report.html", "not be overwritten"]);
}

#[test]
fn a_model_replaces_only_an_earlier_one_that_is_unchanged() {
    let sandbox = Sandbox::new();
    let mine = sandbox.read("edges.csv");
    sandbox.write("truth.csv", "node,label\n");
    sandbox.fails("generate -o .", 2, &["edges.csv", "not be overwritten"]);
    assert_eq!(sandbox.read("edges.csv"), mine);

    sandbox.run("generate -o model --attributes 3");
    sandbox.run("generate -o model --seed 1");
    assert!(!sandbox.path("model/attributes.csv").exists());
    fs::remove_file(sandbox.path("model/.nodekin-model")).unwrap();
    sandbox.run("generate -o model --seed 1");

    let edges = sandbox.read("model/edges.csv");
    expect(sandbox.shell("echo 1000,1 >> model/labels.csv"), 0);
    sandbox.fails("generate -o model --seed 2", 2, &["labels.csv", "not be overwritten"]);
    assert_eq!(sandbox.read("model/edges.csv"), edges);
}

#[test]
fn another_experiments_checkpoint_outlives_a_run_and_a_merge() {
    let sandbox = Sandbox::new();
    kill(halfway(&sandbox));
    sandbox.write("short.toml", &short_run(1));
    for command in ["run short.toml -o out", "run short.toml -o out --shard 1/1", "merge out"] {
        sandbox.run(command);
    }
    assert!(sandbox.run("run long.toml -o out").stderr.contains("resuming"));
}

#[test]
fn a_checkpoint_or_a_shard_of_a_newer_format_is_refused_and_kept() {
    const NEWER: &[u8] = b"nodekin journal 99\nwhatever a later release writes";
    let sandbox = Sandbox::new();
    kill(halfway(&sandbox));
    let own = checkpoint(&sandbox).unwrap();
    let files = [
        (own.clone(), ""),
        (own.with_extension("later"), ""),
        (sandbox.path("out/shard-1-of-2.nks"), "--shard 1/2"),
    ];
    for (file, flags) in files {
        fs::write(&file, NEWER).unwrap();
        sandbox.fails(&format!("run long.toml -o out {flags}"), 2, &["version 99", "upgrade"]);
        assert_eq!(fs::read(&file).unwrap(), NEWER);
        fs::remove_file(file).unwrap();
    }
}
