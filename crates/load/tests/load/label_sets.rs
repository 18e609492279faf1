//! Several labels a node.

use nodekin_graph::Network;

use crate::{assert_read, assert_refused, try_load};

const PATH: &str = "source,target\na,b\nb,c\nc,d\n";
const BOTH: &str = "a=X|Y b=Y c=X";

/// `a=X|Y` for each node whose labels are known.
pub fn describe_sets(network: &Network) -> String {
    let labels = &network.labels;
    assert!(labels.known.is_empty());
    let sets = labels.sets.as_ref().unwrap().iter().map(|(node, set)| {
        let names: Vec<&str> = set.iter().map(|class| labels.classes[class.index()].as_str()).collect();
        format!("{}={}", network.ids.get(node), names.join("|"))
    });
    sets.collect::<Vec<_>>().join(" ")
}

#[test]
#[rustfmt::skip]
fn every_form_gives_the_same_sets() {
    let cases = [
        ("node,label\na,Y\nb,Y\na,X\nc,X\na,X\nd,\n", BOTH),
        ("a X\na Y\nb Y\nc X\n", BOTH),
        ("a X Y\nb Y\nc X\n", BOTH),
        ("node,labels\na,X|Y\nb,Y\nc,X\n", BOTH),
        ("node,name,tags\na,Ann,X; Y\nb,Bob,Y\nc,Cy,X\n", BOTH),
        ("node,labels\na,\"X, Y\"\nb,Y\nc,X\n", BOTH),
        ("node,labels\na,\"['X', 'Y']\"\nb,['Y']\nc,['X']\n", BOTH),
        ("node,labels\na,['X' 'Y']\nb,['Y']\nc,['X']\n", BOTH),
        ("node\tlabels\na\tc(\"X\", \"Y\")\nb\tY\nc\tX\n", BOTH),
        ("node;labels\na;{X,Y}\nb;{Y}\nc;{X}\n", BOTH),
        ("node,genre1,genre2\na,X,Y\nb,Y,\nc,X,\n", BOTH),
        ("node,name,X,Y\na,Ann,1,1\nb,Bob,0,1\nc,Cy,1,0\nd,Di,,\n", BOTH),
        ("node,X,Y\na,TRUE,TRUE\nb,FALSE,FALSE\n", "a=X|Y b="),
        ("node,labels\na,\"[1, 2]\"\nb,[]\n", "a=1|2 b="),
        ("node,labels\na,1 2\nb,2\n", "a=1|2 b=2"),
        ("a,1,0,1\nb,0,1,1\n", "a=0|2 b=1|2"),
        ("node,label\na,\"Flu, mild\"\na,Cold\nb,Cold\n", "a=Cold|Flu, mild b=Cold"),
        ("node,label\na,X|?\nb,?\n", "a=X"),
    ];
    for (labels, sets) in cases {
        let loaded = try_load(PATH, labels, "--multi-label --unknown ?");
        assert_eq!(loaded.map(|loaded| describe_sets(&loaded.network)), Ok(sets.into()), "{labels:?}");
    }
}

#[test]
fn numbers_and_attributes_give_sets() {
    let read = |graph, labels| describe_sets(&try_load(graph, labels, "--multi-label").unwrap().network);
    let numbers = "0 1\n1 2\n2 3\n";
    assert_eq!(read(numbers, "node,label\n0,0\n0,1\n1,1\n"), "0=0|1 1=1");
    assert_eq!(read(numbers, "0 2 1\n1 1\n2 0 1 3\n"), "0=1|2 1=1 2=0|1|3");
    assert_eq!(read(numbers, "1,0,1\n0,1,0\n0,0,0\n1,1,0\n"), "0=0|2 1=1 2= 3=0|1");
    let gml = r#"graph [ node [ id 1 tag "p" tag "q" ] node [ id 2 tag "q" ] edge [ source 1 target 2 ] ]"#;
    assert_eq!(read(gml, ""), "1=p|q 2=q");
}

#[test]
#[rustfmt::skip]
fn without_the_flag_it_is_named() {
    assert_refused(&[
        (PATH, "node,label\na,X\na,Y\n", "", "line 3…--multi-label"),
        (PATH, "node,labels\na,X|Y\nb,Y\n", "", "X|Y…--multi-label"),
        (PATH, "node,labels\na,\"['X', 'Y']\"\nb,['Y']\n", "", "--multi-label"),
        (PATH, "node,X,Y\na,1,1\nb,0,1\nc,1,0\n", "", "--multi-label"),
        (PATH, "node,X,Y\na,1,1\nb,0,1\nc,2,0\n", "--multi-label", "line 4…not 0 or 1"),
        (PATH, "a X\nb X Y\nc Y\n", "", "line 2…--multi-label"),
    ]);
    assert_read(&[
        (PATH, "node,labels\na,X|Y\nb,Y\n", "--label labels", "a-b b-c c-d a=X|Y b=Y", "--multi-label"),
        (PATH, "node,label\na,bird;owl\nb,bird;tit\n", "", "a-b b-c c-d a=bird;owl b=bird;tit", "--multi-label"),
        (PATH, "node,label\na,\"Lee, A\"\nb,\"Ray, B\"\n", "", "a-b b-c c-d a=Lee, A b=Ray, B", "-"),
    ]);
}
