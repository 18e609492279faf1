"""networkx and igraph read the binary's GraphML and GEXF, and find in them what its table holds."""

import igraph
import networkx as nx
import polars as pl
import pytest

IDS = ["7", "007", "<script>alert(1)</script>", '"it\'s" ]]>', "R&D", "two\nlines\tand a tab", "名前🙂"]
EDGES = [(IDS[at], IDS[(at + 1) % 7], 0.1 * (at + 1)) for at in range(7)] + [("007", "7", 1e-9)]


def read_with_igraph(path):
    graph = igraph.Graph.Read_GraphML(str(path))
    # igraph leaves libxml2's `&#38;` for an ampersand in any XML attribute, and so in ids and keys' names.
    ids = [node.replace("&#38;", "&") for node in graph.vs["id"]]
    copy = nx.DiGraph() if graph.is_directed() else nx.Graph()
    for node, vertex in zip(ids, graph.vs, strict=True):
        # It also has "" or NaN where a node has no value.
        given = {name: value for name, value in vertex.attributes().items() if value == value != ""}
        copy.add_node(node, **{name: value for name, value in given.items() if name != "id"})
    copy.add_edges_from((ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es)
    assert copy.number_of_edges() == graph.ecount()
    return copy


@pytest.fixture(
    params=[("graphml", nx.read_graphml), ("gexf", nx.read_gexf), ("graphml", read_with_igraph)],
    ids=["networkx-graphml", "networkx-gexf", "igraph-graphml"],
)
def exported(request, binary, tmp_path):
    ending, read = request.param

    def run(*arguments):
        binary("classify", *arguments, "-o", tmp_path / f"out.{ending}")
        graph = read(tmp_path / f"out.{ending}")
        assert not graph.is_multigraph()
        return graph

    return run


@pytest.fixture
def inputs(tmp_path):
    def write(edges=EDGES, labels=(("7", "<a>"), ("R&D", "b c"), ("名前🙂", "z"), ("alone", None))):
        pl.DataFrame(edges, ["source", "target", "weight"], orient="row").write_csv(tmp_path / "edges.csv")
        pl.DataFrame(list(labels), ["node", "label"], orient="row").write_csv(tmp_path / "labels.csv")
        return tmp_path / "edges.csv", "--labels", tmp_path / "labels.csv"

    return write


def present(attributes):
    return {name: value for name, value in attributes.items() if value is not None}


def test_one_label_a_node(exported, classified, inputs):
    arguments = (*inputs(), "--scores")
    graph, expected = exported(*arguments), {}
    for row in classified(*arguments).to_dicts():
        node, label = row.pop("node"), row.pop("label")
        expected[node] = present(row | {"label": node, "prediction": label, "p": row.get(f"p_{label}")})
    assert dict(graph.nodes(data=True)) == expected
    assert graph.nodes["alone"]["status"] == "no_evidence"
    assert not graph.is_directed()
    assert set(map(frozenset, graph.edges)) == {frozenset(edge[:2]) for edge in EDGES}
    assert not nx.get_edge_attributes(graph, "weight")


def test_directions_and_weights(exported, inputs):
    graph = exported(*inputs(), "--weighted", "--direction=out")
    assert graph.is_directed()
    assert sorted(graph.edges(data="weight")) == sorted(EDGES)


def test_names_are_what_gephi_shows(exported, data):
    graph = exported(data / "polbooks.gml", "--label=value", "--index=cn")
    books = nx.read_gml(data / "polbooks.gml", label="id")
    assert (len(graph), graph.number_of_edges()) == (105, 441)
    for node, book in books.nodes(data=True):
        read = graph.nodes[str(node)]
        assert (read["label"], read["prediction"], read["status"]) == (book["label"], book["value"], "known")


def test_several_labels_a_node(exported, classified, inputs):
    labels = [("7", "jazz|folk"), ("R&D", "folk"), ("名前🙂", "jazz|pop"), ("alone", None)]
    arguments = (*inputs(labels=labels), "--multi-label")
    graph, expected = exported(*arguments), {}
    for row in classified(*arguments).to_dicts():
        node, labels = row.pop("node"), row.pop("labels")
        expected[node] = present(row | {"label": node, "prediction": "|".join(labels) or None})
    assert dict(graph.nodes(data=True)) == expected
    assert graph.nodes["7"]["prediction"] == "folk|jazz"


@pytest.mark.parametrize("flags", [[], ["--scores"], ["--multi-label"]])
def test_the_likeliest_classes(exported, classified, inputs, flags):
    arguments = (*inputs(), "--index=rwr", "--top=2", *flags)
    graph, expected = exported(*arguments), {}
    for row in classified(*arguments).to_dicts():
        prefix = "" if row["rank"] == 1 else "rank2_"
        values = present({"prediction": row["label"], "p": row["p"], "score": row.get("score")})
        attributes = expected.setdefault(row["node"], {"label": row["node"], "status": row["status"]})
        attributes.update({prefix + name: value for name, value in values.items()})
    assert dict(graph.nodes(data=True)) == expected
    assert "rank2_p" in graph.nodes["007"]


def test_two_kinds_of_node_stay_apart(exported, inputs):
    graph = exported(*inputs([(1, 1, 1), (2, 1, 1), (3, 2, 1)], [(1, "a"), (3, "b")]), "--bipartite")
    assert sorted(map(sorted, graph.edges)) == [["1", "target:1"], ["2", "target:1"], ["3", "target:2"]]


def test_a_control_character_leaves_the_file_readable(exported, inputs):
    graph = exported(*inputs([("a\x01b", "ab", 1), ("ab", "c", 1)], [("ab", "x\x1by"), ("c", "z")]))
    assert set(graph) == {r"a\u{1}b", "ab", "c"}
    assert graph.nodes["ab"]["prediction"] == r"x\u{1b}y"
