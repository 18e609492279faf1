//! Wrong calls and configs: exit 2, with the place, the value and a remedy, and no output.

use crate::support::{Sandbox, config};

#[test]
fn wrong_calls() {
    let sandbox = Sandbox::with("anna,b b,c c,anna", "anna,X b,Y");
    sandbox.write("twice.csv", "node,label\nanna,X\nanna,Y\n");
    sandbox.write("strangers.csv", "node,label\nn1,X\nn2,Y\n");
    sandbox.write("cut.gml", "graph [ node [ id 1 kind \"X\" ] edge [ source 1 tar");
    let cases: [(&str, &[&str]); 11] = [
        ("missing.csv --labels labels.csv", &["missing.csv"]),
        ("cut.gml --label kind", &["cut.gml", "line 1"]),
        ("edges.csv", &["--labels"]),
        ("edges.csv --labels twice.csv", &["twice.csv", "line 3", "anna"]),
        ("edges.csv --labels strangers.csv", &["strangers.csv", "n1"]),
        ("edges.csv --labels labels.csv --index jacard", &["jacard", "jaccard"]),
        ("edges.csv --labels labels.csv --index katz:beta=1", &["beta = 1", "0.5"]),
        ("edges.csv --labels labels.csv --index cn --rule top-k:k=0", &["k is \"0\"", "from 1"]),
        ("edges.csv --labels labels.csv --index link --rule balanced", &["cannot serve"]),
        ("edges.csv --labels labels.csv --threads 0", &["--threads"]),
        ("edges.csv --labels labels.csv --report out.csv", &["same file"]),
    ];
    for (arguments, words) in cases {
        sandbox.fails(&format!("classify {arguments} -o out.csv"), 2, words);
        assert!(!sandbox.path("out.csv").exists());
    }
    sandbox.fails("classify edges.csv --labels labels.csv -o out.xlsx", 2, &[".parquet", ".graphml"]);
    sandbox.fails("generate --nodes 10 --mean-degree 8 --consistency 1 -o model", 2, &["impossible"]);
    sandbox.fails("generate -o .", 2, &["edges.csv exists"]);
    sandbox.fails("classify edges.csv --index top-k", 2, &["--rule"]);
    sandbox.fails("report .", 2, &["manifest.toml"]);
}

#[test]
fn only_classify_writes_a_graph_file() {
    let sandbox = Sandbox::with("a,b b,c", "a,X c,Y");
    sandbox.write("seeds.txt", "a\n");
    let rank = "rank edges.csv --seeds seeds.txt";
    for call in [format!("{rank} -o"), format!("{rank} --summary")] {
        for name in ["out.graphml", "out.GEXF"] {
            sandbox.fails(&format!("{call} {name}"), 2, &[name, "only `nodekin classify`"]);
            assert!(!sandbox.path(name).exists());
        }
    }
}

#[test]
fn a_graph_file_never_replaces_its_input() {
    let sandbox = Sandbox::new();
    sandbox.run("classify edges.csv --labels labels.csv --index cn -o books.graphml");
    sandbox.fails("classify books.graphml --labels labels.csv -o books.graphml", 2, &["overwrite the input"]);
}

#[test]
fn wrong_configs() {
    let (cn, half) = ("[[similarity]]\nindex = 'cn'", "label_fractions = [0.5]");
    let before = |text: &str| config(&format!("{text}\n{cn}"), half);
    let sweep = format!("[{}]", (1..200).map(|at| format!("{at}")).collect::<Vec<_>>().join(","));
    let cases: [(String, &[&str]); 25] = [
        (before("[[graph]]\nmodel = { nodes = 100, label_density = 0.01 }"), &["two classes"]),
        (config(&format!("split = 'labels.csv'\n{cn}"), "trials = 5"), &["line 8", "one trial"]),
        (config(&format!("{cn}\nrule = 'top-k'"), half), &["line 6", "[[classifier]]"]),
        (config(cn, "label_fractions = 0.5\nseed = -1"), &["line 8", "whole number"]),
        (
            config(cn, "label_fraction = [0.5]"),
            &["line 7", "label_fraction\"", "did you mean label_fractions"],
        ),
        (config(cn, "label_fractions = [5]"), &["line 7", "0.05"]),
        (config(cn, "label_fractions = []"), &["line 7", "empty"]),
        (config(cn, "label_fractions = [0.5]\nfolds = 3"), &["line 8", "only one"]),
        (config(cn, "label_fractions = [0.5]\ntrials = 'many'"), &["line 8", "many"]),
        (config(cn, "label_fractions = [0.5]\ntrials = 9000000000"), &["line 8", "limits"]),
        (config(cn, "folds = 500"), &["105 nodes", "too few"]),
        (config(cn, "seed = 1"), &["label_fractions"]),
        (config("", half), &["no [[similarity]]"]),
        (config("[similarity]\nindex = 'cn'", half), &["line 4", "[[similarity]]"]),
        (before("lable = 'x'"), &["line 4", "did you mean label"]),
        (before("weighted = 'perhaps'"), &["line 4", "perhaps"]),
        (before("one_vs_rest = ['x']"), &["line 4", "class \"x\""]),
        (before("labels = 'nowhere.csv'"), &["line 4", "nowhere.csv"]),
        (before("labels = \"C:\\Users\\labels.csv\""), &["line 4", "Windows path"]),
        (before("[[similarity]]\nindex = 'rwr'\nc = [0.5, 1.5]"), &["line 6", "1.5", "(0, 1)"]),
        (before("[[similarity]]\nindex = 'katz'\nbeat = 1"), &["line 6", "did you mean beta"]),
        (before("[[similarity]]\nindex = 'katz'\nbeta = [0.01, 0.5]"), &["line 5", "diverges", "0.0838"]),
        (
            before(&format!("[[similarity]]\nindex = 'act'\nseed = {sweep}\nmax_core = {sweep}")),
            &["more than 10000"],
        ),
        (before(cn), &["line 7", "twice"]),
        (
            before("[[graph]]\nmodel = { nodes = 10, mean_degree = 8, consistency = [0.5, 1] }"),
            &["line 5", "impossible"],
        ),
    ];
    let sandbox = Sandbox::new();
    for (text, words) in cases {
        sandbox.write("bad.toml", &text);
        sandbox.fails("run bad.toml -o out", 2, &[words, &["bad.toml"]].concat());
        assert!(!sandbox.path("out").exists());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_too_large_for_the_memory_says_so_with_the_estimate() {
    let sandbox = Sandbox::new();
    sandbox.write("edges.csv", &(1..200_000).map(|leaf| format!("0,{leaf}\n")).collect::<String>());
    let labels: String = (0..4000).map(|node| format!("{node},class {}\n", node / 2)).collect();
    sandbox.write("labels.csv", &format!("node,label\n{labels}"));
    let capped = sandbox
        .shell("ulimit -v 2000000; nodekin classify edges.csv --labels labels.csv --index rwr --threads 2");
    let told = crate::support::expect(capped, 2).stderr;
    assert!(told.contains("needs about 3.5 GB"), "{told}");
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_for_an_exact_core_is_refused_and_never_estimated_instead() {
    let sandbox = Sandbox::generated("--nodes 10000 --mean-degree 80 --degree-spread 0");
    for index in ["act", "cos-plus"] {
        let call = format!("nodekin classify edges.csv --labels labels.csv --index {index} --threads 2");
        let told = crate::support::expect(sandbox.shell(&format!("ulimit -d 600000; {call}")), 2).stderr;
        assert!(told.contains("inverting a core") && told.contains("max_core=0"), "{told}");
    }
}
