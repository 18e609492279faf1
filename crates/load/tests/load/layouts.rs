//! Tables that are more than a header and a row for each edge or node.

use nodekin_graph::Random;

use crate::label_sets::describe_sets;
use crate::{assert_read, assert_refused, try_load};

const PATH: &str = "source,target\n0,1\n1,2\n2,3\n";

/// A simple graph on `nodes` nodes in random order, with each edge written by `row`.
fn table(nodes: u64, edges: usize, mut row: impl FnMut(usize, [u64; 2], u64) -> String) -> String {
    let (mut random, mut pairs) = (Random::new(1), Vec::new());
    while pairs.len() < edges {
        let [a, b] = [0, 1].map(|_| random.bits() % nodes);
        if a != b && !pairs.contains(&[a, b]) {
            pairs.push([a, b]);
        }
    }
    pairs.into_iter().enumerate().map(|(at, ends)| row(at, ends, random.bits()) + "\n").collect()
}

#[track_caller]
fn assert_ends(table: &str, ends: [usize; 2], note: &str) {
    let loaded = try_load(table, "", "").unwrap();
    assert_eq!(loaded.columns.ends, Some(ends), "{:?}", loaded.notes);
    assert!(loaded.notes.concat().contains(note), "{:?}", loaded.notes);
}

#[test]
fn times_layers_and_relations_are_no_ends() {
    let note = "--source-column";
    assert_ends(&table(60, 300, |at, [a, b], _| format!("{} {a} {b}", at / 25)), [1, 2], note);
    assert_ends(&table(300, 600, |at, [a, b], _| format!("{} {a} {b}", 20 * (at / 3))), [1, 2], note);
    assert_ends(&table(60, 300, |_, [a, b], any| format!("{a} {} {b}", any % 9)), [0, 2], note);
    let triples = table(3000, 200, |_, [a, b], any| format!("{a},{},{b}", any % 50));
    assert_ends(&format!("h,r,t\n{triples}"), [0, 2], "");
    let contacts = table(3000, 200, |at, [a, b], _| format!("{},{a},{b}", at / 2));
    assert_ends(&format!("frame,first,second\n{contacts}"), [1, 2], "");
}

#[test]
fn the_first_two_columns_stay_the_ends_if_they_make_a_graph() {
    assert_ends(
        &table(100, 900, |at, [_, b], any| {
            format!("{} {} {}", at / 9, b / 10 + 10 * (at as u64 % 9), any % 90)
        }),
        [0, 1],
        "",
    );
    assert_ends(
        &table(5000, 500, |_, [a, b], any| format!("{a} {b} {} {}", any % 50, 2 + any % 50)),
        [0, 1],
        "",
    );
    assert_ends(&table(50_000, 900, |_, [a, b], any| format!("{a} {} {}", b % 100, any % 100)), [0, 1], "");
    let spans = table(9000, 900, |at, [_, b], any| format!("{} {b} {} {}", at / 9, any % 40, 3 + any % 40));
    assert_ends(&spans, [0, 1], "");
    // These may be triples, so the choice is told.
    assert_ends(
        &table(90_000, 1200, |at, [_, b], any| format!("{} {} {b}", at / 9, any % 11)),
        [0, 1],
        "--source-column",
    );
}

