use nodekin_classify::{Estimate, Labelling, Outcome, Predictions};
use nodekin_graph::{ClassId, Graph, Network, NodeIds};
use nodekin_report::{LabellingPage, labelling_page};

use crate::examples::{MARKUP, labelled, on_threads, text_ids};
use crate::svg::{elements, texts};

fn page((network, labelling): &(Network, Labelling), estimate: Option<[f64; 3]>) -> String {
    let parts = [(MARKUP.to_owned(), 1.0)];
    let page = LabellingPage {
        title: MARKUP,
        network,
        predictions: &Predictions::Single(labelling.clone()),
        method: "auto",
        parts: &parts,
        attributes: &[],
        reasons: &[],
        estimate: estimate.map(|[accuracy, low, high]| Estimate {
            accuracy,
            low,
            high,
            guessing: 0.5,
            beats_guessing: low > 0.5,
        }),
        is_calibrated: true,
        command: MARKUP,
    };
    labelling_page(&page).unwrap()
}

fn figure(page: &str) -> &str {
    &page[page.find("<svg").unwrap()..page.find("</svg>").unwrap() + "</svg>".len()]
}

#[test]
fn the_estimate_is_set_against_guessing() {
    let example = labelled(NodeIds::counting(22), &["a", "b"]);
    let good = page(&example, Some([0.9, 0.8, 0.95]));
    assert!(good.contains("labelled 16 nodes from 4 known labels"));
    assert!(
        good.contains("<b>90.0%</b> (95% interval 80.0% to 95.0%).") && !good.contains("not clearly better")
    );
    assert!(
        page(&example, Some([0.6, 0.4, 0.8]))
            .contains("not clearly better than always guessing the largest class (50.0%)")
    );
    assert!(page(&example, None).contains("too few known labels"));
}

#[test]
fn the_closest_calls_come_first_and_among_them_the_best_connected() {
    let (mut network, mut labelling) =
        labelled(text_ids(&["hub", "known", "leaf", "lost", "sure"]), &["a", "b"]);
    network.graph = Graph::from_edges(5, [(0, 1), (0, 2), (0, 3), (0, 4), (1, 4)]);
    let predicted = Outcome::Predicted(ClassId(0));
    labelling.outcomes =
        vec![predicted, Outcome::Known(ClassId(0)), predicted, Outcome::NoEvidence(None), predicted];
    labelling.shares.copy_from_slice(&[0.6, 0.4, 0.5, 0.5, 0.6, 0.4, 0.5, 0.5, 0.9, 0.1]);
    let page = page(&(network, labelling), None);
    let table = page.split_once("least certain").unwrap().1.split_once("</table>").unwrap().0;
    let ids = table.split("<tr><th>").skip(2).map(|row| row.split_whitespace().next().unwrap());
    assert_eq!(ids.collect::<Vec<_>>(), ["hub", "leaf", "sure", "lost"]);
}

#[test]
fn ids_labels_and_names_stay_text() {
    let (mut network, labelling) =
        labelled(text_ids(&["1", "2", "3", MARKUP, "\u{7}"]), &["\u{202E}", MARKUP]);
    network.names = Some([MARKUP; 5].into_iter().collect());
    let page = page(&(network, labelling), None);
    assert!(!page.contains("<script") && !page.contains(['\u{7}', '\u{202E}']));
    assert!(texts(figure(&page)).contains(&MARKUP.into()));
}

#[test]
fn a_drawing_has_every_edge_once_inside_its_frame_on_any_number_of_threads() {
    let mut example = labelled(NodeIds::counting(150), &["a", "b", "c"]);
    let pieces =
        (0..130).map(|node| (node, (node + 1) % 130)).chain([(0, 60), (131, 132), (133, 134), (134, 135)]);
    for graph in [example.0.graph.clone(), Graph::from_edges(150, pieces), Graph::from_edges(150, [])] {
        example.0.graph = graph;
        let [one, three] = [1, 3].map(|threads| on_threads(threads, || page(&example, None)));
        assert!(one == three);
        let elements = elements(figure(&one));
        let frame: Vec<i32> =
            elements[0].attributes["viewBox"].split(' ').map(|it| it.parse().unwrap()).collect();
        let points = |name: &'static str| {
            elements.iter().filter(move |it| it.name == name).map(|it| it.attributes["points"].trim())
        };
        assert_eq!(
            points("polyline").map(|trail| trail.matches(' ').count()).sum::<usize>(),
            example.0.graph.edges()
        );
        for (x, y) in
            points("polygon").flat_map(|it| it.split(' ')).map(|point| point.split_once(',').unwrap())
        {
            assert!(
                (1..frame[2]).contains(&x.parse().unwrap()) && (1..frame[3]).contains(&y.parse().unwrap())
            );
        }
    }
}

#[test]
fn a_large_network_gets_the_shares_of_edges_between_classes() {
    let (mut network, mut labelling) = labelled(NodeIds::counting(9_000), &["a", "b"]);
    // Each triple is a path a–a–b: two of a's three edge ends stay in a, and b's one leaves.
    network.graph =
        Graph::from_edges(9_000, (0..9_000).filter(|node| node % 3 < 2).map(|node| (node, node + 1)));
    labelling.outcomes = (0..9_000).map(|node| Outcome::Known(ClassId(u32::from(node % 3 == 2)))).collect();
    let page = page(&(network, labelling), None);
    assert!(texts(figure(&page)).join(" ").ends_with("a b a 67 33 b 100 0"), "{:?}", texts(figure(&page)));
    assert!(page.len() < 20_000);
}
