//! `stats`, `explain` and `similar`.

use crate::support::Sandbox;

#[test]
fn stats_gives_the_papers_consistency_and_works_without_labels() {
    let sandbox = Sandbox::new();
    let stats = sandbox.json("stats books.gml");
    assert_eq!(
        [&stats["nodes"], &stats["edges"], &stats["components"], &stats["labelled"]],
        [105, 441, 1, 105]
    );
    assert_eq!(stats["consistency"], 371.0 / 441.0);
    assert!((stats["two_step_consistency"].as_f64().unwrap() - 0.8204).abs() < 5e-5);
    let bare = sandbox.json("stats edges.csv");
    assert!(bare["labelled"] == 0 && bare.get("consistency").is_none());
    assert!(sandbox.run("stats books.gml").stdout.contains("0.8413"));
}

#[test]
fn the_votes_in_an_explanation_add_up_to_the_scores_of_classify() {
    let sandbox = Sandbox::new();
    for method in ["rwr", "cos-plus", "jaccard --rule top-k:k=3", "katz:signed=true --rule balanced", "auto"]
    {
        let row = &sandbox.classify(&format!("--scores --index {method}"))["Bushwhacked"];
        let explained =
            sandbox.json(&format!("explain edges.csv Bushwhacked --labels labels.csv --index {method}"));
        assert_eq!(explained["label"], row["label"]);
        for class in ["liberal", "neutral", "conservative"] {
            let votes = explained["voters"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|voter| voter["label"] == class)
                .map(|voter| &voter["score"]);
            let parts = explained["parts"].as_array().unwrap().iter().map(|part| &part["scores"][class]);
            let sum: f64 = votes.chain(parts).map(|score| score.as_f64().unwrap()).sum();
            assert!(
                (sum - row[&format!("score_{class}")].parse::<f64>().unwrap()).abs() < 1e-8,
                "{method}, {class}"
            );
        }
    }
}

#[test]
fn explain_names_the_known_nodes_that_counted_for_the_default() {
    let sandbox = Sandbox::with("a,u u,v v,w w,x x,b", "a,A b,B");
    let influences = &sandbox.json("explain edges.csv u --labels labels.csv")["influences"];
    assert_eq!([&influences[0]["node"], &influences[0]["label"], &influences[0]["class"]], ["a", "A", "A"]);
    assert!(
        influences[0]["effect"].as_f64().unwrap() > 0.0 && influences[1]["effect"].as_f64().unwrap() < 0.0
    );
    let text = sandbox.run("explain edges.csv u --labels labels.csv").stdout;
    assert!(text.contains("known node") && text.contains("against A"), "{text}");
}

#[test]
fn explain_and_the_page_name_the_attributes_that_counted() {
    let labels: Vec<_> = (0..40).map(|node| format!("n{node},{}", ["X", "Y"][node % 2])).collect();
    let sandbox = Sandbox::with("n0,n1 n2,u", &labels.join(" "));
    let rows = (0..40).map(|node| {
        format!("n{node},{}\n", ["<red>", "blue", "green"][if node < 32 { node % 2 } else { 2 }])
    });
    sandbox.write("colours.csv", &format!("node,colour\nu,blue\n{}", rows.collect::<String>()));
    let flags = "--labels labels.csv --attributes colours.csv";
    let text = sandbox.run(&format!("explain edges.csv u {flags}")).stdout;
    assert!(text.contains("colour: blue  for Y") && !text.contains("guessing"), "{text}");
    sandbox.run(&format!("classify edges.csv {flags} --report page.html"));
    let page = String::from_utf8(sandbox.read("page.html")).unwrap();
    assert!(page.contains("<th>X<td class=\"text\">colour: &lt;red&gt;"), "{page}");
}

#[test]
fn explain_says_when_the_labels_are_noise() {
    let sandbox = Sandbox::generated("--nodes 600 --label-density 0.2 --consistency 0.5");
    assert!(sandbox.run("explain edges.csv 5 --labels labels.csv").stdout.contains("no more than guessing"));
}

#[test]
fn similar_ranks_the_other_nodes() {
    let found = Sandbox::with("u,p u,q a,p a,q b,p c,d", "").json("similar edges.csv u --index cn");
    let listed = found["similar"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| (row["node"].as_str().unwrap(), row["similarity"].as_f64().unwrap()));
    assert_eq!(listed.collect::<Vec<_>>(), [("a", 2.0), ("b", 1.0)]);
}

#[test]
fn a_node_is_shown_and_found_by_its_name_and_a_wrong_one_gets_the_nearest() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("similar books.gml 1 --top 3").stdout.contains("1 (Bush vs. the Beltway)"));
    assert_eq!(sandbox.json("explain books.gml Bushwhacked --index cn")["name"], "Bushwhacked");
    sandbox.fails("similar books.gml bushwacked", 2, &["no node \"bushwacked\"", "Bushwhacked"]);
    sandbox.fails("similar books.gml 1 --index auto", 2, &["no similarities"]);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let sandbox = Sandbox::with("u,a\u{1b}[2J u,b\u{9b}", "a\u{1b}[2J,X\u{7} b\u{9b},Y");
    for command in [
        "explain edges.csv u --index rn",
        "similar edges.csv u",
        "similar edges.csv u --json",
        "stats edges.csv",
    ] {
        let output = sandbox.run(&format!("{command} --labels labels.csv"));
        assert!(!(output.stdout + &output.stderr).contains(['\u{1b}', '\u{7}', '\u{9b}']), "{command}");
    }
}
