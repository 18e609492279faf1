//! The manual's examples print what it shows, and its links lead somewhere.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::{fs, thread};

use crate::support::{Sandbox, expect, root};

#[test]
fn every_example_prints_what_it_shows() {
    let pages = pages();
    let sandboxes: BTreeMap<_, _> = thread::scope(|scope| {
        let runs: Vec<_> = pages.iter().map(|page| (page.as_str(), scope.spawn(|| follow(page)))).collect();
        runs.into_iter().map(|(page, run)| (page, run.join().expect(page))).collect()
    });

    for (page, file) in [
        ("README.md", "predictions.csv"),
        ("docs/guide.md", "results/books/report.html"),
        ("docs/ranking.md", "ranking.html"),
        ("docs/multi-label.md", "sides.html"),
    ] {
        assert!(sandboxes[page].path(file).exists(), "{page} did not write {file}");
    }
    let experiments = &sandboxes["docs/experiments.md"];
    assert_eq!(experiments.results("results/topics").measures()[0], "micro_f1");
    assert_eq!(experiments.results("results/sets").measures()[0], "recall_at_20");
    let cells = sandboxes["docs/plugins.md"].results("results/mine").cells;
    assert!(cells.iter().any(|cell| cell.method.label() == "mine:alpha=0.5"));
}

#[test]
fn an_example_that_shows_other_output_fails() {
    let printed = "a 1\nb,0.25\nc,0.123456789012\n";
    for shown in [printed, "a 1\nb,0.25\nc,0.123456789999"] {
        assert!(shows(shown, printed), "{shown}");
    }
    for shown in [
        "",
        "…",
        "a 1\nb,0.25",
        "a 1\nb\nc,0.123456789012",
        "a 1\nb,0.2500001\nc,0.123456789012",
        "a 1\nb,0.25\nc,0.123466789012",
        "b,0.25\na 1\nc,0.123456789012",
        "a 1\n…\nc,…",
    ] {
        assert!(!shows(shown, printed), "{shown}");
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = prose(&read(&page));
        let targets = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let own = root().join(&page);
            let path = if file.is_empty() { own } else { own.with_file_name(file) };
            let has_anchor = |text: String| anchors(&text).iter().any(|found| found == anchor);
            if !(path.exists() && (anchor.is_empty() || fs::read_to_string(&path).is_ok_and(has_anchor))) {
                broken.push(format!("{page}: {target}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

fn pages() -> Vec<String> {
    let names = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let docs = names.map(|name| format!("docs/{}", name.display())).filter(|page| page.ends_with(".md"));
    docs.chain(["README.md", "data/README.md"].map(String::from)).collect()
}

fn read(page: &str) -> String {
    fs::read_to_string(root().join(page)).unwrap()
}

/// Follows a page's blocks in order. A block marked `title=FILE` is written to that file. In any block, a line
/// that starts with `$ ` is run, and the lines below it are what it prints.
fn follow(page: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(root().join("data"), sandbox.path("data")).unwrap();
    for block in read(page).split("```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if let Some((_, file)) = kind.split_once("title=") {
            sandbox.write(file, body);
        }
        for step in block.split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let command =
                if cfg!(target_os = "macos") { command.replace(".so", ".dylib") } else { command.to_owned() };
            let code = if shown.starts_with("error: ") { 2 } else { 0 };
            let printed = expect(sandbox.shell(&format!("exec 2>&1; {command}")), code).stdout;
            assert!(shows(shown, &printed), "{page}: `{command}` no longer prints\n{shown}\nbut\n{printed}");
        }
    }
    sandbox
}

/// An example shows every line that is printed.
fn shows(shown: &str, printed: &str) -> bool {
    let [shown, printed]: [Vec<_>; 2] = [shown, printed]
        .map(|text| text.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect());
    shown.len() == printed.len() && shown.iter().zip(printed).all(|(shown, printed)| is_same(shown, printed))
}

/// CSV has floats in full, and their last digits depend on the platform's `exp` and `ln`.
fn is_same(shown: &str, printed: &str) -> bool {
    let full_float = |cell: &str| cell.parse::<f64>().ok().filter(|_| cell.len() > 12 && cell.contains('.'));
    let is_close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-5 * a.abs();
    let mut cells = shown.split(',').zip(printed.split(','));
    shown.split(',').count() == printed.split(',').count()
        && cells.all(|(a, b)| a == b || full_float(a).zip(full_float(b)).is_some_and(is_close))
}

/// The text outside the code blocks.
fn prose(text: &str) -> String {
    text.split("```").step_by(2).collect()
}

/// The anchors that GitHub gives the headings.
fn anchors(text: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    };
    prose(text).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}
