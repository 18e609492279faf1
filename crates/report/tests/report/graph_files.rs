use std::collections::BTreeMap;
use std::fs;

use nodekin_classify::{Outcome, Predictions};
use nodekin_graph::{Direction, EdgeChunk, Graph, Network, NodeIds};
use nodekin_report::{Destination, Error};
use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};
use tempfile::tempdir;

use crate::examples::{MARKUP, labelled, names_in, on_threads, text_ids};

const FILES: [&str; 2] = ["out.graphml", "out.gexf"];

fn example(ids: NodeIds, classes: &[&str]) -> (Network, Predictions) {
    let (network, labelling) = labelled(ids, classes);
    (network, Predictions::Single(labelling))
}

fn written(file: &str, network: &Network, predictions: &Predictions, is_reversed: bool) -> String {
    let dir = tempdir().unwrap();
    let path = dir.path().join(file);
    Destination::new(&path).unwrap().reversed(is_reversed).write(network, predictions, true).unwrap();
    fs::read_to_string(path).unwrap()
}

/// The attributes of each element with one of these names.
fn elements(xml: &str, names: &[&str]) -> Vec<BTreeMap<String, String>> {
    let (mut reader, mut found) = (Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) if names.contains(&tag.name().0) => {
                let pairs = tag.attributes().map(Result::unwrap).map(|attribute| {
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0).unwrap();
                    (attribute.key.0.to_owned(), value.into_owned())
                });
                found.push(pairs.collect());
            }
            Event::Eof => return found,
            _ => {}
        }
    }
}

fn ids(xml: &str) -> Vec<String> {
    elements(xml, &["node"]).iter().map(|node| node["id"].clone()).collect()
}

fn edges(xml: &str) -> Vec<[u32; 2]> {
    let ends = |edge: &BTreeMap<String, String>| ["source", "target"].map(|end| edge[end].parse().unwrap());
    elements(xml, &["edge"]).iter().map(ends).collect()
}

#[test]
fn markup_and_white_space_stay_text() {
    let texts = [MARKUP, "\"/><node id=\"x", "&amp;", "]]>", "=1+1", "a b", "a\tb", "a\nb", "a\rb", "名前🙂"];
    let (mut network, predictions) = example(text_ids(&texts), &["\"&'", MARKUP]);
    network.names = Some(texts.iter().collect());
    for file in FILES {
        let xml = written(file, &network, &predictions, false);
        assert_eq!(ids(&xml), network.ids.iter().map(|id| id.to_string()).collect::<Vec<_>>());
        assert!(!xml.contains("<script") && !xml.contains("]]>") && !xml.contains('\r'), "{xml}");
        let declared = elements(&xml, &["key", "attribute"]);
        let name = format!("p_{MARKUP}");
        assert!(declared.iter().flat_map(BTreeMap::values).any(|value| *value == name), "{xml}");
    }
}

#[test]
fn characters_that_xml_cannot_hold_are_spelt_out() {
    let (mut network, predictions) =
        example(text_ids(&["a\0b", "a\x1Bb", "ab", "z\u{FFFF}"]), &["x\x01", "y"]);
    network.names = Some(["\x0C", "", "", ""].iter().collect());
    for file in FILES {
        let xml = written(file, &network, &predictions, false);
        assert_eq!(ids(&xml), [r"a\u{0}b", r"a\u{1b}b", "ab", r"z\u{ffff}"]);
        assert!(xml.contains(r"p_x\u{1}") && xml.contains(r"\u{c}"), "{xml}");
        assert!(!xml.contains(|c: char| c.is_control() && c != '\n'), "{xml}");
    }
}

#[test]
fn texts_that_would_be_spelt_alike_are_refused() {
    let (dir, plain) = (tempdir().unwrap(), ["a", "b"]);
    for pair in [["a\x01", r"a\u{1}"], ["\x01\\u{1}", "\\u{1}\x01"]] {
        for (ids, classes, what) in [(pair, plain, "two ids"), (plain, pair, "two classes")] {
            let (network, predictions) = example(text_ids(&ids), &classes);
            let destination = Destination::new(&dir.path().join("out.gexf")).unwrap();
            let refusal = destination.write(&network, &predictions, true);
            assert!(matches!(&refusal, Err(Error::Input(text)) if text.contains(what)), "{refusal:?}");
        }
    }
    assert!(names_in(dir.path()).is_empty());
}

#[test]
fn a_node_without_a_label_has_no_prediction() {
    let (network, mut labelling) = labelled(NodeIds::counting(2), &["x", "y"]);
    labelling.outcomes.fill(Outcome::NoEvidence(None));
    let xml = written("out.gexf", &network, &Predictions::Single(labelling), false);
    let (declared, values) = (elements(&xml, &["attribute"]), elements(&xml, &["attvalue"]));
    let given =
        declared.iter().filter(|attribute| values.iter().any(|value| value["for"] == attribute["id"]));
    assert_eq!(given.map(|attribute| &attribute["title"]).collect::<Vec<_>>(), ["status", "p_x", "p_y"]);
}

#[test]
fn arrows_point_as_in_the_input() {
    let (mut network, predictions) = example(NodeIds::counting(4), &["x", "y"]);
    let ends = vec![[1, 3], [3, 1], [3, 2]];
    for direction in [Direction::Out, Direction::In] {
        let chunk = EdgeChunk { ends: ends.clone(), weights: Vec::new() };
        network.graph = Graph::build(4, vec![chunk], direction, false).0;
        for file in FILES {
            let xml = written(file, &network, &predictions, direction == Direction::In);
            assert!(xml.contains("=\"directed\""), "{xml}");
            assert_eq!(edges(&xml), ends);
        }
    }
}

#[test]
fn a_hub_has_each_edge_once_on_any_number_of_threads() {
    let (mut network, predictions) = example(NodeIds::counting(20_000), &["x", "y"]);
    let star: Vec<_> = (10..20_000).map(|leaf| [5, leaf]).collect();
    network.graph = Graph::from_edges(20_000, star.iter().map(|&[hub, leaf]| (hub, leaf)));
    for file in FILES {
        let [one, three] =
            [1, 3].map(|threads| on_threads(threads, || written(file, &network, &predictions, false)));
        assert!(one == three && edges(&one) == star, "{file}");
    }
}
