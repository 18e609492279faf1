"""Results under the user's own keys and dtypes."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import nodekin


@pytest.mark.parametrize("dtype", [pl.Int32, pl.UInt64, pl.Float64, pl.String])
def test_a_frames_result_joins_it(dtype):
    edges = pl.DataFrame({"source": [10, 9, 3], "target": [9, 3, 2]}).cast(dtype)
    labels = pl.DataFrame({"node": [10, 2], "label": [1, 0]}).cast({"node": dtype, "label": pl.Int8})
    found = nodekin.classify(edges, labels, index="rn", keep_types=True)
    assert (found["node"].dtype, found["label"].dtype) == (dtype, pl.Int8)
    joined = edges.join(found, left_on="target", right_on="node", maintain_order="left")
    assert joined["label"].to_list() == [1, 0, 0]
    assert nodekin.classify(edges, labels, index="rn")["node", "label"].dtypes == [pl.String, pl.String]


def test_a_matrix_and_a_file_of_numbers_have_integer_nodes(karate, tmp_path):
    nx.write_edgelist(karate, tmp_path / "edges.txt", data=False)
    for graph in (
        karate,
        nx.to_scipy_sparse_array(karate),
        nx.to_pandas_edgelist(karate),
        tmp_path / "edges.txt",
    ):
        found = nodekin.classify(graph, pd.Series([True, False], [0, 33]), index="rn", keep_types=True)
        assert found["node"].to_list() == list(range(34))
        assert found["label"][[0, 33, 16]].to_list() == [True, False, None]


def test_every_function_keeps_them(karate):
    labels = {0: np.int64(7), 33: np.int64(8)}
    assert nodekin.similar(karate, 16, labels, index="rn", keep_types=True)["node"].to_list() == [5, 6]
    assert nodekin.stats(karate, labels, keep_types=True)["classes"]["class"].to_list() == [7, 8]
    explained = nodekin.explain(karate, 1, labels, index="rn", keep_types=True)
    assert (explained["node"], explained["label"], explained["voters"]["node", "label"].rows()) == (
        1,
        7,
        [(0, 7)],
    )
    ranking = nodekin.rank(karate, {4: [16]}, index="rn", top=2, keep_types=True)
    assert sorted(ranking["set", "node", "seeds"].rows()) == [(4, 5, [16]), (4, 6, [16])]
    several = nodekin.classify(karate, {0: [1, 2], 33: [3]}, multi_label=True, keep_types=True)
    assert several["labels"][0].to_list() == [1, 2]


def test_other_keys_come_back_as_objects():
    grid = nx.grid_2d_graph(1, 3)
    found = nodekin.classify(grid, {(0, 0): "a"}, index="rn", keep_types=True)
    assert found["node"].to_list() == list(grid)
    ranking = nodekin.rank(grid, [(0, 0)], index="rn", top=1, keep_types=True)
    assert (ranking["node"][0], ranking["seeds"][0]) == ((0, 1), [(0, 0)])


@pytest.mark.parametrize("index", ["cn", "auto"])
def test_an_explanations_label_finds_its_score(index, karate):
    answer = nodekin.explain(karate, 8, {0: 5, 33: 7}, index=index, keep_types=True)
    assert set(answer["scores"]) == set(answer["shares"]) == {5, 7}
    assert answer["shares"][answer["label"]] >= 0.5
