//! Attributes from tables, the graph's file and the label table.

use nodekin_graph::{AttributeKind, Attributes, Node, Random};
use nodekin_load::Loaded;

use crate::folder::{assert_error, load_from};

/// The path 0, 1, 2, 3.
pub const PATH: &[u8] = b"source,target\n0,1\n1,2\n2,3\n";

fn with_table(table: &str, flags: &str) -> Result<Loaded, String> {
    load_from(&[("g", PATH), ("a", table.as_bytes())], &format!("g --attributes a {flags}"))
}

fn attributes(loaded: &Loaded) -> &Attributes {
    loaded.network.graph.attributes().unwrap_or_else(|| panic!("no attributes: {:?}", loaded.notes))
}

/// Each node's features that are neither missing nor zero, with ` / ` between nodes.
pub fn rows(loaded: &Loaded) -> String {
    let attributes = attributes(loaded);
    let row = |node| {
        let entries = attributes.row(node).map(|(at, value)| format!("{}={value}", attributes.names.get(at)));
        entries.collect::<Vec<_>>().join(", ")
    };
    (0..attributes.nodes() as Node).map(row).collect::<Vec<_>>().join(" / ")
}

/// A table of one column `c`, with a row for each cell.
fn column<S: AsRef<str>>(cells: impl IntoIterator<Item = S>) -> String {
    let row = |(node, cell): (usize, S)| format!("{node},\"{}\"\n", cell.as_ref().replace('"', "\"\""));
    format!("node,c\n{}", cells.into_iter().enumerate().map(row).collect::<String>())
}

#[track_caller]
fn assert_says(loaded: &Loaded, words: &str) {
    assert!(loaded.notes.iter().any(|note| note.contains(words)), "{:?} lacks {words}", loaded.notes);
}

#[test]
fn the_numbers_that_pandas_gives_columns_are_a_header() {
    let loaded = with_table("0,1\n0.5,2\n1.5,3\n2.5,5\n3.5,2\n", "").unwrap();
    assert_eq!(rows(&loaded), "0=0.5, 1=2 / 0=1.5, 1=3 / 0=2.5, 1=5 / 0=3.5, 1=2");
}

#[test]
fn numbers_are_read_as_people_spell_them() {
    for cells in [
        ["1234.5", "-2", "", "0.25"],
        ["1,234.5", "−2", "NA", ".25"],
        ["1.234,5", "-2,0", "-", "0,25"],
        ["1 234,5", "(2)", "n/a", "0,25 €"],
        ["１２３４．５", "－２", "?", "０.２５"],
        ["$1'234.50", "-$2", "None", "2.5e-1"],
    ] {
        let loaded = with_table(&column(cells), "").unwrap();
        assert_eq!(rows(&loaded), "c=1234.5 / c=-2 /  / c=0.25", "{cells:?}");
        assert!(attributes(&loaded).dense.row(2)[0].is_nan());
    }
    assert_eq!(rows(&with_table(&column(["TRUE", "no", "Yes", "false"]), "").unwrap()), "c=1 /  / c=1 / ");
    // Another column shows what the point is.
    let loaded = with_table("node;a;b\n0;1.500;0,5\n1;900;1\n", "").unwrap();
    assert_eq!(rows(&loaded), "a=1500, b=0.5 / a=900, b=1 /  / ");
    assert_says(&loaded, "no row of attributes for 2 nodes");
}

#[test]
fn dates_are_days() {
    for cells in [
        ["1970-01-02", "1970-01-14T12:00:00Z", "1971-02-01"],
        ["02.01.1970", "14.01.1970 12:00", "01.02.1971"],
        ["1/2/70", "1/14/70 12:00 PM", "2/1/71"],
        ["2 Jan 1970", "1970-01-14 14:30:00+02:30", "February 1, 1971"],
        ["1970年1月2日", "1970/01/14 12:00:00", "01-Feb-71"],
    ] {
        assert_eq!(rows(&with_table(&column(cells), "").unwrap()), "c=1 / c=13.5 / c=396 / ", "{cells:?}");
    }
    assert_says(&with_table(&column(["01/02/2024", "03/04/2024"]), "").unwrap(), "day before the month");
}

