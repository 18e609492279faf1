"""Every way of giving labels means the same."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

import nodekin

KNOWN = {0: -1, 33: 7}
GAPS = [KNOWN.get(node) for node in range(34)]

WAYS = {
    "text keys": {"0": -1, "33": 7},
    "NumPy keys": {np.int64(0): np.int8(-1), np.float32(33): np.float64(7)},
    "each kind of gap": {**KNOWN, 1: None, 2: float("nan"), 3: pd.NA, 4: pd.NaT, 5: ""},
    "list": GAPS,
    "array of floats": np.array(GAPS, dtype=float),
    "array of objects": np.array(GAPS),
    "masked array": np.ma.masked_equal([label or 0 for label in GAPS], 0),
    "pandas series": pd.Series([7, -1], index=[33, 0]),
    "pandas series with NaN": pd.Series(GAPS),
    "pandas series with NA": pd.Series(GAPS, dtype="Int64"),
    "pandas categories": pd.Series(GAPS, dtype="category"),
    "pandas table": pd.DataFrame({"member": range(34), "side": GAPS}),
    "pandas table by index": pd.DataFrame({"side": [7, -1]}, index=[33, 0]),
    "polars series": pl.Series(GAPS),
    "polars table": pl.DataFrame({"label": [7, -1], "age": [50, 60], "node": [33, 0]}),
    "arrow array": pa.array(GAPS),
    "arrow array in chunks": pa.chunked_array([GAPS[:9], GAPS[9:]]),
    "arrow scalars": list(pa.array(GAPS)),
    "arrow table": pa.table({"node": range(34), "label": GAPS}),
    "column": np.array(GAPS, dtype=float)[:, None],
    "attribute": "side",
}


@pytest.mark.parametrize("way", WAYS)
def test_labels_mean_the_same_however_they_are_given(way, karate):
    nx.set_node_attributes(karate, KNOWN, "side")
    expected = nodekin.classify(karate, {0: "-1", 33: "7"}, index="cn")
    assert expected.columns == ["node", "label", "status", "p_7", "p_-1"]
    assert_frame_equal(nodekin.classify(karate, WAYS[way], index="cn"), expected, check_exact=True)


@pytest.mark.parametrize("unknown", [-1, -1.0, "-1", [-1, 99], np.int64(-1)], ids=repr)
@pytest.mark.parametrize("container", [list, np.array, lambda values: np.array(values, dtype=float)])
def test_unknown_names_a_value_that_is_no_class(unknown, container, karate):
    labels = container([0, *[-1] * 32, 1])
    assert nodekin.stats(karate, labels)["labelled"] == 34
    assert nodekin.stats(karate, labels, unknown=unknown)["labelled"] == 2


def test_labels_in_a_file_fit_a_graph_in_memory_and_the_reverse(karate, tmp_path):
    (tmp_path / "labels.csv").write_text("node,side,age\n0,-1,50\n33,7,60\n")
    nx.write_edgelist(karate, tmp_path / "edges.txt", data=False)
    expected = nodekin.classify(karate, KNOWN)
    assert_frame_equal(nodekin.classify(karate, str(tmp_path / "labels.csv"), label="side"), expected)
    assert_frame_equal(nodekin.classify(tmp_path / "edges.txt", KNOWN), expected)


def test_positions_follow_the_graphs_order_and_say_so_where_that_may_surprise(caplog):
    frame = nodekin.classify(nx.Graph([(2, 0), (0, 1)]), ["x", None, "y"], index="cn")
    assert frame.filter(status="known").select("node", "label").rows() == [("1", "y"), ("2", "x")]
    assert "graph's order" in caplog.text


def test_positions_fit_an_edge_table_only_if_its_nodes_count_from_0():
    edges = pl.DataFrame({"source": [1, 2], "target": [0, 1]})
    assert nodekin.classify(edges, ["x", None, "y"], index="cn")["label"].to_list() == ["x", None, "y"]
    with pytest.raises(ValueError, match="no order"):
        nodekin.classify(edges + 1, ["x", None, "y"])


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (None, "no labels are given"),
        ({}, "no node has a known label"),
        ({0: None}, "no node has a known label"),
        ({"stranger": "a"}, "the labels match no node"),
        ({0: "a", "0": "b"}, "the nodes 0 and '0' are the same as text"),
        ({0: 1, 1: "1"}, "the labels 1 and '1' are the same as text"),
        ({0: ["a", "b"]}, "must be one value"),
        ({None: "a"}, "None or NaN"),
        (["a", "b"], "2 labels for 34 nodes"),
        (np.zeros((34, 2)), "shape"),
        (pd.Series(["a", "b"], index=[0, 0]), "has two labels"),
        (pd.DataFrame({"node": ["x"], "label": ["a"]}), "the labels match no node"),
        ("clubs", "no node attribute 'clubs'; the graph has 'club'"),
        ("absent.csv", "absent.csv"),
    ],
)
def test_bad_labels_are_refused(labels, message, karate):
    with pytest.raises(ValueError, match=message):
        nodekin.classify(karate, labels)


def test_networkxs_view_of_an_attribute_is_a_mapping(karate):
    assert_frame_equal(nodekin.classify(karate, karate.nodes(data="club")), nodekin.classify(karate, "club"))
