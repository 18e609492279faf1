//! `--multi-label`, from the files to the tables and pages.

use crate::support::Sandbox;

/// Two triangles that share the node m, and an edge that no label reaches.
fn bow_tie() -> Sandbox {
    Sandbox::with("a,b a,u b,u u,m m,v v,c v,d c,d x,y", "a,X a,Y b,X b,Y c,Z d,Z d,Y")
}

#[test]
fn every_node_gets_a_set_and_a_probability_for_each_class() {
    let sandbox = bow_tie();
    sandbox.fails("classify edges.csv --labels labels.csv", 2, &["--multi-label"]);
    for index in ["auto", "rwr"] {
        let rows = sandbox.classify(&format!("--multi-label --index {index}"));
        let shown = |node: &str| ["status", "labels"].map(|column| rows[node][column].as_str());
        assert_eq!(
            [shown("d"), shown("u"), shown("x")],
            [["known", "Y|Z"], ["predicted", "X|Y"], ["no_evidence", ""]]
        );
        assert_eq!(["p_X", "p_Y", "p_Z"].map(|column| rows["d"][column].as_str()), ["0.0", "1.0", "1.0"]);
    }
    assert_eq!(sandbox.classify("--multi-label --fallback majority")["x"]["labels"], "X|Y|Z");
    let scores = &sandbox.classify("--multi-label --index rn --scores")["v"];
    assert_eq!(
        ["score_X", "score_Y", "score_Z"].map(|column| scores[column].as_str()),
        ["0.0", "1.0", "2.0"]
    );
    let top = sandbox.run("classify edges.csv --labels labels.csv --multi-label --top 2").stdout;
    assert!(top.contains("d,1,Y,known,1.0\nd,2,Z,known,1.0\n") && top.contains("\nu,2,"), "{top}");
}

#[test]
fn explain_gives_the_labels_of_classify_and_each_vote_for_each_class() {
    let sandbox = bow_tie();
    let explained = sandbox.json("explain edges.csv v --labels labels.csv --multi-label --index rn");
    assert_eq!(explained["label"], sandbox.classify("--multi-label --index rn")["v"]["labels"]);
    let votes = explained["voters"].as_array().unwrap().iter();
    let votes: Vec<_> = votes.map(|vote| ["node", "label"].map(|key| vote[key].as_str().unwrap())).collect();
    assert_eq!(votes, [["c", "Z"], ["d", "Y"], ["d", "Z"]]);
    let text = sandbox.run("explain edges.csv u --labels labels.csv --multi-label").stdout;
    assert!(text.contains("predicted to be X|Y") && text.contains("probability"), "{text}");
}

/// The edges a–b and c–d have 4 + 3 labels at their ends, of which 4 + 2 are at the other end too. The only
/// paths between known nodes, a–u–b and c–v–d, join the same pairs.
#[test]
fn stats_counts_the_labels_that_linked_nodes_share() {
    let stats = bow_tie().json("stats edges.csv --labels labels.csv --multi-label");
    assert!(stats["labelled"] == 4 && stats["labels_per_node"] == 1.75, "{stats}");
    assert_eq!([&stats["consistency"], &stats["two_step_consistency"]], [6.0 / 7.0; 2]);
    let y = &stats["classes"][1];
    assert_eq!([&y["nodes"], &y["edges_touching"], &y["edges_within"]], [3, 2, 1]);
}

#[test]
fn the_notes_and_the_page_estimate_micro_f1_and_tell_noise() {
    for (consistency, is_noise) in [(0.9, false), (0.5, true)] {
        let sandbox =
            Sandbox::generated(&format!("--nodes 600 --label-density 0.3 --consistency {consistency}"));
        let command = "classify edges.csv --labels labels.csv --multi-label --report page.html";
        let [one, three] = [1, 3].map(|threads| sandbox.run(&format!("{command} --threads {threads}")));
        assert!(one.stdout == three.stdout);
        for told in [one.stderr, String::from_utf8(sandbox.read("page.html")).unwrap()] {
            assert!(told.contains("estimated micro F1"), "{told}");
            assert_eq!(told.contains("no more than guessing"), is_noise, "{told}");
        }
    }
}
