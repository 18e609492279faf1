//! Edge lists as people and their tools save them.

use nodekin_load::{check_input, read_text};

use crate::{assert_read, assert_refused, describe, try_load};

#[test]
#[rustfmt::skip]
fn delimiters_are_found() {
    assert_read(&[
        ("source,target\na,b\nb,c\n", "", "", "a-b b-c", "-"),
        ("a\tb c\nb c\td\n", "", "", "a-b c b c-d", "-"),
        ("a|b\nb|c", "", "", "a-b b-c", "-"),
        ("  1   2 \n2\t3\n", "", "", "1-2 2-3", "-"),
        ("1\t2\n2 3\n3\t4\n4\t5\n", "", "", "1-2 2-3 3-4 4-5", "-"),
        ("1\t2 5 99\n2\t3 6 99\n", "", "--weighted", "1-2:5 2-3:6", "-"),
        ("ann\t\tbob\nbob\t\tcy\n", "", "", "ann-bob bob-cy", "-"),
        ("1, 2\n2, 3\n", "", "", "1-2 2-3", "-"),
        ("1, 2, 5\n2, 3, 6\n", "", "--weighted", "1-2:5 2-3:6", "-"),
        ("Ann Lee,Bob Ray\nBob Ray,Cy\n", "", "", "Ann Lee-Bob Ray Bob Ray-Cy", "-"),
        ("Room 1 A,Room 2\nRoom 2,Room 3 B\n", "", "", "Room 1 A-Room 2 Room 2-Room 3 B", "-"),
        ("Lee, A;Ray, B\nRay, B;Fox, C\n", "", "", "Fox, C-Ray, B Lee, A-Ray, B", "--delimiter"),
        ("sep=;\nsource;target\na,1;b\n", "", "", "a,1-b", "-"),
        ("a:b\nb:c\n", "", "--delimiter :", "a-b b-c", "-"),
        ("a b 2,5\nb c 1\nc d 0,5\n", "", "--weighted", "a-b:2.5 b-c:1 c-d:0.5", "decimal comma"),
        ("a,b,\nb,c,\n,,\n", "", "", "a-b b-c", "-"),
        ("a,b\rb,c\r\nc,d\r\r\nd,e\n\x1A", "", "", "a-b b-c c-d d-e", "-"),
        ("1,2", "", "", "1-2", "-"),
    ]);
}

#[test]
#[rustfmt::skip]
fn ids_are_text() {
    assert_read(&[
        ("source,target\n007,7\n7,alice\n", "", "", "7-007 7-alice", "-"),
        ("-1,+1\n1,1e3\n1,-1\n", "", "", "1--1 1-1e3 +1--1", "-"),
        ("134217727,134217728\n134217728,99999999999999999999\n", "", "", "134217727-134217728 134217728-99999999999999999999", "-"),
        ("source,target\n\"a,\"\"b\"\"\", \"c\r\nd\" \n", "", "", "a,\"b\"-c\nd", "-"),
        ("source\ttarget\n\"Al\" Y\t5\" disk\n", "", "", "\"Al\" Y-5\" disk", "-"),
        ("\"Ann Lee\" bob\nbob \"say \\\"hi\\\" now\"\n", "", "", "Ann Lee-bob bob-say \"hi\" now", "-"),
        ("source,target\nZoe\u{308},a\nZoë\u{A0},b\n", "", "", "Zoë-a Zoë-b", "-"),
        ("0.000000000000000000e+00 1.200000000000000000e+01\n", "", "", "0-12", "-"),
        ("source,target\n1,2.0\n2,3\n", "", "", "1-2.0 2-3", "two nodes"),
        ("ann,bob\nbob,Ann\n", "", "", "Ann-bob ann-bob", "two nodes"),
        ("from,to\n1,NA\n", "", "", "1-NA", "marks a gap"),
        ("PAR1,F2\nF2,F3\n", "", "", "F2-F3 F2-PAR1", "-"),
        ("<http://a> <http://b>\n<http://b> <http://c>\n", "", "", "<http://a>-<http://b> <http://b>-<http://c>", "-"),
    ]);
}

