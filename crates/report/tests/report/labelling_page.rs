use nodekin_classify::{Estimate, HeldOut, Labelling, Outcome, Predictions, Validation};
use nodekin_graph::{ClassId, Graph, Network, NodeIds};
use nodekin_report::{LabellingPage, labelling_page};

use crate::examples::{MARKUP, labelled, text_ids};

fn page((network, labelling): &(Network, Labelling), estimate: Option<[f64; 3]>) -> String {
    // Of forty hidden nodes half are called with 0.95, and one of those wrongly; half of the others are wrong.
    let held_out = |node: u32| HeldOut {
        node,
        weight: 1.0,
        labels: vec![ClassId(u32::from(node == 0 || node >= 30))],
        predicted: vec![(ClassId(0), if node < 20 { 0.95 } else { 0.6 })],
        is_tie: false,
    };
    let validation = estimate.map(|[accuracy, low, high]| Validation {
        estimate: Estimate { accuracy, low, high, guessing: 0.5, beats_guessing: low > 0.5 },
        held_out: (0..40).map(held_out).collect(),
        discount: 1.0,
    });
    let parts = [(MARKUP.to_owned(), 1.0)];
    let page = LabellingPage {
        title: MARKUP,
        network,
        predictions: &Predictions::Single(labelling.clone()),
        method: "auto",
        parts: &parts,
        attributes: &[],
        reasons: &[],
        validation: validation.as_ref(),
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

/// The cells of the first table after a heading, row by row.
fn table(page: &str, heading: &str) -> Vec<String> {
    let body = page
        .split_once(heading)
        .unwrap()
        .1
        .split_once("<tbody>")
        .unwrap()
        .1
        .split_once("</tbody>")
        .unwrap()
        .0;
    let text = |row: &str| {
        let pieces = row.split('<').map(|piece| piece.split_once('>').map_or(piece, |it| it.1).trim());
        pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join("|").replace("&nbsp;", " ")
    };
    body.split("<tr>").skip(1).map(text).collect()
}

#[test]
fn hidden_labels_tell_what_to_keep_what_is_confused_and_what_looks_wrong() {
    let (network, mut labelling) = labelled(NodeIds::counting(5), &["a", "b"]);
    labelling.outcomes = [vec![Outcome::Known(ClassId(1))], vec![Outcome::Predicted(ClassId(0)); 4]].concat();
    labelling.shares.copy_from_slice(&[0.0, 1.0, 0.96, 0.04, 0.96, 0.04, 0.96, 0.04, 0.6, 0.4]);
    let example = (network, labelling);
    let good = page(&example, Some([0.725, 0.6, 0.8]));
    assert_eq!(table(&good, "to keep"), ["p ≥ 0.95|3|75%|95%|70% to 99%", "all|4|100%|73%|60% to 80%"]);
    assert_eq!(table(&good, "Class by class"), ["a|29|73%|100%|–", "b|11|–|0%|a |(100%)"]);
    assert!(table(&good, "look wrong")[0].ends_with("|a |(95%)"));
    assert!(page(&example, Some([0.6, 0.4, 0.8])).contains("None of the hidden labels was contradicted"));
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
