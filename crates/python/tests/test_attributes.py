"""Every way of giving attributes gives what the binary gives for a file."""

import igraph
import networkx as nx
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import sparse

import nodekin

KNOWN = {node: "ab"[node > 16] for node in range(0, 34, 3)}
NUMBERS = np.random.default_rng(0).normal(size=(34, 3)).round(2) + (np.arange(34) > 16)[:, None]
TABLE = pl.DataFrame({"node": range(34), "age": NUMBERS[:, 0], "town": ["x", "y", "z", None] * 8 + ["x"] * 2})
COSINE = {"index": "cosine", "scores": True}


@pytest.fixture
def expected(karate, classified, tmp_path):
    nx.write_edgelist(karate, tmp_path / "edges.txt", data=False)
    pl.DataFrame({"node": KNOWN.keys(), "label": KNOWN.values()}).write_csv(tmp_path / "labels.csv")
    TABLE.write_csv(tmp_path / "nodes.csv")
    np.save(tmp_path / "dense.npy", NUMBERS)
    sparse.save_npz(tmp_path / "sparse.npz", sparse.csr_array(NUMBERS > 1))
    files = [tmp_path / "edges.txt", "--labels", tmp_path / "labels.csv", "--index=cosine", "--scores"]
    return lambda name, *flags: classified(*files, "--attributes", tmp_path / name, *flags)


def test_tables(karate, expected, tmp_path):
    wanted, by_node = expected("nodes.csv"), TABLE.to_pandas().set_index("node")
    mapping = {row.pop("node"): row for row in TABLE.to_dicts()}
    for given in (
        tmp_path / "nodes.csv",
        TABLE,
        TABLE.to_arrow(),
        by_node,
        by_node.reset_index(drop=True),
        mapping,
    ):
        assert_frame_equal(nodekin.classify(karate, KNOWN, attributes=given, **COSINE), wanted)
    found = nodekin.classify(karate, KNOWN, attributes=TABLE, attribute_columns=["town"], **COSINE)
    assert_frame_equal(found, expected("nodes.csv", "--attribute-columns=town"))


def test_matrices(karate, expected, tmp_path):
    for given in (NUMBERS, np.asfortranarray(NUMBERS), NUMBERS.tolist()):
        assert_frame_equal(nodekin.classify(karate, KNOWN, attributes=given, **COSINE), expected("dense.npy"))
    found = nodekin.classify(karate, KNOWN, attributes=[TABLE, sparse.coo_array(NUMBERS > 1)], **COSINE)
    assert_frame_equal(found, expected("nodes.csv", "--attributes", tmp_path / "sparse.npz"))


def test_rows_follow_the_graphs_order_as_labels_do(karate, expected):
    backwards = nx.Graph()
    backwards.add_nodes_from(range(33, -1, -1))
    backwards.add_edges_from(karate.edges)
    with pytest.warns(nodekin.NodekinWarning, match="graph's order"):
        found = nodekin.classify(backwards, KNOWN, attributes=NUMBERS[::-1], **COSINE)
    assert_frame_equal(found, expected("dense.npy"))


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_a_graphs_own_attributes_but_never_its_labels(convert, karate, expected):
    graph = nx.Graph(karate.edges)
    nx.set_node_attributes(graph, {row.pop("node"): row for row in TABLE.to_dicts()})
    nx.set_node_attributes(graph, KNOWN, "side")
    ordered = nx.empty_graph(34)
    ordered.update(graph)
    found = nodekin.classify(convert(ordered), "side", attribute_columns="all", **COSINE)
    assert_frame_equal(found, expected("nodes.csv"))
    nx.set_node_attributes(ordered, dict(enumerate(NUMBERS)), "x")
    found = nodekin.classify(convert(ordered), "side", attribute_columns="x", **COSINE)
    assert_frame_equal(found, expected("dense.npy"))
    with pytest.raises(ValueError, match="beside the labels the nodes have"):
        nodekin.classify(convert(ordered), "side", attribute_columns="age,side")


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        (NUMBERS[:5], ValueError, "5 rows of attributes for 34 nodes"),
        (np.full((34, 2), "x"), ValueError, "give a table"),
        (7, TypeError, "not int"),
    ],
)
def test_bad_attributes_are_refused(given, error, message, karate):
    with pytest.raises(error, match=message):
        nodekin.classify(karate, KNOWN, attributes=given)


def test_a_graphs_attribute_in_place_of_a_path_has_its_remedy(karate):
    with pytest.raises(ValueError, match="give attribute_columns"):
        nodekin.classify(karate, KNOWN, attributes=["club"])