#[test]
#[rustfmt::skip]
fn headers_and_titles_are_told_from_data() {
    assert_read(&[
        ("TARGET , Source\nb,a\n", "", "--direction out", "a>b", "-"),
        ("id_1,id_2\n1,2\n", "", "", "1-2", "-"),
        ("protein1 protein2 combined_score\np q 150\n", "", "--weighted", "p-q:150", "combined_score"),
        ("u,v\n1,2\n2,3\n", "", "", "1-2 2-3", "--header no"),
        ("u,v\n1,2\n", "", "--header no", "1-2 u-v", "-"),
        ("person,friend\nann,bob\n", "", "", "ann-bob", "--header no"),
        ("cat,dog\nann,bob\n", "", "", "ann-bob cat-dog", "--header yes"),
        ("wer,wen\np1,p2\np1,p3\np1,p4\np1,p5\np1,p6\n", "", "", "p1-p2 p1-p3 p1-p4 p1-p5 p1-p6", "--header no"),
        ("cat,dog\nann,bob\n", "", "--header yes", "ann-bob", "-"),
        ("person,friend,weight\nann,bob,2\n", "", "--weighted", "ann-bob:2", ""),
        ("node1,node2\nnode2,node3\nnode3,node1\n", "", "", "node1-node2 node1-node3 node2-node3", ""),
        ("start end\nend middle\nmiddle start\n", "", "", "end-middle end-start middle-start", ""),
        ("0,1\nann,bob\nbob,cy\n", "", "", "ann-bob bob-cy", "--header no"),
        ("0,1\n1,2\n", "", "", "0-1 1-2", "--header yes"),
        ("a b 5\nc d 6\n", "", "--weighted", "a-b:5 c-d:6", "-"),
        ("My friends\n\nsource,target\na,b\n", "", "", "a-b", "--skip-rows"),
        ("Friends, 2025\nby me\nfor you\nsource;target\na;b\n", "", "", "a-b", "3 rows"),
        ("Friends, 2025\nsource,target\na,b\n", "", "", "a-b", "1 row"),
        ("Links from here to there\nsource target\na b\n", "", "", "a-b", "1 row"),
        ("My friends of 2025\nann bob\nbob cy\n", "", "", "ann-bob bob-cy", "1 row"),
        ("Report;;\n;;\n1;2;3\n2;3;4\n", "", "--weighted", "1-2:3 2-3:4", "1 row"),
        ("3\n1 2\n2 3\n", "", "--skip-rows 1", "1-2 2-3", "-"),
        ("a b\nc d\nd e\n", "", "--skip-rows 1", "c-d d-e", "-"),
        ("source,target\n1,2\nsource,target\n2,3\n", "", "", "1-2 2-3", "1 repeat"),
        ("the from\nfrom to\nto the\n", "", "", "from-the from-to the-to", "-"),
    ]);
}

#[test]
#[rustfmt::skip]
fn comments_are_told_from_hashtags() {
    assert_read(&[
        ("# Directed graph: x\n# FromNodeId\tToNodeId\n1\t2\n", "", "", "1-2", "direction of 1 edge"),
        ("# target, source\n1,2\n", "", "--direction out", "2>1", "-"),
        ("#target,source\n1,2\n", "", "--direction out", "2>1", "-"),
        ("% it's \"odd\n1,2\n// so\n   # there,\"\n2,3 \n", "", "", "1-2 2-3", "-"),
        ("1 2 # first one\n2 3\n", "", "", "1-2 2-3", "-"),
        ("1 2\n#2 3\n3 4\n", "", "", "1-2 3-4", "--comment none"),
        ("source,target\n#rust,ann\nann,bob\n", "", "", "#rust-ann ann-bob", "as data"),
        ("source,target\n#rust,ann\nann,bob\n", "", "--comment #", "ann-bob", "-"),
        ("#a #b\n#b #c\n", "", "", "#a-#b #b-#c", ""),
        ("tag,user\n#a,ann\n#b,ann\n", "", "--header yes", "#a-ann #b-ann", ""),
        ("#a ann\nann bob\n", "", "--comment none", "#a-ann ann-bob", "-"),
        ("#,source,target\n1,a,b\n", "", "", "a-b", "-"),
    ]);
}

