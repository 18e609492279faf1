//! A file past a limit is refused, whatever its header claims.

use crate::{assert_refused, gzip, try_load};

#[test]
fn declared_counts_are_not_trusted() {
    let matrix = |sizes| format!("%%MatrixMarket matrix coordinate pattern general\n{sizes}\n1 2\n");
    assert_refused(&[
        (&matrix("1000000000 1000000000 1"), "", "", "1,000,000,000 nodes…limit"),
        (&matrix("99999999999999 99999999999999 1"), "", "", "limit"),
        (&matrix("2 2 18446744073709551615"), "", "", "promises"),
        ("%%MatrixMarket matrix array real general\n2000000000 2000000000\n1\n", "", "", "promises"),
        ("*Vertices 18446744073709551615\n*Edges\n1 2\n", "", "", "line 1…limit"),
    ]);
}

#[test]
fn nesting_is_limited() {
    assert_refused(&[
        (&format!("graph [ {}", "a [ ".repeat(100_000)), "", "", "nesting"),
        (&format!("{{\"nodes\": {}", "[".repeat(100_000)), "", "", "nesting"),
        (&format!("<graphml>{}", "<graph><node id='a'>".repeat(1000)), "", "", "nesting"),
        (&format!("<gexf><graph>{}", "<nodes><node id='a'>".repeat(1000)), "", "", "nesting"),
    ]);
}

#[test]
fn rows_columns_and_classes_are_limited() {
    let labels: String = (0..10_001).map(|node| format!("{node},c{node}\n")).collect();
    assert_refused(&[
        (&format!("1,2\n2,3\n3,4\n4,{}", "5".repeat(18 << 20)), "", "", "line 4…16 MiB"),
        (&format!("source,target\n1,2\n2,3\n3,4{}\n", ",".repeat(100_000)), "", "", "line 4…100,000 columns"),
        ("1,2\n", &labels, "", "10,000 classes"),
    ]);
}

#[test]
fn unpacked_size_is_limited() {
    let member = gzip(format!("# {}\n", "x".repeat(1 << 20)).as_bytes());
    let file = [gzip(b"1,2\n2,3\n3,4\n"), member.repeat(70)].concat();
    assert!(try_load(file, "", "").unwrap_err().contains("200 times its size"));
}
