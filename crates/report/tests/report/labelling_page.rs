use nodekin_classify::{Estimate, Labelling, Outcome, Predictions};
use nodekin_graph::{ClassId, Graph, Network, NodeIds};
use nodekin_report::{LabellingPage, labelling_page};

use crate::examples::{MARKUP, labelled, text_ids};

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
    assert!(!page.contains(MARKUP) && !page.contains(['\u{7}', '\u{202E}']));
}