#[test]
#[rustfmt::skip]
fn columns_are_found_in_any_order() {
    assert_read(&[
        (",source,target\n0,u,a\n1,u,b\n", "", "", "a-u b-u", "-"),
        (",0,1\n0,5,6\n1,6,7\n", "", "", "5-6 6-7", "-"),
        ("Unnamed: 0,u,v\n0,5,6\n1,6,7\n", "", "", "5-6 6-7", ""),
        ("0,u,a\n1,u,b\n", "", "", "a-u b-u", "--source-column"),
        ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "", "", "a-b b-c", "-"),
        ("\"\",\"V1\",\"V2\"\n\"1\",5,6\n", "", "", "5-6", "-"),
        ("Weight,Note,Target,Source\n2,x,b,a\n", "", "--weighted --direction in", "b>a:2", "-"),
        ("Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,2\nb,c,Directed,1,,3\n", "", "--weighted --direction out", "a>b:2 b>a:2 b>c:3", "both ways"),
        (":START_ID,role,:END_ID,weight:float\na,x,b,2\n", "", "--weighted", "a-b:2", "-"),
        (":START_ID(P),:END_ID(M)\n1,1\n2,1\n", "", "", "M:1-P:1 M:1-P:2", "share ids"),
        ("% bip unweighted\n1 1\n1 2\n", "", "", "left:1-right:1 left:1-right:2", "share ids"),
        ("a pp b\nb pd c\n", "", "", "a-b b-c", "--source-column"),
        ("when,who,whom\nnow,a,b\n", "", "--source-column who --target-column 3", "a-b", "-"),
        ("a,b,friend\nb,c,foe\n", "", "", "a-b b-c", "--source-column"),
    ]);
}

