//! What the page of a labelling hands to its explorer, and the plain picture beside it.

use nodekin_classify::{AttributeEffect, MultiLabelling, Outcome, Predictions, Reason, Status};
use nodekin_graph::{
    Attributes, Block, ClassId, DenseRows, Direction, EdgeChunk, Graph, LabelSets, Network, NodeIds,
    SparseRows,
};
use nodekin_report::{LabellingPage, drawn_nodes, labelling_page};
use serde_json::{Value, json};

use crate::examples::{MARKUP, labelled, text_ids};
use crate::svg::{elements, texts};

pub fn page(network: &Network, predictions: &Predictions, reasons: &[Reason]) -> String {
    let page = LabellingPage {
        title: "edges.csv",
        network,
        predictions,
        method: "auto",
        parts: &[],
        attributes: &[],
        reasons,
        validation: None,
        is_calibrated: true,
        command: "",
    };
    labelling_page(&page).unwrap()
}

pub fn data(page: &str) -> Value {
    let json = page.split_once(r#"id="explorer-data">"#).unwrap().1.split_once("</script>").unwrap().0;
    assert!(!json.contains('<'));
    serde_json::from_str(json).unwrap()
}

/// The first picture that starts so.
fn svg<'a>(page: &'a str, start: &str) -> &'a str {
    let section = page.split_once("<h2>The network").unwrap().1;
    section[section.find(start).unwrap()..].split_inclusive("</svg>").next().unwrap()
}

