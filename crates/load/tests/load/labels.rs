//! Label tables, node attributes and splits.

use std::fs;

use nodekin_load::{FixedSplit, Labelled, Options, load, read_split};

use crate::{assert_read, assert_refused, options, try_load};

const PATH: &str = "source,target\na,b\nb,c\n";
const NUMBERS: &str = "source,target\n0,1\n1,2\n";
const NAMED: &str = r#"graph [ node [ id 0 label "ann" kind "X" ] node [ id 1 label "bob" kind "X" ]
    node [ id 2 label "cy" kind "Y" ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]"#;

#[test]
#[rustfmt::skip]
fn label_tables_are_read() {
    assert_read(&[
        (PATH, "node,label\na,-1\nb,\nc,007\n", "", "a-b b-c a=-1 c=007", "--unknown"),
        (PATH, "a X\nb\nc Y\n", "", "a-b b-c a=X c=Y", "-"),
        (PATH, "a\t\nb\nc\tMr Hi\n", "", "a-b b-c c=Mr Hi", "-"),
        (PATH, "Label;Node\nX;a\n Y ;c\n", "", "a-b b-c a=X c=Y", "-"),
        (PATH, "party,person\nX,a\nX,c\n", "", "a-b b-c a=X c=X", "--node-column"),
        (PATH, "person,party\na,X\nc,Y\n", "", "a-b b-c a=X c=Y", "--labels-header"),
        (PATH, "z,Y\na,X\nb,Y\n", "", "a-b b-c a=X b=Y z=Y", "1 isolated node"),
        (PATH, "z,\na,X\n", "", "a-b b-c a=X z", "1 isolated node"),
        (PATH, "Who is who,\n,\nnode,label\na,X\n", "", "a-b b-c a=X", "--labels-skip-rows"),
        (PATH, "Who is who\na,X\nb,Y\n", "", "a-b b-c a=X b=Y", "--labels-skip-rows"),
        (PATH, ",node,label\n0,a,X\n1,b,Y\n", "", "a-b b-c a=X b=Y", "-"),
        (PATH, ",0\na,X\nb,Y\n", "", "a-b b-c a=X b=Y", "-"),
        (PATH, "0,a,X\n1,b,Y\n2,c,Y\n", "", "a-b b-c a=X b=Y c=Y", ""),
        (NUMBERS, ",who,party\n0,2,X\n1,0,Y\n", "", "0-1 1-2 0=Y 2=X", "--node-column"),
        (NUMBERS, ",party,age\n0,X,1.5\n1,Y,2.5\n", "", "0-1 1-2 0=X 1=Y", ""),
        (NUMBERS, "0 1\n1 0\n", "", "0-1 1-2 0=1 1=0", "-"),
        (PATH, "node,label,remark\na,X,ok\nb,Y,ok\n", "", "a-b b-c a=X b=Y", "--label"),
        (PATH, "node,label,fold\na,X,1\nb,Y,1\nc,Y,2\n", "", "a-b b-c a=X b=Y c=Y", "--label"),
        (PATH, "Id,Label,Group\na,Ann,X\nb,Bob,X\nc,Cy,Y\n", "", "a-b b-c a=X b=X c=Y", "\"Group\""),
        (PATH, "id:ID,name,:LABEL\na,Ann,P\nb,Bob,P\nc,Cy,M\n", "", "a-b b-c a=P b=P c=M", "-"),
        (PATH, "node,age,Party\na,1,X\nb,1,Y\n", "--label party", "a-b b-c a=X b=Y", "-"),
        (PATH, "a,1,X\nb,1,Y\n", "--label 3", "a-b b-c a=X b=Y", "-"),
        (PATH, "node,age,party\na,1,X\nb,1,Y\n", "--label 3", "a-b b-c a=X b=Y", "-"),
        (PATH, "node,label\na,X\na,X\na,\n", "", "a-b b-c a=X", "-"),
        (PATH, "node,label\na,X\nb,?\nc,-1\n", "--unknown ? --unknown -1", "a-b b-c a=X", "-"),
        (PATH, "node,label\na,X\nb,NA\n", "", "a-b b-c a=X b=NA", "--unknown"),
        (PATH, "node,label\na,red\nb,Red\n", "", "a-b b-c a=red b=Red", "two classes"),
        ("#a,#b\n", "#a,X\n#b,Y\n", "", "#a-#b #a=X #b=Y", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn labels_come_from_attributes_or_match_names() {
    assert_read(&[
        (NAMED, "", "", "0-1 1-2 0=X 1=X 2=Y", "\"kind\""),
        (NAMED, "", "--label label", "0-1 1-2 0=ann 1=bob 2=cy", "\"kind\" is not used"),
        (NAMED, "", "--nodes-by name", "ann-bob bob-cy ann=X bob=X cy=Y", ""),
        (NAMED, "node,label\n0,P\n", "", "0-1 1-2 0=P", "\"kind\" is not used"),
        (NAMED, "node,label\nann,P\ncy,Q\n", "", "ann-bob bob-cy ann=P cy=Q", "--nodes-by id"),
        ("*Vertices 2\n1 ann\n2 bob\n*Edges\n1 2\n", "1,P\n2,Q\n", "", "1-2 1=P 2=Q", "--nodes-by name"),
        ("*Vertices 2\n1 2\n2 1\n*Edges\n1 2\n", "1,P\n", "", "1-2 1=P", "--nodes-by id"),
    ]);
    let network = try_load(NAMED, "", "").unwrap().network;
    assert_eq!(network.name(2), Some("cy"));
    let network = try_load(PATH, "node,name,label\nb,Bob,X\nc,Cy,X\n", "").unwrap().network;
    assert_eq!((network.name(0), network.name(1)), (None, Some("Bob")));
}

#[test]
#[rustfmt::skip]
fn wrong_labels_are_refused() {
    assert_refused(&[
        (NUMBERS, "node,label\nn1,0\nn3,1\n", "", "labels, line 2…match no node…n1"),
        (NUMBERS, "n1,0\nn3,1\n", "", "match no node…n1"),
        (NUMBERS, "node,label\n0,\nn3,1\n", "", "match no node…n3"),
        (PATH, "node,label\na,X\nb,X\na,Y\n", "", "line 4…\"a\"…\"X\" and \"Y\""),
        (PATH, "node,party,sex\na,X,f\nb,X,m\nc,Y,f\n", "", "party…sex…--label"),
        (PATH, "node,party\na,X\n", "--label prty", "prty…party"),
        (PATH, "node,label\na,\nb,\n", "", "no node has a known label"),
        (PATH, "node,label\n", "", "no node has a known label"),
        (PATH, "node,label\na,X\n,Y\n", "", "line 3…no node"),
        (PATH, "node,label\na,X\nb;Y\nc,Y\n", "", "line 3…b;Y"),
        (PATH, "a X\nb Mr Hi\nc Y\n", "", "line 2…3 cells"),
        (PATH, "a\nb\n", "", "two columns"),
        (PATH, NAMED, "", "not a table"),
        (PATH, "", "--label kind", "--labels"),
        (r#"graph [ node [ id 1 tag "p" tag "q" ] ]"#, "", "--label tag", "list"),
        (r#"{"nodes": [{"id": 1, "tag": ["p"]}], "links": []}"#, "", "--label tag", "list"),
    ]);
}

#[test]
fn several_candidates_matter_only_where_labels_do() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "graph [ node [ id 1 a 1 b 1 ] node [ id 2 a 1 b 2 ] node [ id 3 a 2 b 2 ] edge [ source 1 target 2 ] ]").unwrap();
    let read = |labelled| load(file.path(), &Options::default(), labelled);
    assert!(read(Labelled::Required).unwrap_err().to_string().contains("\"a\", \"b\" with --label"));
    let loaded = read(Labelled::IfClear).unwrap();
    assert!(loaded.network.labels.known.is_empty() && loaded.notes[0].contains("--label"));
    assert!(read(Labelled::No).unwrap().notes.is_empty());
}

#[test]
fn a_split_is_read() {
    let (ids, file) = (try_load(PATH, "", "").unwrap().network.ids, tempfile::NamedTempFile::new().unwrap());
    let read = |text: &str| {
        fs::write(&file, text).unwrap();
        read_split(file.path(), &ids).map_err(|error| error.to_string())
    };
    assert_eq!(
        read("node,split\nc,train\nb,val\na,Test\n"),
        Ok(FixedSplit { train: vec![2], test: vec![0] })
    );
    assert!(read("a,train\nb,tset\n").unwrap_err().contains("line 2: \"tset\""));
    assert!(read("a,train\nz,test\n").unwrap_err().contains("\"z\" is not in the graph"));
    assert!(read("a,train\na,test\n").unwrap_err().contains("two parts"));
    assert!(read("a,train\nb,val\n").unwrap_err().contains("no node is marked test"));
}

#[test]
fn keys_say_what_flags_say() {
    let keys =
        r#"{"label": "kind", "unknown": -1, "header": false, "source_column": 2, "format": "edge-list"}"#;
    let from_keys: Options = serde_json::from_str(keys).unwrap();
    assert_eq!(
        from_keys,
        options("--label kind --unknown -1 --header no --source-column 2 --format edge-list")
    );
    assert_eq!(
        serde_json::from_str::<Options>(&serde_json::to_string(&from_keys).unwrap()).unwrap(),
        from_keys
    );
    assert_eq!(serde_json::to_string(&Options::default()).unwrap(), "{}");
    assert!(serde_json::from_str::<Options>(r#"{"lable": "kind"}"#).is_err());
}

#[test]
fn the_numbers_that_pandas_puts_above_unnamed_columns_never_pass_in_silence() {
    assert_read(&[
        ("u,v\n0,5\n5,7\n", "0,1\n5,X\n7,Y\n", "", "0-5 5-7 5=X 7=Y", "as the header"),
        ("u,v\n0,5\n5,7\n", "0,1\n0,2\n7,1\n", "", "0-5 5-7 0=2 7=1", "as the header"),
        ("u,v\n0,5\n5,7\n", "0,1\n5,2\n7,1\n", "", "0-5 5-7 0=1 5=2 7=1", "--labels-header yes"),
    ]);
}