#[test]
fn terms_are_counted() {
    let read = |cells: [&str; 4], flags| rows(&with_table(&column(cells), flags).unwrap());
    assert_eq!(read(["Peru", "Chad", "Peru", "NA"], ""), "c: Peru=1 /  / c: Peru=1 / ");
    assert_eq!(read(["Peru", "PERU.", "Ｐeru", "Peru"], ""), ["c: Peru=1"; 4].join(" / "));
    assert_eq!(read(["Aa", "AA", "Aa", "aa"], ""), "c: Aa=1 /  / c: Aa=1 / ");
    for lists in [
        ["a|b c", "b c", "a", "a|b c"],
        ["a; b c", "b c", "a", "b c;a"],
        ["a, b c", "b c", "a", "b c,a"],
        ["['a', 'b c']", "['b c']", "[\"a\"]", "{a,b c}"],
    ] {
        assert_eq!(read(lists, ""), "c: a=1, c: b c=1 / c: b c=1 / c: a=1 / c: a=1, c: b c=1", "{lists:?}");
    }
    assert_eq!(
        read(["The cat, the CAT!", "a ｃａｔ sat", "Кошка спит", "the кошка"], ""),
        "c: cat=2, c: the=2 / c: cat=1 / c: кошка=1 / c: the=1, c: кошка=1"
    );
    assert_eq!(
        read(["東京の雨", "東京都", "", ""], ""),
        ["c: 京=1, c: 東=1, c: 東京=1"; 2].join(" / ") + " /  / "
    );
    assert!(read(["ฉันรักแมว", "แมวนอน", "", ""], "").contains("c: แม=1"));
    assert_eq!(read(["[0.5, -1]", "[0, 2]", "", "[1e1, 0]"], ""), "c[0]=0.5, c[1]=-1 / c[1]=2 /  / c[0]=10");
    assert_eq!(read(["7", "7", "8", "9"], "--attribute-kind C=category"), "c: 7=1 / c: 7=1 /  / ");
    let long = with_table("node,tag\n0,a\n0,b\n1,a\n1,b\n2,b\n", "").unwrap();
    assert_eq!(rows(&long), "tag: a=1, tag: b=1 / tag: a=1, tag: b=1 / tag: b=1 / ");
}

#[test]
fn kinds_are_found_by_content_and_told() {
    let random = &mut Random::new(1);
    let mut table = "node,age,zip,born,city,tags,bio,email,member_id,site,none\n".to_owned();
    for node in 0..60 {
        let age = if node == 7 { "forty".into() } else { random.below(90).to_string() };
        let [zip, day, tag, other, word] = [4, 28, 5, 5, 1000].map(|most| 1 + random.below(most));
        let city = ["New York", "Lima", "Paris, France"][random.below(3)];
        table += &format!(
            "{node},{age},0213{zip},2001-02-{day:02},\"{city}\",t{tag}|u{other},I like w{word} a lot,u{node}@example.org,{},x,\n",
            7 * node + 100
        );
    }
    let loaded = with_table(&table, "").unwrap();
    let kinds: Vec<_> =
        attributes(&loaded).columns.iter().map(|column| (&*column.name, column.kind)).collect();
    use AttributeKind::{Category, Date, List, Number, Text};
    assert_eq!(
        kinds,
        [
            ("age", Number),
            ("born", Date),
            ("zip", Category),
            ("city", Category),
            ("tags", List),
            ("bio", Text)
        ]
    );
    assert_says(&loaded, r#"left out "email" (ids), "member_id" (ids), "site" (constant), "none" (empty)"#);
    assert_says(&loaded, "\"forty\" on line 9");
    assert_says(&loaded, "added 56 isolated nodes");

    let (header, body) = table.split_once('\n').unwrap();
    let reversed: Vec<&str> = [header].into_iter().chain(body.lines().rev()).collect();
    let again = with_table(&reversed.join("\r\n"), "").unwrap();
    assert_eq!(rows(&again), rows(&loaded));
    let chosen = with_table(&table, "--attribute-columns member_id,AGE").unwrap();
    assert_eq!(attributes(&chosen).names.iter().collect::<Vec<_>>(), ["age", "member_id"]);
}

#[test]
fn a_wide_table_of_zeros_is_sparse() {
    let row = |node: usize| (0..40).map(|at| if at % 4 == node { ",2" } else { ",0" }).collect::<String>();
    let header: String = (0..40).map(|at| format!(",w{at}")).collect();
    let table =
        format!("node{header}\n") + &(0..4).map(|node| format!("{node}{}\n", row(node))).collect::<String>();
    let loaded = with_table(&table, "").unwrap();
    assert_eq!((attributes(&loaded).dense.width, attributes(&loaded).sparse.values.len()), (0, 40));
    assert!(rows(&loaded).starts_with("w0=2, w4=2, "));
}

#[test]
fn the_vocabulary_keeps_the_most_widespread_terms() {
    let words: String = (0..50_010).map(|at| format!("w{at} ")).collect();
    let loaded =
        with_table(&column([&words, &format!("{words} z"), "z w9999", "z"]), "--attribute-kind c=text")
            .unwrap();
    let names = &attributes(&loaded).names;
    assert!(
        names.len() == 50_000
            && ["c: z", "c: w9999"].iter().all(|kept| names.iter().any(|name| name == *kept))
    );
    assert_says(&loaded, "left out 11 rarer ones");
}

#[test]
fn own_columns_are_used_only_on_request_and_never_the_labels() {
    let labels = b"node,party,age\n0,X,30\n1,X,41.5\n2,Y,\n3,,7\n";
    let gml =
        br#"graph [ node [ id 0 party "X" age 30 ] node [ id 1 party "X" age 41.5 ] node [ id 2 party "Y" ]
        node [ id 3 age 7 ] edge [ source 0 target 1 ] ]"#;
    let files: [(&str, &[u8]); 3] = [("g", PATH), ("l", labels), ("gml", gml)];
    for command in ["g --labels l", "gml --label party", "gml"] {
        let without = load_from(&files, command).unwrap();
        assert!(without.network.graph.attributes().is_none());
        assert_says(&without, "the attribute \"age\" is not used");
        for flags in ["--attribute-columns all", "--attribute-columns age", "--attributes l"] {
            assert_eq!(
                rows(&load_from(&files, &format!("{command} {flags}")).unwrap()),
                "age=30 / age=41.5 /  / age=7"
            );
        }
        assert_error(
            load_from(&files, &format!("{command} --attribute-columns party")),
            "\"party\" holds the labels",
        );
    }
}

