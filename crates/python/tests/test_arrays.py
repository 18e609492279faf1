"""Graphs as scikit-network and PyG hold them."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import sparse

import nodekin


class Tensor:
    """What nodekin uses of PyTorch's."""

    def __init__(self, values):
        self.values, self.shape = np.asarray(values), np.shape(values)

    def detach(self):
        return self

    def cpu(self):
        return self

    def numpy(self):
        return self.values

    def __array__(self, dtype=None, copy=None):
        raise RuntimeError("it requires grad")


@pytest.fixture
def pyg(karate):
    sides = np.array([club == "Officer" for _, club in karate.nodes(data="club")], int)
    features = np.random.default_rng(0).normal(sides[:, None], size=(34, 3))
    return SimpleNamespace(
        edge_index=Tensor(np.array(karate.to_directed().edges).T),
        x=Tensor(features),
        y=Tensor(sides),
        train_mask=Tensor(np.arange(34) % 3 == 0),
    )


def test_an_object_like_pygs_brings_its_features_and_only_its_training_labels(pyg, karate):
    known = {node: int(pyg.y.values[node]) for node in range(0, 34, 3)}
    assert_frame_equal(nodekin.classify(pyg), nodekin.classify(karate, known, attributes=pyg.x.values))
    assert_frame_equal(nodekin.classify(pyg, attributes=False), nodekin.classify(karate, known))
    assert nodekin.stats(pyg)["labelled"] == 34
    model = nodekin.Classifier().fit(pyg)
    assert model.score(Tensor(~pyg.train_mask.values).values, pyg.y.values[~pyg.train_mask.values]) > 0.8


def test_an_edge_index_keeps_its_isolated_nodes_and_its_weights():
    data = SimpleNamespace(edge_index=np.array([[0, 1], [1, 0]]), edge_weight=np.array([3, 3]), num_nodes=4)
    assert nodekin.stats(data)["nodes"] == 4
    assert nodekin.similar(data, 0, index="rn", weighted=True)["similarity"].to_list() == [3.0]
    bare = np.array([[0, 1, 3], [1, 3, 4]])
    assert nodekin.Classifier("rn").fit_predict(bare, [7, None, None, None, 8]).tolist() == [7, 7, None, 8, 8]


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array, sparse.coo_matrix])
def test_a_biadjacency_matrix_is_its_table_of_edges(kind, classified, tmp_path):
    ratings = np.array([[2, 0, 1, 0], [1, 0, 0, 0], [0, 3, 1, 1], [0, 1, 0, 5], [0, 0, 0, 1]])
    rows, columns = ratings.nonzero()
    edges = pl.DataFrame({"left": rows, "right": columns, "weight": ratings[rows, columns]})
    edges.write_csv(tmp_path / "edges.csv")
    (tmp_path / "labels.csv").write_text("node,label\n0,a\n3,b\n")
    flags = ["--labels", tmp_path / "labels.csv", "--bipartite", "--weighted", "--index=cn"]
    expected = classified(tmp_path / "edges.csv", *flags)
    for graph in (kind(ratings), edges):
        found = nodekin.classify(
            graph, ["a", None, None, "b", None], bipartite=True, weighted=True, index="cn"
        )
        assert_frame_equal(found, expected, check_exact=True)


def test_a_list_of_pairs_keeps_its_keys():
    pairs = [(("a", 1), ("a", 2)), (("a", 2), ("b", 1))]
    assert nodekin.Classifier("cn").fit(pairs, {("a", 1): 5}).predict([("b", 1)]).tolist() == [5]
    assert nodekin.stats(nx.to_numpy_array(nx.path_graph(5)).tolist())["edges"] == 4


@pytest.mark.parametrize(
    ("graph", "error", "message"),
    [
        (np.ones((4, 5)), ValueError, "bipartite=True"),
        (np.ones(4), ValueError, "two dimensions"),
        (np.array([[0, 1, 2], [1, -1, 0]]), ValueError, "numbers its nodes from 0"),
        (SimpleNamespace(edge_index=np.array([[0], [5]]), num_nodes=2), ValueError, "only 2 nodes"),
        ([(1, 2), (3,)], ValueError, "one has 1 values"),
        ([(1, None)], ValueError, "None or NaN"),
        (["ab", "cd"], TypeError, "pairs of nodes"),
        (7, TypeError, "not int"),
    ],
)
def test_what_is_no_graph_is_refused(graph, error, message):
    with pytest.raises(error, match=message):
        nodekin.stats(graph)


def test_edges_may_be_an_iterator_two_lists_or_records(karate):
    table = nx.to_pandas_edgelist(karate)[["source", "target"]]
    expected = nodekin.classify(karate, {0: "a", 33: "b"}, index="rwr")
    for edges in (
        zip(table.source, table.target, strict=True),
        table.itertuples(index=False),
        table.to_records(index=False),
        (table.source.to_numpy(), table.target.to_numpy()),
        SimpleNamespace(edge_index=table.to_numpy().T.tolist(), y=[0] * 34),
    ):
        assert_frame_equal(nodekin.classify(edges, {0: "a", 33: "b"}, index="rwr"), expected)


def test_a_multigraphs_edge_keys_are_no_weights():
    edges = nx.MultiGraph([(0, 1, {"weight": 2}), (0, 1, {"weight": 3})]).edges
    assert nodekin.similar(edges, 0, index="rn", weighted=True)["similarity"].to_list() == [5.0]


def test_nan_in_a_matrix_is_an_edge_with_a_warning():
    with pytest.warns(nodekin.NodekinWarning, match="2 of the matrix's entries are NaN"):
        nodekin.stats(np.array([[0, np.nan], [np.nan, 0]]))


def test_train_mask_has_a_value_for_each_node_or_lists_nodes(pyg):
    pyg.train_mask = [0, 1]
    assert nodekin.classify(pyg, index="rn").filter(status="known")["node"].to_list() == ["0", "1"]
    pyg.train_mask = np.ones(20, bool)
    with pytest.raises(ValueError, match="20 values for 34 nodes"):
        nodekin.classify(pyg)
