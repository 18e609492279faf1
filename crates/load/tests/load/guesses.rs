//! The roles of a table's columns, found from their names and their values together.

use nodekin_graph::Random;

use crate::{assert_read, assert_refused, describe, try_load};

const RING: &str = "source,target\n0,1\n1,2\n2,3\n3,4\n4,0\n";

#[test]
#[rustfmt::skip]
fn the_ends_are_one_pair_of_names() {
    assert_read(&[
        ("from,to,source\na,b,web\nb,c,mail\n", "", "", "a-b b-c", ""),
        ("source,from,to\nweb,a,b\nmail,b,c\n", "", "", "a-b b-c", ""),
        ("node1,node2,start,end\na,b,2000,2010\nb,c,2010,2011\n", "", "", "a-b b-c", ""),
        ("start,end,u,v\n2021-01-02,2021-01-03,1,2\n2021-01-03,2021-02-01,2,3\n", "", "", "1-2 2-3", ""),
        ("start,end,source,target\n1,2,a,b\n2,3,b,c\n", "", "", "a-b b-c", "--source-column"),
        ("id,subject,predicate,object\ne1,a,likes,b\ne2,b,likes,c\n", "", "--direction out", "a>b b>c", "-"),
        ("head,relation,tail\na,likes,b\nc,knows,d\n", "", "--direction out", "a>b c>d", "-"),
        ("source_type,source_id,target_type,target_id\nP,1,P,2\nP,2,Q,3\n", "", "", "1-2 2-3", ""),
        ("lat1,lat2,city1,city2\n1.5,2.5,a,b\n2.5,3.5,b,c\n", "", "", "a-b b-c", ""),
        ("relation,x_id,x_type,y_id,y_type\nppi,71,gene,82,gene\nppi,82,gene,93,gene\n", "", "", "71-82 82-93", ""),
        ("user1_id,user2_id,since\n1,2,3\n2,3,4\n", "", "", "1-2 2-3", ""),
        ("cited,citing\na,b\n", "", "--direction out", "b>a", "-"),
        ("receiver,sender\na,b\n", "", "--direction out", "b>a", "-"),
        ("target_id,source_id\n1,2\n", "", "--direction out", "2>1", "-"),
        ("child,parent\na,b\n", "", "--direction out", "b>a", "-"),
        ("cited_paper_id,citing_paper_id\n1,2\n", "", "--direction out", "2>1", "-"),
        ("target,drug\np53,d1\np53,d2\n", "", "--direction out --header yes", "d1>p53 d2>p53", "-"),
        ("user,item,rating\nann,tea,4\nbob,tea,5\n", "", "--weighted", "ann-tea:4 bob-tea:5", "rating"),
        ("node1,node2\nnode3,node4\nnode4,node5\n", "", "", "node1-node2 node3-node4 node4-node5", "--header"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_values_show_the_ends() {
    assert_read(&[
        ("1400000020 4 9 A A\n1400000020 9 7 A B\n1400000040 4 7 A B\n", "", "", "4-7 4-9 7-9", "\"2\" to \"3\""),
        ("2020-01-05,a,b\n2020-01-06,c,d\n", "", "", "a-b c-d", "\"2\" to \"3\""),
        ("date,who,whom\n5/1/2020,a,b\n6/1/2020,c,d\n", "", "", "a-b c-d", ""),
        ("score,first,second\n0.5,1,2\n0.25,2,3\n", "", "", "1-2 2-3", ""),
        ("row id,first,second\n101,1,2\n117,2,3\n", "", "", "1-2 2-3", ""),
        ("0,7,8\n1,8,9\n2,9,7\n3,7,6\n4,6,8\n", "", "", "6-7 6-8 7-8 7-9 8-9", "\"2\" to \"3\""),
        ("employee,office,manager\nann,Rome,bob\nbob,Oslo,cy\n", "", "--header yes", "ann-bob bob-cy", "\"manager\""),
        ("id,parent_id\n2,1\n3,1\n", "", "", "1-2 1-3", ""),
        ("0 1 5\n0 2 7\n0 3 2\n0 4 1\n0 5 3\n", "", "--weighted", "0-1:5 0-2:7 0-3:2 0-4:1 0-5:3", ""),
        ("1 2 1\n2 3 2\n3 4 1\n4 5 2\n5 6 3\n", "", "--weighted", "1-2:1 2-3:2 3-4:1 4-5:2 5-6:3", ""),
        ("2025550100,2025550101,7\n2025550101,2025550102,9\n", "", "", "2025550100-2025550101 2025550101-2025550102", ""),
        ("0704.01 0704.02 1\n0704.02 0704.03 2\n", "", "", "0704.01-0704.02 0704.02-0704.03", ""),
        ("1 2 3\n2 3 4\n3 4 5\n", "", "", "1-2 2-3 3-4", ""),
        ("u,v,a,b,c,d,e,f,g\n1,2,0,0,0,0,0,0,1\n2,3,0,0,0,0,0,0,0\n1,3,0,1,0,0,0,0,0\n", "", "", "1-2 1-3 2-3", ""),
        ("1 2 3\n2 1 3\n3 1 4\n4 2 3\n", "", "", "1-2 1-3 2-4", "--format adjacency-list"),
    ]);
}

#[test]
fn the_label_table_picks_among_several_pairs_of_ids() {
    let edges = "#Interaction ID\tGene Interactor A\tGene Interactor B\tSymbol A\tSymbol B\n\
                 103\t51\t21\tKA\tKB\n117\t21\t77\tKB\tKC\n";
    assert_read(&[
        (edges, "node,label\n51,X\n", "", "21-51 21-77 51=X", "--source-column"),
        (edges, "node,label\nKA,X\n", "", "KA-KB KB-KC KA=X", "\"Symbol A\""),
    ]);
}

/// The first rows of a sorted file show few sources, and may share no id with the targets.
#[test]
fn a_long_sorted_list_keeps_its_first_two_columns() {
    for (per_source, weights) in [(2000, 5), (200, 5), (20, 50), (1, 3)] {
        let row = |at: u64| {
            format!("{} {} {}\n", at / per_source, 100_000 + at * 7919 % 50_021, 1 + at * at % weights)
        };
        let network = try_load((0..3000).map(row).collect::<String>(), "", "").unwrap().network;
        assert_eq!(network.ids.len() as u64, 3000 + 3000u64.div_ceil(per_source));
    }
}

#[test]
#[rustfmt::skip]
fn odd_rows_are_read_or_told() {
    assert_read(&[
        ("4 3\n0 1\n1 2\n2 3\n", "", "", "0-1 1-2 2-3", "--skip-rows 0"),
        ("4 3\n0 1\n1 2\n2 3\n", "", "--skip-rows 0", "0-1 1-2 2-3 3-4", "-"),
        ("3 2\na b 5\nb c 6\n", "", "--weighted", "a-b:5 b-c:6", "counts"),
        ("3 3 2\n1 2\n2 3\n", "", "", "1-2 2-3", "counts"),
        ("3 2\n1 2\n1 3\n", "", "", "1-2 1-3 2-3", "--skip-rows 1"),
        ("3\n1 2\n2 3\n", "", "", "1-2 2-3", "--skip-rows"),
        ("source,target\na,b\nc,\n", "", "", "a-b c", "without a target"),
        ("source,target\na,b\n%,b\n#,a\n#!,b\n", "", "", "#-a #!-b %-b a-b", "as data"),
        ("source,target\n1,2\n# one, two\n", "", "", "1-2", "as comment"),
        ("(0, 0) (0, 1) 2\n(0, 1) (1, 1) 3\n", "", "--weighted", "(0, 0)-(0, 1):2 (0, 1)-(1, 1):3", "-"),
        ("(0, 0),(0, 1)\r\n(0, 1),(1, 1)\r\n", "", "", "(0, 0)-(0, 1) (0, 1)-(1, 1)", "-"),
        ("0,0,1,2,2,3\n1,2,2,3,4,4\n", "", "--direction out", "0>1 0>2 1>2 2>3 2>4 3>4", "two rows"),
        (",0,1,2,3,4,5\n0,0,0,1,2,2,3\n1,1,2,2,3,4,4\n", "", "", "0-1 0-2 1-2 2-3 2-4 3-4", "two rows"),
        ("source,target,km\na,b,2\n", "", "--weighted", "a-b:2", "invert"),
        ("source,target,weight\na,b,1\na,c,0\n", "", "", "a-b a-c", "weight 0"),
        ("a;b;1\u{A0}250,5\nb;c;2 000\n", "", "--weighted", "a-b:1250.5 b-c:2000", ""),
        ("a;b;1'250.5\n", "", "--weighted", "a-b:1250.5", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn close_readings_are_refused() {
    assert_refused(&[
        ("Ann Lee Bo Ray\nBo Ray Cy Fox\n", "", "", "spaces…--source-column"),
        ("Ann Lee Bo {}\nCy Fox Di {}\n", "", "", "spaces"),
        ("when,who,whom,why\nnow,a,b,x\nlater,c,d,y\n", "", "--header yes", "--source-column"),
        ("1 2 3 4\n2 1 3 4\n3 1 2 5\n4 1 2 5\n5 3 4 1\n", "", "", "--format adjacency-list"),
        (RING, "label,one,other\nX,0,1\nY,1,0\nX,2,3\n", "", "\"one\", \"other\"…--node-column"),
        (RING, "node,score\n0,2.31\n1,1.87\n2,0.92\n", "", "measurements…--label"),
        (RING, "node,label\n1,X\n2,X\n3,Y\n4,Y\n5,Y\n", "", "off by one…--labels-offset -1"),
        (RING, "X\nX\n\nY\nY\nY\n", "", "6 rows"),
        (RING, ",seat,club\n1,2,X\n4,0,Y\n", "", "\"1\", \"seat\"…--node-column"),
        (RING, "X\nX\nY\n", "", "3 rows…two columns"),
        (RING, "0\n1\n1\n0\n0\n1\n", "", "line 1…--labels-header"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_nodes_are_the_column_that_the_graph_has() {
    let ring = |labels: &str| format!("0-1 0-4 1-2 2-3 3-4 {labels}");
    assert_read(&[
        (RING, "id,days,adult,new_id\n7313,3,no,4\n7304,1,yes,0\n", "--label adult", &ring("0=yes 4=no"), "\"new_id\""),
        (RING, "name,number,party\nAnn,3,X\nBob,1,X\nCy,0,Y\n", "", &ring("0=Y 1=X 3=X"), "\"number\""),
        (RING, "node,Class,age\n0,X,7\n1,X,7\n2,Y,8\n", "", &ring("0=X 1=X 2=Y"), "--label"),
        (RING, "label,node\n0,3\n1,4\n", "", &ring("3=0 4=1"), "-"),
        (RING, "Id,Label,modularity_class\n0,Ann,0\n1,Bo,0\n2,Ann,\n3,Cy,1\n4,Di,1\n", "", &ring("0=0 1=0 3=1 4=1"), "modularity_class"),
        (RING, "0\t0\t1\t0\t1\tX\n1\t1\t1\t0\t0\tX\n2\t0\t0\t1\t1\tY\n", "", &ring("0=X 1=X 2=Y"), "\"6\""),
        (RING, "node,score\n0,2.31\n1,1.87\n2,0.92\n", "--label score", &ring("0=2.31 1=1.87 2=0.92"), "measurements"),
        (RING, "node,label\n0,-1\n1,1\n", "", &ring("0=-1 1=1"), "-"),
        (RING, "node,label\n1,X\n5,Y\n", "", &ring("1=X 5=Y"), "--labels-offset -1"),
        (RING, "node,label\n1,X\n5,Y\n", "--labels-offset -1", &ring("0=X 4=Y"), "-"),
        ("1 2\n2 3\n", "0 X\n1 Y\n", "", "1-2 2-3 0=X 1=Y", "count from 0"),
    ]);
}

#[test]
#[rustfmt::skip]
fn labels_without_ids_go_by_row() {
    let path = "0 1\n1 2\n2 3\n";
    assert_read(&[
        (path, "1\n1\n0\n2\n", "", "0-1 1-2 2-3 0=1 1=1 2=0 3=2", "nodes 0 to 3"),
        ("1, 2\n2, 3\n", "5\n5\n6\n\n", "", "1-2 2-3 1=5 2=5 3=6", "nodes 1 to 3"),
        (path, "label\nX\n\"\"\n\nY\n", "", "0-1 1-2 2-3 0=X 3=Y", ""),
        (path, "\nX\nX\n\n", "", "0-1 1-2 2-3 1=X 2=X", ""),
        (path, "club\nMr Hi\nMr Hi\nOfficer\nOfficer\n", "", "0-1 1-2 2-3 0=Mr Hi 1=Mr Hi 2=Officer 3=Officer", "--labels-header"),
        (path, "0\nMr Hi\nMr Hi\nOfficer\nOfficer\n", "", "0-1 1-2 2-3 0=Mr Hi 1=Mr Hi 2=Officer 3=Officer", "--labels-header"),
        (path, "rank,club\n3,X\n2,X\n1,Y\n0,Y\n", "", "0-1 1-2 2-3 0=X 1=X 2=Y 3=Y", "no ids"),
        (path, "X\nY\nY\nY\n", "", "0-1 1-2 2-3 0=X 1=Y 2=Y 3=Y", ""),
        (path, "0\n1\n1\n0\n0\n", "--labels-header yes", "0-1 1-2 2-3 0=1 1=1 2=0 3=0", ""),
        (path, "height,club\n1.5,X\n1.7,X\n1.6,Y\n1.8,Y\n", "", "0-1 1-2 2-3 0=X 1=X 2=Y 3=Y", "no ids"),
    ]);
}

#[test]
#[rustfmt::skip]
fn two_kinds_of_node_are_kept_apart() {
    let ratings = "userId,movieId\n1,1\n1,2\n2,2\n";
    let apart = |labels: &str| format!("1-movieId:1 1-movieId:2 2-movieId:2 {labels}");
    assert_read(&[
        (ratings, "", "", "1-2", "--bipartite"),
        (ratings, "node,label\n1,X\n", "--bipartite", &apart("1=X"), "share ids"),
        (ratings, "movie_id,label\n1,X\n", "--bipartite", &apart("movieId:1=X"), ""),
        (ratings, "node,label\nleft:1,X\nright:2,Y\n", "--bipartite", &apart("1=X movieId:2=Y"), ""),
        ("user,item\nann,tea\n", "", "--bipartite", "ann-tea", ""),
        ("% bip\n1 1\n", "1 X\n", "", "left:1-right:1 left:1=X", ""),
    ]);
    let pairs = (1..=8).flat_map(|user| (1..=20).filter(move |film| (user + film) % 3 == 0).map(move |film| (user, film)));
    let nameless: String = pairs.map(|(user, film)| format!("{user}\t{film}\t4\n")).collect();
    assert!(try_load(nameless, "", "").unwrap().notes.concat().contains("--bipartite"));
}

#[test]
#[rustfmt::skip]
fn matrices_are_read() {
    let (star, numbered) = ("a-b a-c", "0-1 0-2 3");
    assert_read(&[
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", "", "", star, "matrix"),
        ("name;a;b;c\na;;x;x\nb;x;;\nc;x;;\n", "", "", star, "matrix"),
        (",a,b,c,\na,0,1,1,\nb,1,0,0,\nc,1,0,0,\n", "", "", star, "matrix"),
        ("a,b,c,who\n0,1,1,a\n1,0,0,b\n1,0,0,c\n", "", "", star, "matrix"),
        ("a,b,c\n0,1,1\n1,0,0\n1,0,0\n", "", "", star, "matrix"),
        ("a,0,1,1\nb,1,0,0\nc,1,0,0\n", "", "", star, "matrix"),
        ("a b c\na 0 1 1\nb 1 0 0\nc 1 0 0\n", "", "", star, "matrix"),
        (",c,b,a\na,TRUE,TRUE,NA\nb,FALSE,NA,TRUE\nc,NA,FALSE,TRUE\n", "", "", star, "matrix"),
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,1\n\"2\",1,0,0\n\"3\",1,0,0\n", "", "", "1-2 1-3", "matrix"),
        ("0 1 1 0\n1 0 0 0\n1 0 0 0\n0 0 0 0\n", "", "", numbered, "matrix"),
        ("0,1,2,3\n0,1,1,0\n1,0,0,0\n1,0,0,0\n0,0,0,0\n", "", "", numbered, "matrix"),
        (",0,1,2,3\n0,0.0,1.0,1.0,0.0\n1,1.0,0.0,0.0,0.0\n2,1.0,0.0,0.0,0.0\n3,0.0,0.0,0.0,0.0\n", "", "", numbered, "matrix"),
        (";a;b;c\na;0;2,5;1\nb;2,5;0;0\nc;1;0;0\n", "", "--weighted", "a-b:2.5 a-c:1", "matrix"),
        (",a,b,c\na,0,2,0\nb,0,0,3\nc,0,0,0\n", "", "--weighted --direction out", "a>b:2 b>c:3", "matrix"),
        (",p,q,r,s\na,1,0,0,0\nb,1,1,0,0\nc,0,0,0,1\n", "", "", "a-p b-p b-q c-s r", "3 rows and 4 columns"),
        ("1 0 0 0\n1 1 0 0\n0 0 1 1\n", "", "--bipartite", "0-right:0 1-right:0 1-right:1 2-right:2 2-right:3", "matrix"),
        ("0 1 1\n1 0 1\n1 2 0\n", "", "--source-column 1 --target-column 2", "0-1 1-2", ""),
    ]);
    assert_refused(&[
        ("1 0 0 0\n1 1 0 0\n0 0 1 1\n", "", "", "--bipartite"),
        (",a,b,c,d\na,0,1,1,0\nb,1,0,0,0\nc,1,0,0,0\n", "", "", "3 rows and 4 columns"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nRest,2,1,1\n", "", "", "\"Rest\" has no column"),
        (",a,b,c\na,0,1,1\nb,1,0,much\nc,1,0,0\n", "", "", "line 3…much"),
        (",a,b,c\na,0,-1,1\nb,1,0,0\nc,1,0,0\n", "", "--weighted", "line 2…negative"),
    ]);
}

#[test]
fn any_table_is_read_or_refused() {
    let cells =
        ["", "0", "1", "2", "a", "b", "x", "#", "\"", "(0, 1)", "[a", "a|b", "1.5", "node", "NA", "{}", "é"];
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mut below = |count: usize| random.bits() as usize % count;
        let (width, first, kinds, mark) =
            (1 + below(6), below(cells.len()), 2 + below(5), [",", " ", "\t"][below(3)]);
        let mut table = String::new();
        for _ in 0..=below(7) {
            let row: Vec<&str> = (0..width).map(|_| cells[(first + below(kinds)) % cells.len()]).collect();
            table += &(row.join(mark) + "\n");
        }
        let flags = ["", "--weighted --bipartite", "--multi-label"][below(3)];
        for loaded in [try_load(&table, "", flags), try_load("0,1\n1,a\n", &table, flags)] {
            match loaded {
                Ok(loaded) => assert_eq!(loaded.network.ids.len(), loaded.network.graph.nodes()),
                Err(error) => assert!(!error.contains(char::is_control), "{error:?}"),
            }
        }
    }
}

#[test]
fn a_cites_file_has_the_cited_paper_first() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("papers.cites");
    std::fs::write(&path, "35\t1033\n").unwrap();
    let loaded = nodekin_load::load(&path, &crate::options("--direction out"), nodekin_load::Labelled::No);
    assert_eq!(describe(&loaded.unwrap().network), "1033>35");
}