#[test]
fn lists_in_graph_files_are_attributes() {
    let gml = r#"graph [ node [ id 0 v 0.5 v 0.5 t "_networkx_list_start" t "a b" ] node [ id 1 v 0 v 2 t "c" t "a b" ] ]"#;
    let json = r#"{"nodes": [{"id": 0, "v": [0.5, 0.5], "t": ["a b"]}, {"id": 1, "v": [0, 2], "t": ["c", "a b"]}], "links": []}"#;
    for graph in [gml, json] {
        let loaded = load_from(&[("g", graph.as_bytes())], "g --attribute-columns all").unwrap();
        assert_eq!(rows(&loaded), "v[0]=0.5, v[1]=0.5, t: a b=1 / v[1]=2, t: a b=1");
    }
}

#[test]
fn each_side_of_a_bipartite_graph_has_its_own_table() {
    let files: [(&str, &[u8]); 3] = [
        ("g", b"user,film\n0,0\n1,0\n1,1\n"),
        ("u", b"user,age\n0,30\n1,40\n"),
        ("f", b"film,year\n0,1999\n1,2005\n"),
    ];
    let loaded = load_from(&files, "g --bipartite --attributes u --attributes f").unwrap();
    assert_eq!(rows(&loaded), "age=30 / age=40 / year=1999 / year=2005");
}

/// 80 nodes with three columns of noise, and further ones that `leak` makes from the node and its class.
fn with_leaks(seed: u64, labelled: usize, header: &str, leak: fn(usize, usize) -> String) -> Loaded {
    let random = &mut Random::new(seed);
    let (mut labels, mut table) = ("node,label\n".to_owned(), format!("node,coin,die,size{header}\n"));
    for node in 0..80 {
        let class = random.below(3);
        labels += &format!("{node},{}\n", if node < labelled { ["X", "Y", "Z"][class] } else { "" });
        table += &format!(
            "{node},{},d{},{}.5{}\n",
            random.below(2),
            random.below(6),
            random.below(999),
            leak(node, class)
        );
    }
    load_from(
        &[("g", PATH), ("l", labels.as_bytes()), ("a", table.as_bytes())],
        "g --labels l --attributes a",
    )
    .unwrap()
}

#[test]
fn columns_that_give_the_label_away_are_named_and_noise_is_not() {
    let leak = |node, class| {
        format!(",{},g{class}{},{}.{node},{}", 7 - class, node % 2, 10 * class, u8::from(class == 1))
    };
    let loaded = with_leaks(0, 80, ",code,team,score,is_y", leak);
    assert_says(&loaded, r#"attribute "code", "score", "is_y", "team", which gives the label away"#);
    // The labels only warn: the attributes are the same with fewer of them.
    assert_eq!(rows(&loaded), rows(&with_leaks(0, 3, ",code,team,score,is_y", leak)));
    assert_says(
        &with_leaks(1, 5, ",copy", |_, class| format!(",{}", ["X", "Y", "Z"][class])),
        "\"copy\", which gives",
    );
    for seed in 0..40 {
        let notes = with_leaks(seed, 4 + 2 * seed as usize % 30, "", |_, _| String::new()).notes;
        assert!(!notes.concat().contains("away"), "{notes:?}");
    }
}

#[test]
fn bad_tables_are_refused() {
    for (table, flags, parts) in [
        ("node,x\nn0,1\nn1,2\n", "", "match no node…\"n0\"…same ids"),
        ("node,x\n0,1\n1,-inf\n", "", "line 3…\"x\"…node \"1\"…infinite…empty"),
        ("node,x\n0,1\n1,1e300\n", "", "line 3…1e300"),
        ("node,x,y\n0,1,a\n1,2,a\n0,3,a\n", "", "line 4…two values…\"1\" and \"3\""),
        ("node,x\n0,1\n1,2\n", "--attribute-columns z", "no column \"z\"…\"x\""),
        ("node,x\n0,1\n1,2\n", "--attribute-kind x=float", "COLUMN=KIND…\"x=float\""),
        ("node,x\n0,a\n1,b\n", "--attribute-kind x=number", "line 2…\"a\"…not a number"),
    ] {
        assert_error(with_table(table, flags), parts);
    }
    assert_error(load_from(&[("g", PATH)], "g --attribute-columns all"), "no columns…--attributes");
    assert_error(load_from(&[("g", PATH)], "g --attributes gone.csv"), "gone.csv: no such file");
}