#[test]
#[rustfmt::skip]
fn marks_between_and_inside_ids_are_understood() {
    assert_read(&[
        ("src_ip,src_port,dst_ip\n10.0.0.1,80,10.0.0.2\n10.0.0.2,443,10.0.0.3\n", "", "", "10.0.0.1-10.0.0.2 10.0.0.2-10.0.0.3", ""),
        ("1 -> 2\n3 -> 4\n", "", "--format edge-list", "1-2 3-4", ""),
        ("1::11::5::978300760\n1::12::3::978302109\n2::11::4::978301968\n", "", "--weighted", "1-11:5 1-12:3 2-11:4", ""),
        ("1::11::5::978300760\r\n1::12::3::978302109\r\n", "", "--weighted --weight-column 3", "1-11:5 1-12:3", ""),
        ("a -> b, c\nb -> d\nc -> d, a\nd -> a\n", "", "", "a-b a-c a-d b-d c-d", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn rows_that_are_no_data_are_skipped() {
    assert_read(&[
        ("| who | whom |\n|:--|--:|\n| a | b |\n| b | c |\n", "", "", "a-b b-c", "-"),
        (" src | dst\n-----+-----\n   1 |   2\n   2 |   3\n(2 rows)\n\n", "", "", "1-2 2-3", "-"),
        ("+---+---+\n| u | v |\n+---+---+\n| 1 | 2 |\n| 2 | 3 |\n+---+---+\n", "", "", "1-2 2-3", "-"),
        ("```csv\nsource,target\na,b\n```\n", "", "", "a-b", "-"),
        ("source,target,weight\nstring,string,double\na,b,1\nb,c,2\n", "", "--weighted", "a-b:1 b-c:2", "units"),
        ("source,target,weight\n-,-,kg\n1,2,1\n2,3,2\n", "", "--weighted", "1-2:1 2-3:2", "units"),
        ("source,target,weight\nint,float,NA\nfloat,c,1\nc,d,2\n", "", "", "c-d c-float float-int", ""),
        ("from,to,amount\na,b,1\nb,c,2\nTotal,,3\n", "", "", "a-b b-c", "\"Total\""),
        ("from,to\nTotal,Shell\nTotal,\n", "", "", "Shell-Total", ""),
        ("a b\n", "name,club,fee\na,X,1\nb,Y,2\nTotal,,3\n", "--label club", "a-b a=X b=Y", "\"Total\""),
        ("a Total\n", "name,club\na,1\nTotal,2\n", "", "Total-a Total=2 a=1", ""),
    ]);
}

#[test]
fn a_long_table_with_a_rule_is_no_sif() {
    let rows = table(900, 1500, |_, [a, b], _| format!(" {a} | {b}"));
    assert_ends(&format!(" src | dst\n-----+-----\n{rows}(1500 rows)\n"), [0, 1], "");
}

#[test]
#[rustfmt::skip]
fn matrices_may_have_sums_or_lack_rows() {
    assert_read(&[
        (",a,b,c,Total\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nTotal,2,1,1,4\n", "", "", "a-b a-c", "the row \"Total\""),
        ("who,a,b,c,All\na,0,2,1,3\nb,2,0,0,2\nc,1,0,0,1\n", "", "--weighted", "a-b:2 a-c:1", "the column \"All\""),
        (",a,b,c,All\na,0,0,0,1\nb,0,0,1,0\nc,0,1,0,0\nAll,1,0,0,0\n", "", "", "All-a b-c", "4 rows"),
        ("who,p,q,r,Sum\na,1,0,0,1\nb,1,1,0,2\nc,0,0,1,1\nSum,2,1,1,4\n", "", "", "a-p b-p b-q c-r", "sums"),
        ("source,b,c,d,e\na,1,1,0,0\nb,0,1,1,0\nc,0,0,0,1\n", "", "--direction out", "a>b a>c b>c b>d c>e", "one node"),
        (",A,B,C\na,0,1,1\nb,1,0,0\nc,1,0,0\n", "", "", "a-b a-c", "matrix"),
        (",a,b,c.d\na,0,1,1\nb,1,0,0\nc d,1,0,0\n", "", "", "a-b a-c d", "matrix"),
        ("1,0.5,0,0\n0.5,1,2,0\n0,2,1,3\n0,0,3,1\n", "", "--weighted", "0-1:0.5 1-2:2 2-3:3", "matrix"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_row_may_hold_all_of_a_nodes_neighbours() {
    assert_read(&[
        ("source,targets\na,b;c\nb,c\nc,\n", "", "", "a-b a-c b-c", "neighbours"),
        ("node,neighbors\n1,\"[2, 3]\"\n2,[3]\n3,[]\n4,[]\n", "", "", "1-2 1-3 2-3 4", "neighbours"),
        ("name,age,friend1,friend2,friend3\na,9,b,c,d\nb,8,c,NA,\nc,9,,,\n", "", "", "a-b a-c a-d b-c", "\"friend3\""),
        ("source,target\na,b;c\nb,c\nc,a\n", "", "--target-column target", "a-b;c a-c b-c", "-"),
        ("person,city\na,\"b, c\"\nb,Rome\nc,Rome\n", "", "", "Rome-b Rome-c a-b, c", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_column_of_whole_floats_matches_integers() {
    assert_read(&[
        ("source,target\n1,2.0\n2,3.0\n4,\n", "", "", "1-2 2-3 4", "as integers"),
        (PATH, "node,label\n0.0,X\n3.0,Y\n", "", "0-1 1-2 2-3 0=X 3=Y", "\"0.0\""),
        ("source,target\n1.0,2.0\n", "node,label\n1,X\n", "", "1.0-2.0 1.0=X", "\"1.0\""),
        (PATH, "node,label\n0,X\n3.0,Y\n", "", "0-1 1-2 2-3 0=X 3.0=Y", "two nodes"),
    ]);
}

#[test]
#[rustfmt::skip]
fn labels_may_come_class_first() {
    assert_read(&[
        (PATH, "X 3\nX 0\nY 1\nY 2\n", "", "0-1 1-2 2-3 0=X 1=Y 2=Y 3=X", ""),
        ("a b\nc d\n", "red,blue\na,b\nc,\n", "", "a-b c-d a=red b=blue c=red", "each column"),
        ("a b\nc d\ne f\ng a\n", "a b c d\ne f g\n", "", "a-b a-g c-d e-f a=1 b=1 c=1 d=1 e=2 f=2 g=2", "each line"),
    ]);
    let communities = try_load("1 2\n3 4\n5 6\n7 1\n", "1\t2\t3\t4\t5\n5\t6\t7\n", "--multi-label").unwrap();
    assert_eq!(describe_sets(&communities.network), "1=1 2=1 3=1 4=1 5=1|2 6=2 7=2");
}

#[test]
fn a_few_decimals_may_be_classes() {
    assert_read(&[(
        PATH,
        "node,class\n0,1.1\n1,1.2\n3,2.1\n",
        "",
        "0-1 1-2 2-3 0=1.1 1=1.2 3=2.1",
        "measurements",
    )]);
    let scores: String = (0..30).map(|node| format!("{node} {node}.5\n")).collect();
    assert_refused(&[(PATH, &scores, "", "measurements…--label")]);
}