#[test]
#[rustfmt::skip]
fn weights_and_directions_are_read_when_asked_for() {
    assert_read(&[
        ("source,target,weight\na,b,5\nb,a,1e-1\nb,c,0\nc,c,1\n", "", "--weighted", "a-b:5.1 c", "adding the weights"),
        ("source,target,weight\na,b,heavy\n", "", "", "a-b", "--weighted"),
        ("1 2\n2 1\n", "", "--weighted", "1-2:2", "no weight for 2 edges"),
        ("1 2\n2 3 4\n3 4\n", "", "--weighted", "1-2:1 2-3:4 3-4:1", "no weight for 2 edges"),
        ("u a {'note': 'weight: 9, b', 'weight': np.float64(2.5)}\nu b {}\n", "", "--weighted", "a-u:2.5 b-u:1", "1 edge"),
        ("u,a,{'weight': 3, 'w': 4}\nu,b,{'w': 5}\n", "", "--weighted --weight-column w", "a-u:4 b-u:5", "-"),
        ("u a {}\nu b {}\n", "", "", "a-u b-u", "-"),
        ("source;target;weight\na;b;1.234,5\nb;c;1.000\n", "", "--weighted", "a-b:1234.5 b-c:1000", "decimal comma"),
        ("source,target,weight\na,b,\"1,234.5\"\nb,c,\"1,000\"\n", "", "--weighted", "a-b:1234.5 b-c:1000", "-"),
        ("source;target;weight\na;b;1,234\n", "", "--weighted --decimal comma", "a-b:1.234", "-"),
        ("source;target;weight\na;b;1.234\n", "", "--weighted", "a-b:1.234", "--decimal comma"),
        ("% sym positive\n1 2 3\n2 2 1\n", "", "--weighted --direction in", "1>2:3 2>1:3", "both ways"),
        ("1 2\n2 1\n2 3\n", "", "--direction out", "1>2 2>1 2>3", "-"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_unclear_or_wrong_is_refused() {
    assert_refused(&[
        ("", "", "", "graph: …no rows"),
        ("source,target\n", "", "", "no edges"),
        ("a\nb\n", "", "", "two columns…--delimiter"),
        ("source,target\na,b\nc\n", "", "", "line 3…no target"),
        ("source,target\na,b\n,c\n", "", "", "line 3…no source"),
        ("source,target\nLee, Ann,bob\nbob,cy\n", "", "", "line 2…3 cells…quotes"),
        ("source,target,weight\na,b,2,5\n", "", "--weighted", "line 2…4 cells"),
        ("source,target\na,\"b\nb,c\n", "", "", "line 2…never closed"),
        ("source,target\na,\"b\nb,\"c\"\n", "", "", "line 2…pair up"),
        ("ann bob\nAnn Lee bob\nbob cy\n", "", "", "line 2…3 cells"),
        ("Zoë K b {'weight': 2}\nc d {'weight': 1}\n", "", "", "line 1…4 cells"),
        ("Ann Lee bob\nbob cy\ncy dee\n", "", "", "line 1…3 cells"),
        ("1 2\n2 3\n1 3 4 5\n3 4\n", "", "", "line "),
        ("source,target,weight\na,b,5\na,c,heavy\n", "", "--weighted", "line 3…heavy…--weighted"),
        ("1 2 5\n1 3 -2\n1 4 1\n1 5 1\n", "", "--weighted", "line 2…-2…negative"),
        ("1 2 5\n1 3 1e999\n1 4 1\n1 5 1\n", "", "--weighted", "line 2…not finite"),
        ("source,target,weight\na,b,NaN\n", "", "--weighted", "line 2…not finite"),
        ("source,target,weight\na,b,\n", "", "--weighted", "line 2…empty"),
        ("1 2 1e308\n2 1 1e308\n", "", "--weighted", "add up"),
        ("source;target;weight\na;b;1,234\n", "", "--weighted", "line 2…1,234…--decimal"),
        ("source;target;weight\na;b;1,5\nb;c;2.5\n", "", "--weighted", "line 3…2.5…--decimal"),
        ("source,target,cost,gain\na,b,1,2\n", "", "--weighted", "cost…gain…--weight-column"),
        ("source,target\na,b\n", "", "--weight-column w", "\"w\"…\"source\""),
        ("a,b\n", "", "--encoding klingon", "klingon"),
        ("a,b\n", "", "--delimiter ab", "not a delimiter"),
        ("DL n=3\ndata:\n1 2\n", "", "", "UCINET"),
        ("<!DOCTYPE html><html><body>a,b</body></html>", "", "", "web page"),
        ("// mine\n{\"nodes\": [], \"links\": []}", "", "", "line 1…JSON"),
        ("PK\x03\x04", "", "", "zip…cut off"),
        ("source,target\n\x1B[31mred\n", "", "", "\\u{1b}[31mred"),
    ]);
}

#[test]
fn encodings_are_decoded() {
    let read = |graph: &[u8], labels: &[u8], flags| {
        try_load(graph, labels, flags).map(|loaded| (describe(&loaded.network), loaded.notes.join("\n")))
    };
    let (network, notes) =
        read(b"source;target\nZo\xEB;Jos\xE9\nM\xFCller;Zo\xEB\n", b"Zo\xEB;\xC9\n", "").unwrap();
    assert_eq!(network, "José-Zoë Müller-Zoë Zoë=É");
    assert!(
        notes.contains("windows-1252") && notes.contains("--encoding") && notes.contains("--labels-encoding")
    );

    let cyrillic = encoding_rs::WINDOWS_1251.encode("source,target\nМосква,Тверь\nТверь,Новгород\n").0;
    assert_eq!(read(&cyrillic, b"", "").unwrap().0, "Москва-Тверь Новгород-Тверь");
    assert_eq!(
        read(b"a,\x8E\na,b\n", b"", "--encoding mac_roman").unwrap(),
        ("a-b a-é".into(), String::new())
    );

    let unmarked: Vec<u8> = "a\tЖ\na\tb\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(read(&unmarked, b"", "").unwrap().0, "a-b a-Ж");
    assert!(read(b"Zo\xC3\xAB,a\nZo\xEB,b\n", b"", "").unwrap_err().contains("line 2: the byte 0xEB"));
    assert!(read(&[0; 5000], b"", "").unwrap_err().contains("binary"));
}

#[test]
fn a_config_is_read_as_it_was_saved() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let saved: Vec<u8> =
        "\u{FEFF}a = 'é'\r\nb = 2\rc = 3\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(&file, saved).unwrap();
    assert_eq!(read_text(file.path()).unwrap(), ("a = 'é'\nb = 2\nc = 3\n".into(), Vec::new()));
}

#[test]
fn a_missing_file_and_a_folder_are_named() {
    let folder = tempfile::tempdir().unwrap();
    assert!(
        check_input(&folder.path().join("gone.csv"))
            .unwrap_err()
            .to_string()
            .contains("gone.csv: no such file")
    );
    let of_folder = nodekin_load::load(folder.path(), &Default::default(), nodekin_load::Labelled::No);
    assert!(of_folder.unwrap_err().to_string().contains("folder"));
    assert!(check_input("-".as_ref()).is_ok());
}
