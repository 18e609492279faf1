//! Plugins, built and loaded for real: the examples, and each way in which one can be faulty.
#![cfg(unix)]

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use nodekin_graph::Random;

use crate::support::{Sandbox, config, expect, root};

type Formula<'a> = &'a dyn Fn(usize, usize) -> f64;

static EXAMPLES: LazyLock<PathBuf> = LazyLock::new(|| {
    let (mut cargo, target) =
        (Command::new(env!("CARGO")), Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugins"));
    cargo.args(["build", "--package", "nodekin-plugin", "--examples", "--target-dir"]).arg(&target);
    expect(cargo, 0);
    target.join("debug/examples")
});

/// Puts a Rust example into the sandbox as `NAME.so`.
fn rust_plugin(sandbox: &Sandbox, name: &str) {
    fs::copy(EXAMPLES.join(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}")), sandbox.path(&format!("{name}.so")))
        .unwrap();
}

/// Builds a C file into the sandbox as `NAME.so`, with NAME defined.
fn c_plugin(sandbox: &Sandbox, source: &str, name: &str) {
    let mut cc = Command::new("cc");
    cc.args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", &format!("-D{name}"), "-I"]);
    cc.arg(root().join("crates/plugin/include"))
        .arg(root().join(source))
        .arg("-o")
        .arg(sandbox.path(&format!("{name}.so")));
    expect(cc, 0);
}

#[test]
fn the_examples_equal_their_formulas_and_keep_the_contract() {
    const NODES: usize = 30;
    let (mut random, mut a) = (Random::new(1), [[0.0; NODES]; NODES]);
    let edges: Vec<_> = (0..75).map(|at| (at % NODES, (at + 1 + random.below(NODES - 1)) % NODES)).collect();
    for &(x, y) in edges.iter() {
        (a[x][y], a[y][x]) = (1.0, 1.0);
    }
    let rows = |rows: &mut dyn Iterator<Item = (usize, usize)>| {
        rows.map(|(a, b)| format!("{a},{b}")).collect::<Vec<_>>().join(" ")
    };
    let sandbox =
        Sandbox::with(&rows(&mut edges.iter().copied()), &rows(&mut (0..10).map(|node| (node, node % 2))));
    rust_plugin(&sandbox, "classic");
    c_plugin(&sandbox, "crates/plugin/examples/friends.c", "FRIENDS");

    let k = |x: usize| a[x].iter().sum::<f64>();
    let two = |x: usize, y: usize| (0..NODES).map(|z| a[x][z] * a[z][y]).sum::<f64>();
    let formulas: [(&str, Formula); 7] = [
        ("salton", &|x, y| two(x, y) / (k(x) * k(y)).sqrt()),
        ("hub-promoted", &|x, y| two(x, y) / k(x).min(k(y))),
        ("hub-depressed", &|x, y| two(x, y) / k(x).max(k(y))),
        ("leicht-holme-newman", &|x, y| two(x, y) / (k(x) * k(y))),
        ("preferential-attachment", &|x, y| k(x) * k(y)),
        ("local-path:epsilon=0.1", &|x, y| {
            two(x, y) + 0.1 * (0..NODES).map(|z| two(x, z) * a[z][y]).sum::<f64>()
        }),
        ("friends:w=2", &|x, y| a[x][y] + 2.0 * two(x, y)),
    ];
    for (index, s) in formulas {
        let [all, top] = ["vote", "top-k:k=1"].map(|rule| {
            sandbox.classify(&format!(
                "--plugin classic.so --plugin FRIENDS.so --scores --index {index} --rule {rule}"
            ))
        });
        for x in 0..NODES {
            let [odd, top_even, top_odd] = [(&all, 1), (&top, 0), (&top, 1)].map(|(table, class)| {
                table[&x.to_string()][&format!("score_{class}")].parse::<f64>().unwrap()
            });
            assert!(
                (odd - (1..10).step_by(2).map(|y| s(x, y)).sum::<f64>()).abs() < 1e-9,
                "{index}, node {x}"
            );
            assert!(
                (top_even + top_odd - (0..10).map(|y| s(x, y)).fold(0.0, f64::max)).abs() < 1e-9,
                "{index}, node {x}"
            );
        }
    }
    assert_eq!(sandbox.run("plugin check classic.so").stdout.matches("passes").count(), 6);
    assert!(sandbox.run("plugin check FRIENDS.so").stdout.contains("friends: passes"));
    assert!(
        sandbox
            .run("indices --plugin classic.so")
            .stdout
            .contains("epsilon: the worth of a walk of three steps (a number from 0; default 0.01)")
    );
    assert_eq!(
        sandbox.json("similar edges.csv 3 --plugin classic.so --index salton --top 2")["similar"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    sandbox.fails("similar edges.csv 3 --plugin classic.so --index local-path:epsilon=-1", 2, &["from 0"]);
}

#[test]
fn a_plugin_hides_a_built_in_index_and_the_manifest_records_it() {
    let sandbox = Sandbox::new();
    rust_plugin(&sandbox, "twins");
    let told = sandbox.run("classify books.gml --plugin twins.so --index cn").stderr;
    assert!(told.contains("takes the place of the built-in cn"), "{told}");

    let both = "[[similarity]]\nindex = 'cn'\n[[similarity]]\nindex = 'cn'\nplugin = 'twins.so'";
    sandbox.write("both.toml", &config(both, "label_fractions = 0.3\ntrials = 5"));
    sandbox.run("run both.toml -o out");
    let cells = sandbox.results("out").cells;
    assert!(cells[1].method.index == "cn@twins.so" && cells[0].measures == cells[1].measures);
    let manifest = String::from_utf8(sandbox.read("out/manifest.toml")).unwrap();
    let record = manifest.split("[[plugin]]").nth(1).unwrap();
    assert!(record.contains("sha256") && record.contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_plugin_that_cannot_be_loaded_is_exit_2() {
    let sandbox = Sandbox::new();
    let refused = |file: &str, cause: &str| {
        sandbox.fails(&format!("classify books.gml --plugin {file} --index faulty"), 2, &[file, cause])
    };
    let faults = [
        ("NO_ENTRY", "no nodekin plugin"),
        ("MAJOR", "major version 2"),
        ("SHORT_LIBRARY", "too short: 16 bytes"),
        ("SHORT_INDEX", "too short: 24 bytes"),
        ("NO_FUNCTION", "none of the functions"),
        ("NULL_LIBRARY", "null pointer"),
    ];
    for (fault, cause) in
        faults.into_iter().chain(cfg!(target_os = "linux").then_some(("UNRESOLVED", "defined_nowhere")))
    {
        c_plugin(&sandbox, "tests/plugins/faulty.c", fault);
        refused(&format!("{fault}.so"), cause);
    }
    refused("missing.so", "No such file");
    refused("labels.csv", "not a library");
    fs::write(sandbox.path("half.so"), &sandbox.read("MAJOR.so")[..5000]).unwrap();
    refused("half.so", if cfg!(target_os = "linux") { "cut short" } else { "not a library" });
}

#[test]
fn a_plugin_of_an_earlier_or_a_later_minor_version_runs() {
    let sandbox = Sandbox::new();
    for version in ["FIRST_MINOR", "LATER_MINOR"] {
        c_plugin(&sandbox, "tests/plugins/faulty.c", version);
        sandbox.run(&format!("classify books.gml --plugin {version}.so --index faulty"));
    }
}

#[test]
fn plugins_in_rust_and_in_c_read_the_attributes() {
    let sandbox = Sandbox::with("a,b b,c", "a,x c,y");
    rust_plugin(&sandbox, "alike");
    c_plugin(&sandbox, "crates/plugin/examples/dot.c", "dot");
    for index in ["alike", "dot"] {
        assert!(sandbox.run(&format!("plugin check {index}.so")).stdout.contains("passes"));
        let call = format!("classify edges.csv --labels labels.csv --plugin {index}.so --index {index}");
        sandbox.fails(&call, 2, &["needs the nodes' attributes", "--attributes"]);
    }
    sandbox.write("people.csv", "node,height,town\na,1.5,Lima\nb,2.5,Lima\nc,2.5,Cusco\n");
    for (index, expected) in [("alike", [1.0, 1.0]), ("dot", [4.75, 6.25])] {
        let scores = sandbox
            .classify(&format!("--attributes people.csv --plugin {index}.so --index {index} --scores"));
        assert_eq!(
            ["score_x", "score_y"].map(|column| scores["b"][column].parse::<f64>().unwrap()),
            expected
        );
    }
}

#[test]
fn a_plugin_that_goes_wrong_is_named_with_the_cause_and_leaves_no_results() {
    let sandbox = Sandbox::new();
    rust_plugin(&sandbox, "faulty");
    let in_rust = [
        ("panics", "the formula broke"),
        ("fails", "the solver gave up"),
        ("nan", "NaN"),
        ("infinite", "infinite"),
        ("strays", "node 105 is out of range"),
    ];
    let in_c = [
        ("OUT_OF_RANGE", "node 4000000000"),
        ("TOO_MANY", "106 entries"),
        ("TWICE", "twice"),
        ("STATUS", "status 77"),
    ];
    for (fault, _) in in_c.iter() {
        c_plugin(&sandbox, "tests/plugins/faulty.c", fault);
    }
    let in_c = in_c.map(|(fault, cause)| (format!("{fault}.so"), "faulty", cause));
    for (file, index, cause) in
        in_rust.map(|(index, cause)| ("faulty.so".to_owned(), index, cause)).into_iter().chain(in_c)
    {
        sandbox.fails(
            &format!("classify books.gml --plugin {file} --index {index} -o out.csv"),
            1,
            &[&file, cause],
        );
        let sections =
            format!("[[similarity]]\nindex = 'rn'\n[[similarity]]\nindex = '{index}'\nplugin = '{file}'");
        sandbox.write("run.toml", &config(&sections, "label_fractions = 0.5\ntrials = 2"));
        sandbox.fails("run run.toml -o out", 1, &[&file, cause]);
        assert!(!sandbox.path("out.csv").exists() && !sandbox.path("out/trials.parquet").exists());
    }
}

#[test]
fn check_says_which_law_broke_on_which_graph() {
    let sandbox = Sandbox::new();
    rust_plugin(&sandbox, "faulty");
    let output = expect(sandbox.command("plugin check faulty.so"), 1);
    assert_eq!(output.stdout.matches("FAILS").count(), 7);
    for words in [
        "on a path (4 nodes; edges: 0–1 1–2 2–3):\n  s(0,2) is 1, but S must be symmetric",
        "after renumbering",
        "panicked at",
    ] {
        assert!(output.stderr.contains(words), "{}", output.stderr);
    }
}

#[test]
fn a_new_plugin_passes_its_own_test_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("plugin new my-index");
    assert!(expect(sandbox.shell("cd my-index && cargo test --offline"), 0).stdout.contains("1 passed"));
    sandbox.fails("plugin new my-index", 2, &["exists"]);
    sandbox.fails("plugin new ../up", 2, &["cannot name"]);
}
