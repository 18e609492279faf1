//! `nodekin rank`, on the political books.

use std::collections::BTreeMap;

use crate::support::Sandbox;

type Rows = Vec<BTreeMap<String, String>>;

const RANK: &str = "rank books.gml --seeds seeds.csv";

fn rows(table: &[u8]) -> Rows {
    csv::Reader::from_reader(table).into_deserialize().map(Result::unwrap).collect()
}

/// `seeds.csv` holds these rows, which are parted by spaces here.
fn with_seeds(seeds: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("seeds.csv", &format!("node,set {seeds} ").replace(' ', "\n"));
    sandbox
}

fn two_sets() -> Sandbox {
    with_seeds("8,right 12,right 3,right 20,right 40,right 30,left 84,left 72,left 73,left 66,left")
}

#[test]
fn each_set_lists_its_first_nodes_with_the_seeds_behind_them() {
    let sandbox = two_sets();
    let output = sandbox.run(&format!("{RANK} --top 15 --summary sets.csv"));
    assert!(output.stdout.starts_with("set,rank,node,score,seeds\nright,1,"));
    assert!(output.stderr.contains("\"left\", 5 seeds: recall at 15 of hidden seeds"), "{}", output.stderr);
    let listed = rows(output.stdout.as_bytes());
    assert_eq!(listed.len(), 30);
    let seeds = ["30", "84", "72", "73", "66"];
    for (rank, row) in (1..).zip(&listed[15..]) {
        assert_eq!((&*row["set"], &row["rank"]), ("left", &rank.to_string()));
        assert!(!seeds.contains(&&*row["node"]) && row["seeds"].split('|').all(|seed| seeds.contains(&seed)));
    }
    let left = &rows(&sandbox.read("sets.csv"))[1];
    assert_eq!((&*left["set"], &*left["seeds"], &*left["missing"]), ("left", "5", "0"));
    assert!((left["chance_recall"].parse::<f64>().unwrap() - 15.0 / 101.0).abs() < 1e-12);

    let all = sandbox.run(&format!("{RANK} --top all --explain 0")).stdout;
    assert!(all.starts_with("set,rank,node,score\n") && all.lines().count() == 1 + 2 * 100);
}

#[test]
fn a_recall_over_most_of_the_graph_asks_for_a_shorter_list() {
    let sandbox = two_sets();
    assert!(sandbox.run(RANK).stderr.contains("lower --top"));
    assert!(!sandbox.run(&format!("{RANK} --top 15")).stderr.contains("lower --top"));
}

#[test]
fn a_set_depends_on_neither_the_other_sets_nor_the_threads() {
    let sandbox = with_seeds(
        &(0..1500).map(|at| format!("{},s{}", at * 11 % 105, at % 1100)).collect::<Vec<_>>().join(" "),
    );
    for index in ["auto", "rwr", "cn"] {
        let flags = format!("--top 3 --index {index}");
        let together = sandbox.run(&format!("{RANK} {flags} --threads 3")).stdout;
        assert_eq!(together.lines().count(), 1 + 3 * 1100);
        let alone = with_seeds("77,s7 102,s7").run(&format!("{RANK} {flags} --threads 1")).stdout;
        assert!(together.contains(alone.split_once('\n').unwrap().1), "{index}: {alone}");
    }
}

#[test]
fn an_index_scores_as_its_votes_do() {
    let sandbox = Sandbox::with("a,b b,c c,d d,e b,e e,f", "a,x c,x f,y");
    sandbox.write("seeds.txt", "a\nc\n");
    let votes = sandbox.classify("--index katz:beta=0.1 --scores");
    let listed =
        rows(sandbox.run("rank edges.csv --seeds seeds.txt --index katz:beta=0.1").stdout.as_bytes());
    assert_eq!(listed.iter().map(|row| &*row["node"]).collect::<String>(), "bdef");
    for row in &listed[..3] {
        let [found, expected] =
            [&row["score"], &votes[&row["node"]]["score_x"]].map(|cell| cell.parse::<f64>().unwrap());
        assert!((found / expected - 1.0).abs() < 1e-4);
    }
}

#[test]
fn missing_seeds_are_counted_and_near_matches_named() {
    let sandbox = Sandbox::with("TP53,MDM2 MDM2,ATM ATM,CHEK2", "");
    sandbox.write("seeds.csv", "node,set\nTP53,a\natm,a\nBRCA1,b\n");
    let output = sandbox.run("rank edges.csv --seeds seeds.csv");
    for words in
        ["left out 2 seeds", "\"atm\" (it has \"ATM\")", "skipped 1 set with no seed in the graph: \"b\""]
    {
        assert!(output.stderr.contains(words), "{}", output.stderr);
    }
    assert!(rows(output.stdout.as_bytes()).iter().all(|row| row["set"] == "a"));

    sandbox.write("seeds.csv", "node,set\ntp53,a\n");
    sandbox.fails(
        "rank edges.csv --seeds seeds.csv -o out.csv",
        2,
        &["no seed is a node", "(it has \"TP53\")"],
    );
    assert!(!sandbox.path("out.csv").exists());
}

#[test]
fn users_text_stays_text_in_the_table_and_the_page() {
    let sandbox = Sandbox::with("=a,<b> <b>,c c,=a c,d", "");
    sandbox.write("seeds.csv", "node,set\n=a,<i>\nc,<i>\n<u>,<i>\n");
    let table = sandbox.run("rank edges.csv --seeds seeds.csv --report page.html").stdout;
    assert!(table.contains("'=a|c"), "{table}");
    let page = String::from_utf8(sandbox.read("page.html")).unwrap();
    assert!(
        ["&lt;b&gt;", "&lt;i&gt;", "&lt;u&gt;", "Ranking by degree finds"]
            .iter()
            .all(|text| page.contains(text))
    );
    assert!(!page.contains("<i>") && !page.contains("<u>"));
}

#[test]
fn wrong_calls_are_refused() {
    let sandbox = two_sets();
    sandbox.fails(&format!("{RANK} --top 0"), 2, &["from 1 on, or all"]);
    sandbox.fails(&format!("{RANK} --index harmonic"), 2, &["cannot rank from seeds alone"]);
    sandbox.fails(&format!("{RANK} -o seeds.csv"), 2, &["would overwrite"]);
    sandbox.fails(&format!("{RANK} -o a.csv --summary a.csv"), 2, &["the same file"]);
    sandbox.fails("rank books.gml --seeds absent.txt", 2, &["absent.txt"]);
}
