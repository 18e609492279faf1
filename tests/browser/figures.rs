//! Figures and tables fit their page, wide and narrow.

use std::fs;

use serde_json::{Value, json};

use super::MARKUP;
use super::chromium::Browser;
use crate::support::Sandbox;

/// Long names, a sweep, and markup wherever a user's text can go.
const CONFIG: &str = r#"
[[graph]]
name = "<script>alert(1)</script> WWW, and then a name that is much too long for one line of a figure"
path = "edges.csv"
labels = "labels.csv"
one_vs_rest = ["<script>alert(1)</script>"]

[[similarity]]
index = "rn"

[[similarity]]
index = "resource-allocation"

[[similarity]]
index = "even-rwr"
c = [0.0078125, 0.015625, 0.03125, 0.0625, 0.125, 0.25, 0.5, 0.75]

[[classifier]]
rule = "vote"

[[classifier]]
rule = "balanced"

[evaluation]
label_fractions = [0.1, 0.25, 0.5]
trials = 5
"#;

/// What a page shows, and each label in a figure that is cut off or runs into another.
const SURVEY: &str = r#"(() => {
    const figures = [...document.querySelectorAll("figure svg")];
    const faults = [];
    for (const figure of figures) {
        const frame = figure.getBoundingClientRect();
        if (frame.height <= 50) faults.push(`not shown: ${figure.textContent}`);
        const labels = [...figure.querySelectorAll("text")].map(it => [it.textContent, it.getBoundingClientRect()]);
        labels.forEach(([text, a], at) => {
            const margins = [a.left - frame.left, frame.right - a.right, a.top - frame.top, frame.bottom - a.bottom];
            if (Math.min(...margins) < 0) faults.push(`cut off: ${text}`);
            for (const [other, b] of labels.slice(0, at)) {
                const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
                const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
                if (across > 0.5 && down > 1) faults.push(`overlap: ${text} and ${other}`);
            }
        });
    }
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
    return {
        faults,
        scripts: document.scripts.length,
        figures: figures.length,
        inFigures: [...document.querySelectorAll("figure svg, .legend")].map(it => it.textContent).join(),
        inTables: [...document.querySelectorAll("table")].map(table => table.innerText).join(),
    };
})()"#;

#[test]
fn both_reports_show_their_figures_and_keep_labels_as_text() {
    let Some(mut browser) = Browser::start() else { return };
    let sandbox = with_reports();
    let figure_files = fs::read_dir(sandbox.path("out/figures")).unwrap().count();
    assert!(figure_files > 5);

    // The labelling has the explorer's data and its code, and no label adds a third script.
    for (page, figures, scripts) in [("out/report.html", Some(figure_files), 0), ("classify.html", None, 2)] {
        for width in [1200, 360] {
            browser.open(&sandbox.path(page), width);
            let survey = browser.evaluate(SURVEY);
            assert_eq!(browser.complaints(), [] as [Value; 0], "{page}");
            assert_eq!(survey["faults"], json!([]), "{page} at {width} pixels");
            assert_eq!(survey["scripts"], scripts, "{page}");
            assert!(figures.is_none_or(|figures| survey["figures"] == figures), "{page}");
            for place in ["inFigures", "inTables"] {
                assert!(survey[place].as_str().unwrap().contains(MARKUP), "{page}: {}", survey[place]);
            }
        }
    }

    // Silence means something only if a bad page is heard.
    let bad = sandbox.path("bad.html");
    fs::write(&bad, "<img src='missing.png'><script>console.error('oops')</script>").unwrap();
    browser.open(&bad, 360);
    let complaints = browser.complaints();
    for event in ["Network.requestWillBeSent", "Runtime.consoleAPICalled"] {
        assert!(complaints.iter().any(|complaint| complaint["method"] == event), "{complaints:?}");
    }
}

/// Runs both commands on two rings of twenty nodes, each with chords, that one edge joins.
fn with_reports() -> Sandbox {
    let mut edges = String::from("source,target\n0,20\n");
    let mut labels = String::from("node,label\n");
    for node in 0..40 {
        for step in [1, 2, 5] {
            edges += &format!("{node},{}\n", node / 20 * 20 + (node + step) % 20);
        }
        if node % 4 != 0 {
            labels += &format!("{node},{}\n", if node < 20 { MARKUP } else { "plain" });
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("edges.csv", &edges);
    sandbox.write("labels.csv", &labels);
    sandbox.write("experiment.toml", CONFIG);
    sandbox.run("run experiment.toml -o out");
    sandbox.run("classify edges.csv --labels labels.csv --report classify.html");
    sandbox
}
