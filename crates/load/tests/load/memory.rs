//! Graphs in memory get the same treatment as files.

use nodekin_graph::EdgeChunk;
use nodekin_load::{GraphInput, LabelInput, Labelled, Loaded, load_input};

use crate::{describe, options, try_load};

fn load(
    ids: Option<[&str; 3]>,
    ends: [u32; 2],
    weight: f64,
    label: &str,
    flags: &str,
) -> Result<Loaded, String> {
    let chunks = vec![EdgeChunk { ends: vec![[0, 1], ends], weights: vec![2.0, weight] }];
    let ids = ids.map(|ids| ids.map(String::from).to_vec());
    let graph = GraphInput::Memory { nodes: 3, ids, chunks, has_weights: true, directed: false };
    let labels = vec![(label.into(), Some("X".into())), ("z".into(), None)];
    load_input(graph, Some(LabelInput::Pairs(labels)), &options(flags), Labelled::Required)
        .map_err(|error| error.to_string())
}

#[test]
fn memory_gives_what_a_file_gives() {
    let file = try_load("b,7,2\n7,007,3\n", "node,label\n7,X\nz,\n", "--weighted").unwrap();
    assert_eq!(load(Some(["b", "7", "007"]), [1, 2], 3.0, "7", "--weighted").unwrap().network, file.network);

    let counted = load(None, [1, 1], 3.0, "2", "--direction out").unwrap();
    assert_eq!(describe(&counted.network), "0>1 1>0 2=X z");
    assert!(
        ["--weighted", "both ways", "1 self-loop"].iter().all(|word| counted.notes.concat().contains(word))
    );
}

#[test]
fn memory_is_checked() {
    let refusal = |ids, ends, weight, label| load(ids, ends, weight, label, "--weighted").unwrap_err();
    assert!(refusal(None, [1, 3], 1.0, "0").contains("node 3"));
    assert!(refusal(Some(["a", "b", "c"]), [1, 2], -1.0, "a").contains("from \"b\" to \"c\", the weight -1"));
    assert!(refusal(Some(["1", "b", "1"]), [1, 2], 1.0, "b").contains("two nodes have the id \"1\""));
    assert!(refusal(None, [1, 2], 1.0, "n1").contains("match no node"));
}