fn plain(page: &str) -> &str {
    svg(page, r#"<svg class="plain""#)
}

fn edges(data: &Value) -> Vec<(u32, u32)> {
    let steps: Vec<Vec<u32>> = serde_json::from_value(data["edges"].clone()).unwrap();
    let mut edges = Vec::new();
    for (node, steps) in (0..).zip(steps) {
        let mut other = node;
        for step in steps {
            other += step;
            edges.push((node, other));
        }
    }
    edges
}

#[test]
fn a_node_has_its_shares_its_reason_and_its_neighbours_labels() {
    let (mut network, mut labelling) = labelled(NodeIds::counting(4), &["a", "b"]);
    let attributes = Attributes {
        columns: Vec::new(),
        names: ["unused", MARKUP].into_iter().collect(),
        dense: DenseRows { width: 2, values: vec![0.0; 8] },
        sparse: SparseRows::empty(4),
    };
    // Opposite arrows make one neighbour.
    let arrows = EdgeChunk { ends: vec![[0, 3], [3, 0], [1, 3], [3, 2]], weights: Vec::new() };
    network.graph = Graph::build(4, vec![arrows], Direction::Out, false).0.with_attributes(attributes);
    let [a, b] = [0, 1].map(ClassId);
    labelling.outcomes = vec![Outcome::Known(a), Outcome::Known(b), Outcome::Tie(b), Outcome::Predicted(b)];
    labelling.shares.copy_from_slice(&[1.0, 0.0, 0.0, 1.0, 0.5, 0.5, 0.25, 0.75]);
    let reason = Reason {
        node: 3,
        parts: vec![("nearby labels", 1.5), ("class sizes", -0.25)],
        voters: vec![(1, 0.7), (0, 0.3)],
        are_votes: true,
        attributes: vec![AttributeEffect { feature: 1, class: b, effect: 0.4 }],
    };
    let data = data(&page(&network, &Predictions::Single(labelling), &[reason]));
    assert_eq!(data["classes"], json!(["b", "a"]));
    assert_eq!((&data["labels"], &data["statuses"]), (&json!([[1], [0], [0], [0]]), &json!([0, 0, 2, 1])));
    assert_eq!(data["shares"], json!([[], [], [[0, 500], [1, 500]], [[0, 750], [1, 250]]]));
    assert_eq!(data["areVotes"], true);
    assert_eq!(data["reasons"][2], json!([[], [], []]));
    assert_eq!(data["reasons"][3], json!([[[0, 1500], [1, -250]], [[1, 700], [0, 300]], [[0, 400]]]));
    assert_eq!((&data["parts"][1], &data["attributes"]), (&json!("class sizes"), &json!([MARKUP])));
    assert_eq!(
        (&data["degrees"][3], &data["neighbourLabels"][3]),
        (&json!(3), &json!([[0, 1, 1], [1, 1, 0]]))
    );
    assert_eq!(edges(&data), [(0, 3), (1, 3), (2, 3)]);
}

#[test]
fn several_labels_come_likeliest_first_and_a_shortlist_keeps_the_known_ones() {
    let (mut network, _) = labelled(NodeIds::counting(4), &["a", "b", "c"]);
    let sets = |sets: &[&[u32]]| {
        LabelSets::new(3, (0..).zip(sets.iter().map(|set| set.iter().copied().map(ClassId).collect())))
    };
    network.labels.sets = Some(sets(&[&[0, 1], &[]]));
    let p = [[1.0, 1.0, 0.0], [0.0; 3], [0.6, 0.9, 0.1], [0.2, 0.0, 0.3]];
    let several = Predictions::Multiple(MultiLabelling {
        statuses: vec![Status::Known, Status::Known, Status::Predicted, Status::Predicted],
        labels: sets(&[&[0, 1], &[], &[0, 1], &[]]),
        probabilities: Block::from_rows(4, 3, |node, row| row.copy_from_slice(&p[node])),
        threshold: 0.5,
        scores: None,
    });
    let all = data(&page(&network, &several, &[]));
    assert_eq!((&all["labels"], &all["statuses"]), (&json!([[0, 1], [], [1, 0], []]), &json!([0, 0, 1, 1])));
    assert_eq!(all["shares"], json!([[], [], [[1, 900], [0, 600], [2, 100]], [[2, 300], [0, 200]]]));

    let top = data(&page(&network, &several.top(1), &[]));
    assert_eq!(top["labels"], json!([[0, 1], [], [1], [2]]));
    assert_eq!(top["shares"], json!([[], [], [[1, 900]], [[2, 300]]]));
}

#[test]
fn ids_labels_and_names_stay_text() {
    let ids = ["1", "<!--", "<b>", MARKUP, "\u{7}"];
    let (mut network, labelling) = labelled(text_ids(&ids), &["\u{202E}", MARKUP]);
    network.names = Some([MARKUP; 5].into_iter().collect());
    let page = page(&network, &Predictions::Single(labelling), &[]);
    assert!(!page.contains(MARKUP) && !page.contains("<!--") && !page.contains(['\u{7}', '\u{202E}']));
    let data = data(&page);
    assert_eq!(data["ids"], json!(["1", "\\u{7}", "<!--", "<b>", MARKUP]));
    assert_eq!(data["names"], json!([MARKUP, MARKUP, MARKUP, MARKUP, ""]));
    assert!(texts(plain(&page)).contains(&"<b>".into()));
}

#[test]
fn the_plain_picture_has_every_node_and_every_edge_once() {
    let names: Vec<_> = (0..75).map(|class| format!("class {class}")).collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let (network, labelling) = labelled(NodeIds::counting(150), &names);
    let page = page(&network, &Predictions::Single(labelling), &[]);
    let elements = elements(plain(&page));
    let nodes = elements.iter().filter(|it| it.name == "polyline").map(|it| &it.attributes["points"]);
    assert_eq!(nodes.map(|points| points.matches(',').count()).sum::<usize>(), 150);
    assert_eq!(elements[1].attributes["d"].matches(' ').count(), network.graph.edges());
    assert!(page.contains("5 other classes"));
}

#[test]
fn a_dense_network_keeps_each_nodes_heaviest_edges_and_says_so() {
    let (mut network, labelling) = labelled(NodeIds::counting(600), &["a", "b"]);
    let ends: Vec<_> = (0..600).flat_map(|node| (0..node).map(move |other| [other, node])).collect();
    let weights = ends.iter().map(|[a, b]| if a / 100 == b / 100 { 5.0 } else { 1.0 }).collect();
    network.graph = Graph::build(600, vec![EdgeChunk { ends, weights }], Direction::Ignored, true).0;
    let page = page(&network, &Predictions::Single(labelling), &[]);
    let data = data(&page);
    let edges = edges(&data);
    assert!(edges.len() <= 150_000 && page.contains("each node keeps its 250 heaviest"));
    assert_eq!(edges.iter().filter(|(a, b)| a / 100 == b / 100).count(), 6 * 4_950);
    assert_eq!(data["degrees"][0], 599);
}

#[test]
fn a_large_network_gets_a_uniform_sample_and_the_shares_of_edges_between_classes() {
    const NODES: u32 = 60_000;
    let (mut network, mut labelling) = labelled(NodeIds::counting(NODES as usize), &["a", "b"]);
    // Each triple is a path a–a–b: two of a's three edge ends stay in a, and b's one leaves.
    let paths = (0..NODES).filter(|node| node % 3 < 2).map(|node| (node, node + 1));
    network.graph = Graph::from_edges(NODES as usize, paths);
    labelling.outcomes = (0..NODES).map(|node| Outcome::Known(ClassId(u32::from(node % 3 == 2)))).collect();
    let drawn = drawn_nodes(&network);
    assert!(drawn.len() == 20_000 && drawn.is_sorted_by(|a, b| a < b));
    for tenth in 0..10 {
        assert!(drawn.iter().filter(|&node| node / 6_000 == tenth).count().abs_diff(2_000) < 150);
    }

    let absent = (2..NODES).step_by(3).find(|node| drawn.binary_search(node).is_err()).unwrap();
    let reason = Reason { node: drawn[0], voters: vec![(absent, 1.0)], ..Reason::default() };
    let page = page(&network, &Predictions::Single(labelling), &[reason]);
    assert!(page.contains("20,000 of the 60,000 nodes") && page.len() < 2_000_000, "{}", page.len());
    let mixing = texts(svg(&page, "<svg xmlns"));
    assert!(mixing.join(" ").ends_with("a b a 67 33 b 100 0"), "{mixing:?}");

    let data = data(&page);
    let ids: Vec<_> = drawn.iter().chain([&absent]).map(u32::to_string).collect();
    assert!(data["ids"] == json!(ids) && data["areVotes"] == false);
    assert_eq!((&data["reasons"][0][1], &data["labels"][20_000]), (&json!([[20_000, 1000]]), &json!([1])));
    let between = drawn.windows(2).filter(|pair| pair[0] % 3 < 2 && pair[1] == pair[0] + 1);
    let shown = edges(&data).into_iter().map(|(a, b)| [drawn[a as usize], drawn[b as usize]]);
    assert!(shown.eq(between));
}
