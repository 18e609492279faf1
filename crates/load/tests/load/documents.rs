//! The graph formats, in the corners of their specifications and as their writers bend them.

use crate::{assert_read, assert_refused, describe, try_load};

#[test]
#[rustfmt::skip]
fn gml() {
    assert_read(&[
        ("# note\nVersion 1 graph[edge[source 1 target -2 value 3]node[id 1]node[id -2]directed 1]", "", "--weighted --direction out", "1>-2:3", "-"),
        ("graph [ node [ id A k \"Zo&#235; &amp; &eacute;&x\" ] node [ id \"B C\" k NAN ] edge [ source A target \"B C\" ] ]", "", "--label k", "A-B C A=Zoë & é&x", "-"),
        ("graph [\nnode [ id 1 k \"a \\\"b\\\" [c]\" ]\nnode [ id 2 k \"C:\\\"\n]\nedge [ source 1 target 2 ] ]", "", "--label k", "1-2 1=a \"b\" [c] 2=C:\\", "-"),
        ("graph [ node [ id 1 graphics [ id 7 a [ b 1 ] ] ] node [ id 2 ] edge [ source 1 target 2 cost 4 ] ]", "", "--weighted --direction in", "1>2:4 2>1:4", "\"cost\""),
        ("graph [ node [ id 1 ] ] graph [ node [ id 2 ] ]", "", "", "1", "more than one graph"),
        ("graph [ node [ id 1 label \"x\" ] node [ label \"a\" ] node [ label \"1\" ] ]", "", "", "1 a node 3", ""),
        ("graph [ node [ id 1 k \"&frac12;&nbsp;&micro;m &iquest;&Agrave;&yuml;\" ] ]", "", "--label k", "1=½\u{A0}µm ¿Àÿ", ""),
    ]);
    assert_refused(&[
        ("graph [ node [ id 1 ]\nedge [ source 1 tar", "", "", "line 2…cut off"),
        ("Creator \"me\"\ngra", "", "", "cut off"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 9 ] ]", "", "", "line 2…\"9\"…not declared"),
        ("graph [ node [ id 1 k \"X\" ]\nnode [ id 1 k \"Y\" ] ]", "", "--label k", "line 2…two labels"),
        ("graph [ ]", "", "", "empty"),
    ]);
}

