//! The worked examples in the docs run as they are printed.
#![cfg(unix)]

use std::fs;

use crate::support::{Sandbox, expect, root};

/// Follows a page's blocks in order. A block marked `title=FILE` is written to that file. In a `console`
/// block each `$` line is run, and each line below it must be in what it prints, unless it ends in `…`.
fn follow(page: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(root().join("data"), sandbox.path("data")).unwrap();
    let text = fs::read_to_string(root().join(page)).unwrap();
    for block in text.split("```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if let Some((_, file)) = kind.split_once("title=") {
            sandbox.write(file, body);
        }
        for step in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let command =
                if cfg!(target_os = "macos") { command.replace(".so", ".dylib") } else { command.to_owned() };
            let printed = expect(sandbox.shell(&format!("exec 2>&1; {command}")), 0).stdout;
            for line in shown.lines() {
                assert!(
                    printed.contains(line.trim_end_matches('…').trim()),
                    "{page}: `{command}` no longer prints\n{line}\nbut\n{printed}"
                );
            }
        }
    }
    sandbox
}

#[test]
fn the_readme() {
    assert!(follow("README.md").path("predictions.csv").exists());
}

#[test]
fn the_guide() {
    assert!(follow("docs/guide.md").path("results/books/report.html").exists());
}

#[test]
fn the_ranking_example() {
    assert!(follow("docs/ranking.md").path("ranking.html").exists());
}

#[test]
fn the_experiments() {
    let sandbox = follow("docs/experiments.md");
    assert_eq!(sandbox.results("results/topics").measures()[0], "micro_f1");
    assert_eq!(sandbox.results("results/sets").measures()[0], "recall_at_20");
}

#[test]
fn the_examples_of_several_labels_and_many_classes() {
    assert!(follow("docs/multi-label.md").path("sides.html").exists());
    follow("docs/many-classes.md");
}

#[test]
fn the_plugin_example() {
    assert!(
        follow("docs/plugins.md")
            .results("results/mine")
            .cells
            .iter()
            .any(|cell| cell.method.label() == "mine:alpha=0.5")
    );
}
