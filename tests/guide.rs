//! The worked examples in the docs run as they are printed.
#![cfg(unix)]

use std::fs;

use crate::support::{Sandbox, expect, root};

/// Follows a page's blocks in order. A block marked `title=FILE` is written to that file. In a `console`
/// block each `$` line is run, and each line below it must be a line of what it prints, in the same order.
/// One that ends in `…` need only start that line, and `…` alone stands for lines that are left out.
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
            assert!(shows(shown, &printed), "{page}: `{command}` no longer prints\n{shown}\nbut\n{printed}");
        }
    }
    sandbox
}

fn shows(shown: &str, printed: &str) -> bool {
    let mut printed = printed.lines().map(str::trim).filter(|line| !line.is_empty());
    let shown: Vec<_> = shown.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let is_found = |line: &&str| match line.strip_suffix('…') {
        Some(start) => printed.any(|printed| printed.starts_with(start.trim_end())),
        None => printed.any(|printed| printed == *line),
    };
    (shown.is_empty() || shown.iter().any(|&line| line != "…")) && shown.iter().all(is_found)
}

#[test]
fn an_example_that_shows_other_output_or_nothing_but_dots_fails() {
    assert!(shows("a 1\n…\nc …", "a 1\nb 2\nc 3"));
    for shown in ["…", "a", "c 3\na 1", "2…", "a 1\n…\nb 2"] {
        assert!(!shows(shown, "a 1\nb 2\nc 3"), "{shown}");
    }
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