#[test]
#[rustfmt::skip]
fn graphml() {
    let file = |body: &str| format!(r#"<?xml version="1.0"?><graphml xmlns:y="y">
        <key id="k" for="node" attr.name="kind" attr.type="string"><default>X</default></key>
        <key id="b" for="node" attr.name="ok" attr.type="boolean"/><key id="n" for="node" attr.name="num" attr.type="double"/>
        <key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
        <graph edgedefault="undirected">{body}</graph></graphml>"#);
    let nested = file(r#"<node id="a"><graph><node id="a::b"><data key="k">R &amp; <![CDATA[<D>]]></data></node></graph><data key="k"/></node>
        <node id="c"/><edge source="a" target="c" directed="true"><data key="w"> 3 </data></edge><edge source="c" target="a::b"/>"#);
    let typed = file(r#"<node id="a"><data key="b">True</data><data key="n">NaN</data></node><node id="b"><data key="b">0</data><data key="n">1</data></node>"#);
    assert_read(&[
        (&nested, "", "--label kind --weighted --direction out", "a>c:3 a::b>c:2 c>a::b:2 a::b=R & <D> c=X", "1 undirected edge"),
        (&typed, "", "--label ok", "a=true b=false", "no edges"),
        (&typed, "", "--label num", "a b=1", ""),
    ]);
    let shared_ids = r#"<graphml><key id="d0" for="node" attr.name="kind"/><key id="d0" for="edge" attr.name="weight" attr.type="double"/>
        <graph><node id="a"><data key="d0">X</data></node><node id="b"/><node id="c"/><edge source="a" target="b"><data key="d0">0x1.8p+1</data></edge>
        <edge source="b" target="c"><data key="d0">NaN</data></edge></graph></graphml>"#;
    assert_read(&[(shared_ids, "", "--label kind --weighted", "a-b:3 b-c:1 a=X", "no weight for 1 edge")]);
    let entities = r#"<!DOCTYPE graphml [<!ENTITY e SYSTEM "other.txt">]><graphml><graph><node id="a"><data key="k">&e;</data></node></graph></graphml>"#;
    assert_refused(&[
        (entities, "", "", "entity \"e\""),
        (&entities.replace("id=\"a\"", "id=\"&e;\""), "", "", "XML"),
        (&file("<hyperedge/>"), "", "", "line 5…hyperedges"),
        (&file("<node id=\"a\"/><edge source=\"a\"/>"), "", "", "no target"),
        ("<graphml><graph><node id=\"a\"/>", "", "", "cut off"),
    ]);
    let latin = b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xB3'/></graph></graphml>";
    assert_eq!(describe(&try_load(latin, "", "").unwrap().network), "ł");
}

#[test]
#[rustfmt::skip]
fn gexf() {
    let file = r#"<gexf><graph defaultedgetype="directed">
        <attributes class="node"><attribute id="0" title="kind" type="string"><default>X</default></attribute>
          <attribute id="1" title="tags" type="liststring"/></attributes>
        <attributes class="edge"><attribute id="0" title="cost" type="float"/></attributes>
        <nodes><node id="a" label="Ann"><attvalues><attvalue for="0" value="Y"/><attvalue for="1" value="[p]"/></attvalues>
          <nodes><node id="b"/></nodes></node><node id="c"/></nodes>
        <edges><edge source="a" target="b" weight="2"><attvalues><attvalue for="0" value="7"/></attvalues></edge>
          <edge source="b" target="c" type="mutual"/></edges></graph></gexf>"#;
    assert_read(&[
        (file, "", "--weighted --direction out", "a>b:2 b>c:1 c>b:1 a=Y b=X c=X", "\"kind\""),
        (file, "", "--weighted --weight-column cost", "a-b:7 b-c:1 a=Y b=X c=X", "direction of 1 edge"),
    ]);
    let changing = r#"<gexf><graph><attributes class="edge"><attribute id="weight" title="Weight"/></attributes>
        <nodes><node id="0" label="0"/><node id="1" label="1"/><node id="2" label="0"/><node id="3" label="1"/></nodes>
        <edges><edge source="0" target="1" weight="9"><attvalues><attvalue for="weight" value="6" end="1"/><attvalue for="weight" value="0" start="2"/></attvalues></edge>
        <edge source="2" target="3" weight="2"/></edges></graph></gexf>"#;
    assert_read(&[
        (changing, "", "--weighted --label label", "0-1:3 2-3:2 0=0 1=1 2=0 3=1", "-"),
        (&changing.replace(r#""3" label="1""#, r#""3" label="3""#), "", "--label label", "0-1 2-3 2=0", ""),
    ]);
    assert_refused(&[(file, "", "--label tags", "line 5…list")]);
}

#[test]
#[rustfmt::skip]
fn pajek() {
    assert_read(&[
        ("*Vertices 4\n*Arcs\n1 2 3 c Red\n*Edges :2 \"kin\"\n2 3\n", "", "--weighted --direction out", "1>2:3 2>3:1 3>2:1 4", ""),
        ("*vertices 3\n1 \"Ann Lee\" 0.1 0.2 ellipse club A\n2 bob 0 0 box club B\n3 7\n*edgeslist\n1 2 3\n", "", "--label club", "7-Ann Lee Ann Lee-bob Ann Lee=A bob=B", "-"),
        ("*Vertices 2\n1 \"x\"\n2 \"x\"\n*Edges\n1 2\n", "", "--label name", "1-2 1=x 2=x", "-"),
        ("*Vertices 2\n1 \"2\"\n*Edges\n1 2\n", "", "", "1-2", "-"),
        ("*Vertices 3\n*Matrix\n0 2 0\n2 0 1\n0 1 0\n", "", "--weighted", "1-2:2 2-3:1", "-"),
        ("*Vertices 3 1\n*Matrix\n1 1\n", "", "", "1-2 1-3", "-"),
        ("*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition side\n*Vertices 2\n5\n9999998\n", "", "--label side", "1-2 1=5", "-"),
        ("*Partition side\n*Vertices 2\n5\n6\n*Network n\n*Vertices 2\n2 'b'\n1 'a'\n*Edges\n1 2\n", "", "--label side", "a-b a=5 b=6", "-"),
        ("*Vertices 3\n*Arcs\n1 -2 4\n*Arcslist\n-2 -3\n", "", "--weighted --direction out", "1>2:4 2>3:1", ""),
        ("*Vertices 2\n1 a 0.1 0.1 ic Red [1-3, 7-*]\n2 b box ic Blue [2]\n*Edges\n1 2 [1-2]\n", "", "--weighted --label ic", "a-b:1 a=Red b=Blue", ""),
        ("# Infomap\n*Vertices 2\n# id name\n*Links\n1 2 3\n", "", "--weighted", "1-2:3", "-"),
        ("*Vertices 3\n*Edges\n1 2\n", "*Vertices 3\n7\n9999998\n8\n", "", "1-2 1=7 3=8", ""),
    ]);
    assert_refused(&[
        ("*Vertices 2\n*Edges\n1 3\n", "", "", "line 3…\"3\"…1 to 2"),
        ("*Vertices 2\n*Edges\n1", "", "", "line 3…one end"),
        ("*Vertices 2\n1 \"a\"\n", "", "", "ends before"),
        ("*Vertices 2\n*Matrix\n0 1\n", "", "", "2 values, not 4"),
        ("*Vertices 2\n*Edges\n*Partition p\n*Vertices 2\n1\n", "", "", "1 value, not 2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn matrix_market() {
    let file = |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n% remark\n\n{body}");
    assert_read(&[
        (&file("coordinate real symmetric", "4 4 2\n2 1 2.5\n3 3 1\n"), "", "--weighted", "1-2:2.5 3 4", "1 self-loop"),
        (&file("coordinate real symmetric", "2 2 1\n2 1 2.5\n"), "", "--weighted --direction out", "1>2:2.5 2>1:2.5", "both ways"),
        (&file("coordinate real symmetric", "2 2 2\n2 1 2.5\n1 2 2.5\n"), "", "--weighted", "1-2:2.5", "-"),
        (&file("coordinate real general", "2 2 2\n2 1 2.5\n1 2 2.5\n"), "", "--weighted", "1-2:2.5", "-"),
        (&file("coordinate real general", "2 2 2\n2 1 2.5\n1 2 1D0\n"), "", "--weighted", "1-2:3.5", "direction"),
        (&file("coordinate integer general", "3 3 2\n1 2 -4\n2 3 0\n"), "", "--direction out", "1>2 3", "--weighted"),
        (&file("array real symmetric", "3 3\n0\n2\n0\n0\n1\n0\n"), "", "--weighted", "1-2:2 2-3:1", "-"),
        (&file("array real general", "2 2\n0\n5\n0\n0\n"), "", "--weighted --direction out", "2>1:5", "-"),
        (&file("coordinate real general", "2 3 2\n1 3 4\n1 1 2\n"), "", "--weighted --bipartite", "1-right:1:2 1-right:3:4 2 right:2", "two kinds"),
    ]);
    assert_refused(&[
        (&file("coordinate pattern general", "3 3 2\n1 2\n"), "", "", "line 4…promises 2"),
        (&file("coordinate pattern general", "3 3 4\n1 2\n0 2\n1 3\n2 3\n3 1\n"), "", "", "line 6…\"0 2\""),
        (&file("coordinate pattern general", "3 4 1\n1 2\n"), "", "", "3 × 4"),
        (&file("coordinate complex general", "2 2 1\n1 2 1 1\n"), "", "", "not an adjacency matrix"),
    ]);
}

#[test]
#[rustfmt::skip]
fn json() {
    assert_read(&[
        (r#"{"edges": [{"source": 18446744073709551617, "target": "b\u00e9", "weight": 2}], "directed": true,
            "nodes": [{"id": 18446744073709551617, "k": NaN}, {"id": "bé", "k": true}]}"#, "", "--label k --weighted --direction out", "18446744073709551617>bé:2 bé=true", "-"),
        (r#"{"nodes": [{"name": "ann"}, {"name": "bob"}], "links": [{"source": 0, "target": 1}]}"#, "", "", "ann-bob", "-"),
        (r#"{"nodes": [{"name": "ann"}, {"name": "bob"}], "links": [{"source": "ann", "target": "bob"}]}"#, "", "", "ann-bob", "-"),
        (r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}"#, "", "", "a-b", "-"),
        (r#"{"nodes": [{"id": 1}, {"id": 0}, {"id": 2}], "links": [{"source": 0, "target": 2.0}]}"#, "", "", "0-2 1", "-"),
        (r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": {"id": "a"}, "target": {"id": "b"}}]}"#, "", "", "a-b", "-"),
        (r#"{"nodes": [{"id": [0, 1]}, {"id": [1, 1]}], "links": [{"source": [0,1], "target": [1,1]}]}"#, "", "", "(0, 1)-(1, 1)", "-"),
        (r#"{"options": {"type": "mixed"}, "nodes": [{"key": "a", "attributes": {"id": 5, "k": "X"}}, {"key": "b"}],
            "edges": [{"source": "a", "target": "b", "undirected": true, "attributes": {"weight": 3}}]}"#, "", "--label k --weighted --direction in", "a>b:3 b>a:3 a=X", "both ways"),
        (r#"{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}"#, "", "", "a-b", "-"),
        (r#"[{"from": "a", "to": "b"}, ["b", "c"]]"#, "", "", "a-b b-c", "-"),
        (r#"{"elements": {"nodes": [{"data": {"key": "b", "id": "a"}}, {"data": {"key": "a", "id": "b"}}], "edges": []}}"#, "", "--label key", "a=b b=a", ""),
        (r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 0, "target": 2}]}"#, "", "", "1-3 2", "places"),
        (r#"{"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b", "source": "mail"}]}"#, "", "", "a-b", "-"),
        (r#"{"nodes": [["a", {"k": "X"}], ["b", {}]], "edges": [["a", "b", {"weight": 2}]]}"#, "", "--weighted --label k", "a-b:2 a=X", "-"),
        (r#"{"nodes": [{"id": "a", "in": {"k": "X"}}, {"id": "b"}], "edges": [{"w": 2, "src": "a", "dst": "b"}]}"#, "", "--weighted --label in.k", "a-b:2 a=X", ""),
        (r#"{"graphs": [{"directed": true, "nodes": {"a": {}, "b": {}}, "edges": [{"source": "b", "target": "a"}]}]}"#, "", "--direction out", "b>a", "-"),
        (r#"{"directed": false, "nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b", "weight": 2}], [{"id": "a", "weight": 2}]]}"#, "", "--weighted", "a-b:2", "-"),
        (r#"{"a": ["b", "c"], "b": ["a"], "d": []}"#, "", "--direction out", "a>b a>c b>a d", "-"),
        (r#"{"a": {"b": {"weight": 2}}, "b": {"a": 2}}"#, "", "--weighted", "a-b:2", "-"),
    ]);
    assert_refused(&[
        ("{\"nodes\": [],\n\"links\": [", "", "", "line 2…cut off"),
        (r#"{"a": "X"}"#, "", "", "node-link"),
        ("{\"nodes\": [{\"id\": 1}],\n\"links\": [{\"source\": 1, \"target\": 2}]}", "", "", "line 2…\"2\""),
        (r#"{"links": [{"source": 1, "target": 2, "weight": Infinity}]}"#, "", "--weighted", "not finite"),
        (r#"{"links": [{"source": 1, "target": 2, "weight": NaN}]}"#, "", "--weighted", "not a number"),
    ]);
}

#[test]
#[rustfmt::skip]
fn json_tables() {
    for edges in [
        r#"[{"from": "a", "to": "b", "source": "mail", "weight": 2}, {"weight": 3, "to": "c", "from": "b", "source": "call"}]"#,
        "{\"source\": \"a\", \"target\": \"b\", \"weight\": 2}\n\n{\"source\": \"b\", \"target\": \"c\", \"weight\": 3.0, \"x\": null}\n",
        "[\"a\", \"b\", 2]\n[\"b\", \"c\", 3]\n",
        r#"{"source": {"0": "a", "1": "b"}, "target": {"0": "b", "1": "c"}, "weight": {"0": 2, "1": 3}}"#,
        r#"{"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 3]}"#,
        r#"{"columns": ["source", "target", "weight"], "index": [0, 1], "data": [["a", "b", 2], ["b", "c", 3]]}"#,
        r#"{"count": 2, "results": [{"gene1": "a", "gene2": "b", "weight": 2}, {"gene1": "b", "gene2": "c", "weight": 3}]}"#,
        r#"{"type": "node", "id": "a"} {"type": "node", "id": "b"} {"type": "node", "id": "c"}
           {"type": "relationship", "id": "0", "start": {"id": "a"}, "end": {"id": "b"}, "properties": {"weight": 2}}
           {"type": "relationship", "id": "1", "start": {"id": "b"}, "end": {"id": "c"}, "properties": {"weight": 3}}"#,
    ] {
        assert_read(&[(edges, "", "--weighted", "a-b:2 b-c:3", "")]);
    }
    for labels in [
        r#"{"a": "X", "b": null, "c": "Y"}"#,
        r#"{"a": {"label": "X"}, "c": {"label": "Y"}}"#,
        r#"{"label": {"a": "X", "c": "Y"}}"#,
        r#"[["a", "X"], ["c", "Y"]]"#,
        "{\"label\": \"X\", \"who\": \"a\"}\n{\"who\": \"c\", \"label\": \"Y\"}\n",
    ] {
        assert_read(&[("source,target\na,b\nb,c\n", labels, "", "a-b b-c a=X c=Y", "")]);
    }
    assert_read(&[(r#"[{"src": 1, "dst": 2, "weight": 3}, {"src": 2, "dst": 3}]"#, "", "--weighted", "1-2:3 2-3:1", "no weight for 1 edge")]);
    assert_refused(&[("{\"source\": 1, \"target\": 2}\n{\"target\": 3}", "", "", "line 2…no source")]);
    assert_refused(&[("{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"tar", "", "", "line 2…cut off")]);
}
