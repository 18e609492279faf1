//! Adjacency lists, SIF, LGL and DOT, and the edge lists that must not be taken for them.

use crate::folder::load_from;
use crate::{assert_read, assert_refused, describe};

#[test]
#[rustfmt::skip]
fn adjacency_lists() {
    let star = "a-b a-c a-d b-c e";
    assert_read(&[
        ("a b c d\nb a c\nc a b\nd a\ne\n", "", "", star, "neighbours"),
        ("a b c d\nb a c\nc a b\nd a\ne\n", "", "--weighted", "a-b:1 a-c:1 a-d:1 b-c:1 e", "no weight"),
        ("a b\u{A0}c d\nb\u{A0}c\nc\nd\ne\n", "", "", star, "neighbours"),
        ("a;b;c;d\nb;c;;\nc;;;\nd;;;\ne;;;\n", "", "", star, "neighbours"),
        ("node,neighbours\na,b,c,d\nb,c\nc\nd\ne\n", "", "", star, "header"),
        ("a: b c d\nb: c\nc:\nd:\ne:\n", "", "", star, ""),
        ("a -> [b, c, d]\nb -> [c]\nc -> []\nd -> []\ne -> []\n", "", "", star, ""),
        ("#script.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1 2\n1 3 4\n", "", "--direction out", "0>1 0>2 1>3 1>4", ""),
        ("0 1 2\n1 2 3 # ring\n", "", "--format adjacency-list", "0-1 0-2 1-2 1-3", "-"),
        ("0 0 1\n1 1\n", "", "--format adjacency-list --bipartite", "0-right:0 0-right:1 1-right:1", ""),
        // Edge lists.
        ("1 2 3\n2 3\n3 1 2\n", "", "--weighted", "1-2:3 1-3:2 2-3:1", ""),
        ("a -> b\nb -> c\nc -> a\na -> d\n", "", "", "a-b a-c a-d b-c", ""),
    ]);
    assert_refused(&[
        ("1 2\n2 3\n3 4 1 2\n4 1\n", "", "", "line 3"),
        ("#x\n# GMT now\n# \n0 1\n1 {'weight': 2}\n1 0\n", "", "", "line 5…attributes…edge list"),
    ]);
}

#[test]
#[rustfmt::skip]
fn sif() {
    assert_read(&[
        ("a pp b c\nb pd c\nc pp d\nd pp a\ne\n", "", "--direction out", "a>b a>c b>c c>d d>a e", "-"),
        ("Ann Lee\tknows\tBo\tCy Young\nBo\tknows\tCy Young\nDee Dee\n", "", "", "Ann Lee-Bo Ann Lee-Cy Young Bo-Cy Young Dee Dee", "-"),
    ]);
    assert_refused(&[
        ("a pp b\nb pp\n", "", "--format sif", "line 2…a source, a type and targets"),
        ("a\tpp\tb\nb pp c\n", "", "--format sif", "line 2…tabs"),
    ]);
}

#[test]
#[rustfmt::skip]
fn lgl() {
    assert_read(&[
        ("# a\nb\nc\n# b\nc\n# d\n", "", "", "a-b a-c b-c d", "-"),
        ("# 0\n1 2.5\n2 1\n# 1\n2 3\n# 2\n3\n", "", "--weighted", "0-1:2.5 0-2:1 1-2:3 2-3:1", "no weight for 1 edge"),
        ("# 0\n1 2.5\n2 1\n# 1\n2 3\n# 2\n3\n", "", "", "0-1 0-2 1-2 2-3", "--weighted"),
        // Comments in an edge list.
        ("# 1\n1 2\n1 3\n# 2\n2 3\n# 3\n3 4\n", "", "", "1-2 1-3 2-3 3-4", "-"),
        ("# 2019\n1 2\n# 2020\n2 3\n# 2021\n3 4\n", "", "", "1-2 2-3 3-4", "-"),
    ]);
    let large: String = (0..60).map(|node| format!("# {node}\n{} 2\n", 100 + node)).collect();
    assert!(describe(&crate::try_load(large, "", "").unwrap().network).starts_with("0-100 1-101 "));
    assert_refused(&[("a\n# b\n", "", "--format lgl", "line 1…\"# node\"")]);
}

