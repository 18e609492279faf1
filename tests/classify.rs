use std::process::Stdio;

use nodekin_load::{Direction, Labelled, Options};

use crate::support::{Sandbox, expect};

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

#[test]
fn every_node_gets_a_row_and_a_status() {
    let rows = Sandbox::with("a,t t,b b,p c,d", "a,X b,Y z,").classify("--index rn --scores");
    let shown = |node: &str| ["status", "label", "p_X", "score_Y"].map(|column| rows[node][column].as_str());
    assert_eq!(rows.len(), 7);
    assert_eq!(shown("a")[..2], ["known", "X"]);
    assert_eq!(
        (shown("p")[0], shown("p")[1], number(shown("p")[2]), number(shown("p")[3])),
        ("predicted", "Y", 0.0, 1.0)
    );
    assert_eq!((shown("t")[0], number(shown("t")[2])), ("tie", 0.5));
    assert_eq!([shown("c")[0], shown("z")[0], shown("z")[1]], ["no_evidence", "no_evidence", ""]);
}

#[test]
fn the_fallback_labels_nodes_without_evidence() {
    let rows = Sandbox::with("a,b b,c x,y", "a,X b,Y c,Y").classify("--index rwr --fallback majority");
    assert_eq!([&rows["x"]["status"], &rows["x"]["label"]], ["no_evidence", "Y"]);
}

#[test]
fn top_lists_the_likeliest_classes_of_each_node() {
    let sandbox = Sandbox::with("u,a u,b u,c u,d v,d x,y", "a,X b,Y c,Y d,Z");
    let table = sandbox.run("classify edges.csv --labels labels.csv --index rn --top 2 --scores").stdout;
    let lines: Vec<_> = table.lines().filter(|line| !line.starts_with(['b', 'c', 'd', 'y'])).collect();
    let expected = [
        "node,rank,label,status,p,score",
        "a,1,X,known,1.0,",
        "u,1,Y,predicted,0.5,2.0",
        "u,2,X,predicted,0.25,1.0",
        "v,1,Z,predicted,1.0,1.0",
        "x,1,,no_evidence,,",
    ];
    assert_eq!(lines, expected);
    sandbox.fails("classify edges.csv --labels labels.csv --top 0", 2, &["--top"]);
}

#[test]
fn a_graph_file_reads_back_as_the_same_network() {
    let sandbox = Sandbox::new();
    let rows = [
        "7,007,0.1",
        "007,7,2.5",
        "<a>&amp;,7,1e-9",
        "\"'\"\"]]>\",名前,3",
        "\"a\tb\nc\",名前,1",
        "a b c,7,4",
    ];
    sandbox.write("edges.csv", &format!("source,target,weight\n{}\n", rows.join("\n")));
    sandbox.write("labels.csv", "node,label\n7,<x>\n名前,R&D\nalone,\n");
    let load = |file: &str, options: &Options| {
        nodekin_load::load(&sandbox.path(file), options, Labelled::Required).unwrap().network
    };
    let cases = [
        ("", None, false),
        ("--weighted", None, true),
        ("--weighted --direction out", Some(Direction::Out), true),
        ("--weighted --direction in", Some(Direction::In), true),
    ];
    for (flags, direction, weighted) in cases {
        let options = Options { direction, weighted, ..Options::default() };
        let original =
            load("edges.csv", &Options { labels: Some(sandbox.path("labels.csv")), ..options.clone() });
        let table = sandbox.classify(flags);
        for file in ["out.graphml", "out.gexf"] {
            sandbox.run(&format!("classify edges.csv --labels labels.csv {flags} -o {file}"));
            let read = load(file, &Options { label: Some("prediction".into()), ..options.clone() });
            assert_eq!((&read.ids, &read.graph), (&original.ids, &original.graph), "{file} {flags}");
            for (id, class) in read.ids.iter().zip(read.labels.known.by_node(8)) {
                let class = class.map_or("", |class| &read.labels.classes[class.index()]);
                assert_eq!(class, table[&id.to_string()]["label"], "{file} {flags}: {id}");
            }
        }
    }
}

#[test]
fn labels_of_one_class_point_to_rank() {
    let told = Sandbox::with("a,b b,c", "a,X b,X").run("classify edges.csv --labels labels.csv").stderr;
    assert!(told.contains("all of one class, \"X\"") && told.contains("nodekin rank"), "{told}");
}

#[test]
fn a_method_that_ignores_the_given_attributes_says_so() {
    let sandbox = Sandbox::with("a,b b,c c,d", "a,X d,Y");
    sandbox.write("sizes.csv", "node,size\na,1.5\nb,1.2\nc,9.5\nd,9.1\n");
    sandbox.write("seeds.txt", "a\n");
    for command in [
        "classify edges.csv --labels labels.csv",
        "explain edges.csv b --labels labels.csv",
        "rank edges.csv --seeds seeds.txt",
    ] {
        for (index, is_told) in [("rwr", true), ("cosine", false), ("auto", false)] {
            let told = sandbox.run(&format!("{command} --attributes sizes.csv --index {index}")).stderr;
            assert_eq!(told.contains("does not use the attributes"), is_told, "{command}: {told}");
        }
    }
}

