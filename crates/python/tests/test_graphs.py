"""Every kind of graph gives what the binary gives for the same edges in a file."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import sparse

import nodekin

LEADERS = {0: "a", 33: "b", 5: "c"}


def table(graph):
    return pl.DataFrame(list(graph.edges(data="weight")), ["source", "target", "weight"], orient="row")


def matrix(graph):
    return nx.to_scipy_sparse_array(graph, nodelist=sorted(graph))


KINDS = {
    "networkx": lambda graph: graph,
    "multigraph": lambda graph: (nx.MultiDiGraph if graph.is_directed() else nx.MultiGraph)(graph),
    "igraph": igraph.Graph.from_networkx,
    "csr_array": matrix,
    "coo_matrix": lambda graph: sparse.coo_matrix(matrix(graph), dtype=np.float32),
    "csc_array": lambda graph: matrix(graph).tocsc(),
    "pandas": nx.to_pandas_edgelist,
    "pandas of text": lambda graph: nx.to_pandas_edgelist(graph).astype({"source": str, "target": str}),
    "pandas of floats": lambda graph: nx.to_pandas_edgelist(graph).astype(float),
    "pandas of categories": lambda graph: nx.to_pandas_edgelist(graph).astype({"source": "category"}),
    "dense": lambda graph: matrix(graph).toarray(),
    "triples": lambda graph: list(graph.edges(data="weight")),
    "edge view": lambda graph: graph.edges(data=True),
    "array of triples": lambda graph: np.array(list(graph.edges(data="weight"))),
    "arrow": lambda graph: table(graph).to_arrow(),
    "polars": table,
    "polars of bytes": lambda graph: table(graph).cast(pl.UInt8),
    "polars of two types": lambda graph: table(graph).cast({"source": pl.Float32}),
    "polars in chunks": lambda graph: pl.concat([table(graph)[:9], table(graph)[9:]], rechunk=False).lazy(),
    "polars of categories": lambda graph: table(graph).with_columns(
        pl.col("source", "target").cast(pl.String).cast(pl.Categorical)
    ),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{}, {"weighted": True}, {"weighted": True, "direction": "in"}], ids=str)
def test_a_graph_in_memory_is_classified_as_its_file_is(kind, options, karate, classified, tmp_path):
    graph = karate
    if "direction" in options:
        graph = nx.create_empty_copy(karate).to_directed()
        graph.add_edges_from(
            (a, b, data) if (a + b) % 3 else (b, a, data) for a, b, data in karate.edges.data()
        )
    table(graph).write_csv(tmp_path / "edges.csv")
    pl.DataFrame({"node": LEADERS.keys(), "label": LEADERS.values()}).write_csv(tmp_path / "labels.csv")
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()]
    files = [tmp_path / "edges.csv", "--labels", tmp_path / "labels.csv"]
    expected = classified(*files, "--index", "katz:beta=0.01", "--scores", *flags)

    found = nodekin.classify(KINDS[kind](graph), LEADERS, index="katz:beta=0.01", scores=True, **options)
    assert_frame_equal(found, expected, check_exact=True)


def test_stored_zeros_are_no_edges_and_repeated_entries_add_up():
    indices, indptr = np.array([2, 1, 1, 0, 0], np.int64), np.array([0, 3, 4, 5], np.int64)
    untidy = sparse.csr_array(([0.0, 1.0, 2.0, 3.0, 0.0], indices, indptr))
    assert nodekin.stats(untidy)["edges"] == 1
    assert nodekin.similar(untidy, 0, index="rn", weighted=True)["similarity"].to_list() == [3.0]
    assert untidy.nnz == 5


def test_a_matrix_of_several_chunks_loses_no_edge():
    upper = sparse.triu(sparse.random_array((4000, 4000), density=0.08, rng=1), k=1)
    counts = nodekin.stats(upper + upper.T)
    assert (counts["edges"], counts["duplicate_edges_merged"]) == (upper.nnz, 0)
    edges = pl.DataFrame({"source": upper.row, "target": upper.col, "weight": upper.data})
    alike = [nodekin.similar(graph, 3999, index="rn", weighted=True) for graph in (edges, upper + upper.T)]
    assert_frame_equal(*alike, check_exact=True)


@pytest.mark.parametrize("graph", [nx.empty_graph(3), igraph.Graph(3), sparse.csr_array((3, 3))])
def test_nodes_without_edges_are_kept(graph):
    assert nodekin.classify(graph, {0: "a", 1: "b"}, index="cn")["status"].to_list()[2] == "no_evidence"


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame])
@pytest.mark.parametrize("far", [-5, 2**53 + 1])
def test_integer_ids_may_be_negative_or_large(frame, far):
    edges = frame({"source": [far, 0], "target": [0, 1]})
    assert nodekin.similar(edges, 1, index="cn")["node"].to_list() == [str(far)]


def test_igraph_vertices_go_by_their_names_or_their_indices():
    graph = igraph.Graph.TupleList([("x", "y"), ("y", "z")])
    assert nodekin.similar(graph, "x", index="cn")["node"].to_list() == ["z"]
    graph.vs["name"] = ["x", "x", "z"]
    with pytest.raises(ValueError, match="nodes_by='id'"):
        nodekin.stats(graph)
    assert nodekin.similar(graph, 0, index="cn", nodes_by="id")["node"].to_list() == ["2"]


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame])
def test_columns_are_named_or_numbered(frame):
    edges = frame({"year": [7, 8], "payer": ["x", "y"], "payee": ["y", "z"], "sum": [2, 3]})
    ends = {"source_column": "payer", "target_column": 3, "weighted": True}
    with pytest.raises(ValueError, match="absent"):
        nodekin.stats(edges, weight_column="absent", **ends)
    assert nodekin.similar(edges, "x", index="cn", weight_column="sum", **ends).row(0) == (
        "z",
        None,
        None,
        6.0,
    )


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph([(1, "1")]), "1 and '1' are the same as text"),
        (nx.Graph([(1, float("nan"))]), "None or NaN"),
        (nx.Graph([(1, 2, {"weight": "heavy"})]), "'heavy' is not a number"),
        (nx.Graph([(1, 2, {"weight": -1})]), "-1 is negative"),
        (nx.Graph(), "the graph is empty"),
        (pl.DataFrame({"source": [1, None], "target": [2, 3]}), 'row 2 has no id in the column "source"'),
        (pl.DataFrame({"source": [1.0, float("nan")], "target": [2, 3]}), "row 2 has no id"),
        (pl.DataFrame({"source": [[1]], "target": [2]}), "row 1 has a list"),
        (pl.DataFrame({"source": [1], "target": [2], "weight": [None]}), "the weight is empty"),
        (pl.DataFrame({"source": [1], "target": [2], "weight": ["heavy"]}), '"heavy" is not a number'),
        (pl.DataFrame(schema={"source": pl.String, "target": pl.String}), "there are no edges"),
        (pd.DataFrame({"source": [np.nan, 3], "target": [1, 2]}), "row 1 has no id"),
        (pd.DataFrame({"source": [], "target": []}), "there are no edges"),
        (pd.DataFrame({"source": [1]}), "needs two columns"),
        (sparse.csr_array((2, 3)), "is square"),
        (sparse.csr_array([[0, 1j], [1j, 0]]), "real numbers"),
        (sparse.csr_array([[0, np.nan], [np.nan, 0]]), "not finite"),
    ],
)
def test_a_bad_graph_is_refused(graph, message):
    with pytest.raises(ValueError, match=message):
        nodekin.stats(graph, weighted=True)


def test_weights_may_be_called_value():
    graph = nx.Graph([(1, 2, {"value": 3})])
    for given in (graph, igraph.Graph.from_networkx(graph, "name")):
        assert nodekin.similar(given, 1, index="rn", weighted=True)["similarity"].to_list() == [3.0]


def test_a_missing_weight_is_1():
    graph = igraph.Graph([(0, 1), (0, 2), (0, 3)], edge_attrs={"weight": [3, float("nan"), None]})
    with pytest.warns(nodekin.NodekinWarning, match="no weight for 2 of the edges"):
        assert nodekin.similar(graph, 0, index="rn", weighted=True)["similarity"].to_list() == [3.0, 1.0, 1.0]
