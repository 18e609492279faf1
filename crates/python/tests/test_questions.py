"""Ranking, several labels and the likeliest classes, beside the binary's answers."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import sparse

import nodekin

SETS = {"hi": [0, 1, 2, 3], "officer": [33, 32, 30]}
LABELS = {0: [0, 2], 1: [0], 5: [2], 6: [2], 30: [1], 33: [1, 2]}


@pytest.fixture
def edges(karate, tmp_path):
    nx.write_edgelist(karate, tmp_path / "edges.txt", data=False)
    return tmp_path / "edges.txt"


def rows(sets, *names):
    return pl.DataFrame([(key, item) for key, items in sets.items() for item in items], names, orient="row")


@pytest.mark.parametrize(
    "keywords", [{}, {"index": "rwr", "top": "all", "explain": 0}, {"top": 3, "seed": 1}]
)
def test_rank(keywords, karate, edges, binary, tmp_path):
    table = rows(SETS, "set", "node")
    table.write_csv(tmp_path / "seeds.csv")
    files = [
        "--seeds",
        tmp_path / "seeds.csv",
        "-o",
        tmp_path / "a.parquet",
        "--summary",
        tmp_path / "b.parquet",
    ]
    binary("rank", edges, *files, *(f"--{name}={value}" for name, value in keywords.items()))
    for seeds in (SETS, table, table.to_pandas(), tmp_path / "seeds.csv", pd.Series(SETS)):
        ranking, summary = nodekin.rank(karate, seeds, summary=True, **keywords)
        assert_frame_equal(ranking, pl.read_parquet(tmp_path / "a.parquet"), check_exact=True)
        assert_frame_equal(summary, pl.read_parquet(tmp_path / "b.parquet"), check_exact=True)


def test_one_set_is_a_list_an_array_or_a_mask(karate):
    expected = nodekin.rank(karate, {"seeds": [0, 5]})
    for seeds in ([0, 5], {5, 0}, np.array([0.0, 5.0]), pl.Series([0, 5]), np.isin(range(34), [0, 5])):
        assert_frame_equal(nodekin.rank(karate, seeds), expected)
    assert nodekin.rank(karate, [[0, 5], [33]], top=1, keep_types=True)["set"].to_list() == [0, 1]


def test_missing_seeds_are_a_warning_and_none_at_all_an_error(karate):
    with pytest.warns(nodekin.NodekinWarning, match="left out 1 seed"):
        nodekin.rank(karate, [0, 1, 99])
    with pytest.raises(ValueError, match="no seed is a node"):
        nodekin.rank(karate, [99])
    with pytest.raises(TypeError, match="a list of nodes"):
        nodekin.rank(karate, {0: "a"})


def test_several_labels_mean_the_same_however_they_are_given(karate, edges, classified, tmp_path):
    table = rows(LABELS, "node", "label")
    table.write_csv(tmp_path / "labels.csv")
    expected = classified(edges, "--labels", tmp_path / "labels.csv", "--multi-label")
    indicators = np.array([[label in LABELS.get(node, []) for label in range(3)] for node in karate], int)
    lists = pd.DataFrame({"node": LABELS.keys(), "labels": LABELS.values()})
    nx.set_node_attributes(karate, {node: set(labels) for node, labels in LABELS.items()}, "topics")
    for labels in (LABELS, table, lists, indicators, sparse.csr_array(indicators), "topics"):
        assert_frame_equal(nodekin.classify(karate, labels, multi_label=True), expected, check_exact=True)
    with pytest.raises(ValueError, match="multi_label=True"):
        nodekin.classify(karate, LABELS)

    model = nodekin.Classifier(multi_label=True).fit(karate, LABELS)
    assert model.predict(list(LABELS)).tolist() == indicators[list(LABELS)].tolist()
    assert model.to_dict()[33] == [1, 2]
    # The known [0, 2] and [0] against the truth [0] and [0, 1]: two hits, one too many, and one missed.
    assert model.score([0, 1], [[1, 0, 0], [1, 1, 0]]) == pytest.approx(2 / 3)


def test_top(data, classified):
    expected = classified(data / "polbooks.gml", "--label=value", "--top=2")
    assert_frame_equal(nodekin.classify(data / "polbooks.gml", "value", top=2), expected, check_exact=True)


def test_a_0_or_1_for_each_node_is_a_mask(karate):
    mask = np.isin(range(34), SETS["officer"])
    for seeds in (mask.astype(int), mask.astype(float).tolist(), pd.Series(mask.astype(int)).iloc[::-1]):
        assert_frame_equal(nodekin.rank(karate, seeds), nodekin.rank(karate, mask))


def test_lists_of_0_and_1_are_a_matrix_of_labels(karate):
    matrix = np.array([[label in LABELS.get(node, ()) for label in range(3)] for node in karate], int)
    expected = nodekin.classify(karate, LABELS, multi_label=True)
    assert_frame_equal(nodekin.classify(karate, matrix.tolist(), multi_label=True), expected)