#[test]
fn what_was_dropped_is_told_unless_quiet() {
    let sandbox = Sandbox::with("a,b b,a a,a b,c", "a,X c,Y");
    let told = sandbox.run("classify edges.csv --labels labels.csv --index rn").stderr;
    assert!(told.contains("1 self-loop") && told.contains("merged"), "{told}");
    assert_eq!(sandbox.run("classify edges.csv --labels labels.csv --index rn --quiet").stderr, "");
    assert!(sandbox.run("classify edges.csv --labels labels.csv --index rn -v").stderr.contains("s  score"));
}

#[test]
fn the_default_says_what_it_chose_and_labels_most_books_right() {
    let sandbox = Sandbox::new();
    let told = sandbox.run("classify edges.csv --labels labels.csv").stderr;
    assert!(told.contains("auto chose") && told.contains("95% interval"), "{told}");
    let rows = sandbox.classify("");
    let gml = String::from_utf8(sandbox.read("books.gml")).unwrap();
    let books = gml.lines().filter(|line| line.contains("node [")).map(|line| line.split('"').collect());
    let truth: Vec<_> = books.map(|cells: Vec<_>| (cells[1], cells[3])).collect();
    let predicted: Vec<_> = truth.iter().filter(|(title, _)| rows[*title]["status"] != "known").collect();
    let right = predicted.iter().filter(|(title, class)| rows[*title]["label"].starts_with(class)).count();
    assert!(predicted.len() == 70 && right >= 52, "{right} of {}", predicted.len());
    let few = Sandbox::with("a,b b,c c,d", "a,X d,Y").run("classify edges.csv --labels labels.csv").stderr;
    assert!(few.contains("too few labels"), "{few}");
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads_and_in_any_order_of_rows() {
    let sandbox = Sandbox::generated(
        "--nodes 6000 --mean-degree 4 --degree-spread 2 --proportions 1,2,3 --label-density 0.03",
    );
    expect(sandbox.shell("(head -n 1 edges.csv; tail -n +2 edges.csv | sort -r) > shuffled.csv"), 0);
    for method in ["auto", "jaccard", "katz", "rwr:c=0.9", "act", "poisson", "cn --rule top-k"] {
        let table = |graph: &str, threads| {
            sandbox
                .run(&format!(
                    "classify {graph} --labels labels.csv --scores --index {method} --threads {threads}"
                ))
                .stdout
        };
        assert!(table("edges.csv", 1) == table("shuffled.csv", 3), "{method}");
    }
}

#[test]
fn weights_and_directions_reach_the_index() {
    let sandbox = Sandbox::with("", "a,X b,Y");
    sandbox.write("edges.csv", "source,target,weight\nu,a,3\nu,b,0.5\nu,b,0.5\nv,u,1\na,v,1\n");
    assert_eq!(number(&sandbox.classify("--index rn --weighted")["u"]["p_X"]), 0.75);
    assert_eq!(sandbox.classify("--index rn --direction out")["v"]["status"], "no_evidence");
    assert_eq!(sandbox.classify("--index rn --direction in")["v"]["label"], "X");
    sandbox.fails(
        "classify edges.csv --labels labels.csv --index act --direction out",
        2,
        &["act", "--direction"],
    );
}

#[test]
fn a_formula_stays_text_unless_raw_text_is_asked_for() {
    let sandbox = Sandbox::with("=1+1,u u,-1", "=1+1,@X -1,-2");
    assert!(
        sandbox.classify("--index rn").contains_key("'=1+1")
            && sandbox.classify("--index rn").contains_key("-1")
    );
    assert_eq!(sandbox.classify("--index rn --raw-text")["=1+1"]["label"], "@X");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::generated("--nodes 20000 --label-density 0.1");
    let mut command = sandbox.command("classify edges.csv --labels labels.csv --index rn --quiet");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_generated_network_reads_back_as_it_was_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --nodes 500 --mean-degree 2 --consistency 0.2 --label-density 0.1 -o model");
    let (given, truth) = ["labels", "truth"]
        .map(|file| sandbox.json(&format!("stats model/edges.csv --labels model/{file}.csv")))
        .into();
    assert_eq!([&given["nodes"], &given["edges"], &given["labelled"]], [500, 500, 50]);
    assert_eq!(truth["consistency"], 0.2);
}

#[test]
fn the_tool_describes_itself() {
    let sandbox = Sandbox::new();
    let described = [
        ("indices", "even-rwr"),
        ("indices", "top-k"),
        ("indices", "the baseline that ignores the seeds"),
        ("completions bash", "--fallback"),
        ("manual", "NODEKIN PLUGIN NEW"),
        ("schema", "label_fractions"),
        ("classify --help", "not a promise"),
    ];
    for (command, word) in described {
        assert!(
            sandbox.run(command).stdout.split_whitespace().collect::<Vec<_>>().join(" ").contains(word),
            "{command}"
        );
    }
}