#[test]
fn an_extension_settles_what_the_content_cannot() {
    for (name, text, network) in [
        ("g.sif", "a 1 b\nb -1 c\n", "a-b b-c"),
        ("g.sif", "source\tinteraction\ttarget\na\tpp\tb\nb\tpp\tc\n", "a-b b-c"),
        ("g.adjlist", "0 1 2\n3 1 2\n", "0-1 0-2 1-3 2-3"),
        ("g.adjlist", "a -> b c\nb -> d\nc -> d a\nd -> a\n", "a-b a-c a-d b-d c-d"),
        ("g.lgl", "# 0\n1 5\n2 7\n", "0-1 0-2"),
    ] {
        assert_eq!(describe(&load_from(&[(name, text.as_bytes())], name).unwrap().network), network);
        let packed = format!("{name}.gz");
        let loaded = load_from(&[(&packed, &crate::gzip(text.as_bytes()))], &packed);
        assert_eq!(describe(&loaded.unwrap().network), network);
    }
}

#[test]
#[rustfmt::skip]
fn dot() {
    assert_read(&[
        ("/* x */ DiGraph \"my graph\" { rankdir=LR; a -> b -> c:n:w // y\n# z\n d }", "", "--direction out", "a>b b>c d", "-"),
        ("graph{a--{b c}--d;e,f--g}", "", "", "a-b a-c b-d c-d e-g f-g", "-"),
        ("graph { \"A \\\"x\\\"\" + \" y\" -- -1.5; <<b>h</b>> -- \"no\\\nde\"; é -- \"node\" }", "", "", "-1.5-A \"x\" y <b>h</b>-node node-é", "-"),
        ("graph { edge [weight=2]; a--b; {edge [weight=3] b--c} c--d [weight=1e-2][color=red]; d--e }", "", "--weighted", "a-b:2 b-c:3 c-d:0.01 d-e:2", "-"),
        ("strict graph { a--b [weight=2]; b--a [weight=5] }", "", "--weighted", "a-b:5", "-"),
        ("graph { a--b [weight=2]; b--a [weight=5] }", "", "--weighted", "a-b:7", "merged"),
        ("digraph { a->b [dir=none] b->c }", "", "--direction out", "a>b b>a b>c", "both ways"),
        ("graph { z; node [k=X]; a--b; c; a [k=Y]; z--c; b [k=\"\"] }", "", "--label k", "a-b c-z a=Y c=X", "-"),
        ("graph { a--c; subgraph cluster_p { label=P; a; b } subgraph cluster_q { {c} } }", "", "--label cluster", "a-c a=cluster_p b=cluster_p c=cluster_q", "-"),
        ("graph { 0 [name=ann]; 1 [name=bob]; 0 -- 1 }", "ann,X\n", "", "ann-bob ann=X", "by name"),
        ("graph { a--b } graph { c--d }", "", "", "a-b", "more than one graph"),
        // networkx's edge list.
        ("graph b {}\nb c {'weight': 2}\n", "", "", "b-c b-graph", ""),
    ]);
    let crowd = |letter| (0..4000).map(|at| format!("{letter}{at} ")).collect::<String>();
    assert_refused(&[
        ("graph {\na -- b;\nb -- ", "", "", "line 3…cut off"),
        ("graph {\na -- b [k=\"x]\n}", "", "", "line 2…never closed"),
        ("graph {\nnew-york -- b }", "", "", "line 2…quotes"),
        (&format!("graph {}", "{".repeat(1000)), "", "", "nesting"),
        (&format!("graph {{ {{{}}} -- {{{}}} }}", crowd('a'), crowd('b')), "", "", "limit"),
    ]);
}
