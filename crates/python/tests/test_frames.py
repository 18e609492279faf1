"""A frame means what the same table means in a file."""

import random

import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

import nodekin

ENDS = [
    ("source", "target"),
    ("cited", "citing"),
    ("receiver", "sender"),
    ("target_id", "source_id"),
    ("child", "parent"),
    ("user", "item"),
    ("a", "b"),
]
IDS = [int, float, lambda node: -node, lambda node: f"n{node}", lambda node: f"é {node}", "{:03}".format]


def random_tables(seed):
    """Edges and labels whose columns have random names, types and order."""
    draw = random.Random(seed)
    ends, key = draw.choice(ENDS), draw.choice(IDS)
    pairs = [(draw.randrange(20), draw.randrange(20)) for _ in range(60)]
    edges = {name: [key(pair[side]) for pair in pairs] for side, name in enumerate(ends)}
    if weight := draw.choice([None, "weight", "rating", "value"]):
        edges[weight] = [draw.randrange(1, 9) / 2 for _ in pairs]
    if draw.random() < 0.3:
        edges["year"] = [draw.randrange(1990, 2020) for _ in pairs]
    nodes = sorted({source for source, _ in pairs})
    classes = draw.choice([[1, 2, None], ["x", "y ", "y", None], [0.5, 1.5]])
    labels = {
        draw.choice(["node", "Id", "member"]): list(map(key, nodes)),
        draw.choice(["label", "Label", "party"]): [classes[node % len(classes)] for node in nodes],
    }
    if draw.random() < 0.5:
        labels["age"] = [draw.randrange(20, 80) for _ in nodes]
    tables = [dict(draw.sample(list(table.items()), len(table))) for table in (edges, labels)]
    return [pl.DataFrame(table) for table in tables], {"direction": "out", "weighted": bool(weight)}


def outcome(edges, labels, options):
    try:
        return nodekin.classify(edges, labels, index="rwr", **options).rows(named=True)
    except ValueError:
        return "refused"


@pytest.mark.parametrize("seed", range(40))
def test_a_frame_is_read_as_its_csv_and_its_parquet_are(seed, tmp_path):
    tables, options = random_tables(seed)
    for name, table in zip(["edges", "labels"], tables, strict=True):
        # The float 7.0 is the id 7, whereas in a text file "7.0" is an id of its own.
        is_whole = [column.name for column in table if column.dtype.is_float() and (column % 1 == 0).all()]
        table.cast(dict.fromkeys(is_whole, pl.Int64)).write_csv(tmp_path / f"{name}.csv")
        table.write_parquet(tmp_path / f"{name}.parquet")
    expected = outcome(tmp_path / "edges.parquet", tmp_path / "labels.parquet", options)
    assert outcome(tmp_path / "edges.csv", tmp_path / "labels.csv", options) == expected
    for convert in (pl.DataFrame, pl.DataFrame.to_pandas, pl.DataFrame.to_arrow):
        assert outcome(*map(convert, tables), options) == expected


def test_most_of_those_tables_are_read():
    outcomes = [outcome(*tables, options) for tables, options in map(random_tables, range(40))]
    assert outcomes.count("refused") < 10


@pytest.fixture(params=[pl.DataFrame, pd.DataFrame, pa.table], ids=["polars", "pandas", "arrow"])
def frame(request):
    return request.param


@pytest.mark.parametrize("names", ENDS[1:5], ids="-".join)
def test_edges_point_the_way_that_their_columns_say(names, frame):
    edges = frame({names[0]: ["end"], names[1]: ["start"]})
    assert nodekin.similar(edges, "start", index="rn", direction="out")["node"].to_list() == ["end"]


def test_gephis_label_column_is_no_class(frame, karate):
    nodes = {"Id": [*karate], "Label": [f"member {node}" for node in karate]}
    labels = frame(nodes | {"modularity_class": [node % 2 for node in karate]})
    assert nodekin.stats(karate, labels)["classes"]["class"].to_list() == ["0", "1"]


def test_spaces_around_an_id_make_no_other_node(frame):
    edges = frame({"source": ["a", "b "], "target": ["b", "c"]})
    assert nodekin.classify(edges, {"b ": "x"}, index="rn")["node"].to_list() == ["a", "b", "c"]


def test_ratings_are_edges(frame):
    ratings = frame({"user": ["ann", "bob"], "item": ["tea", "tea"], "rating": [2, 3]})
    assert nodekin.similar(ratings, "ann", index="cn", weighted=True)["node", "similarity"].rows() == [
        ("bob", 6.0)
    ]


def test_a_named_index_holds_the_nodes(karate):
    labels = pd.DataFrame({"age": [20, 30], "label": ["a", "b"]}, index=pd.Index([0, 33], name="node"))
    expected = nodekin.classify(karate, {0: "a", 33: "b"})
    assert_frame_equal(nodekin.classify(karate, labels), expected)
    assert_frame_equal(nodekin.classify(karate, labels, label=2), expected)
    edges = nx.to_pandas_edgelist(karate)
    for indexed in (edges.set_index("source"), edges.set_index(["source", "target"]), edges.iloc[::-1]):
        assert_frame_equal(nodekin.classify(indexed, labels), expected)


def test_a_frames_own_objects_come_back():
    edges = pd.DataFrame({"source": [(0, 0), (0, 1)], "target": [(0, 1), (1, 1)]})
    labels = pd.DataFrame({"node": [(0, 0), (1, 1)], "label": [True, False]})
    found = nodekin.Classifier("cn").fit(edges, labels)
    assert found.to_dict() == {(0, 0): True, (0, 1): None, (1, 1): False}
    assert found.predictions_.columns[3:] == ["p_False", "p_True"]


def test_a_column_named_class_holds_the_labels(frame, karate):
    labels = frame({"node": [0, 1, 32, 33], "age": [20, 30, 20, 30], "class": ["a", "a", "b", "b"]})
    assert nodekin.stats(karate, labels)["classes"]["class"].to_list() == ["a", "b"]


def test_truth_values_are_spelt_as_python_spells_them(frame, karate):
    labels = frame({"node": [0, 1, 33], "label": [True, None, False]})
    assert_frame_equal(nodekin.classify(karate, labels), nodekin.classify(karate, {0: True, 33: False}))
    assert nodekin.stats(karate, labels, unknown=False)["labelled"] == 1
    assert nodekin.classify(karate, labels, keep_types=True)["label"].gather([0, 33]).to_list() == [
        True,
        False,
    ]


@pytest.mark.parametrize("key", ["b ", "be\u0301"])
def test_a_table_matches_a_graphs_untidy_keys_which_come_back_as_they_were(key, frame):
    graph = nx.path_graph(["a", key, "c"])
    labels = frame({"node": [key], "label": ["x"]})
    for keep_types in (False, True):
        found = nodekin.classify(graph, labels, index="rn", keep_types=keep_types)
        assert found["node", "status"].rows() == [("a", "predicted"), (key, "known"), ("c", "predicted")]
        ranking = nodekin.rank(graph, frame({"node": [key]}), index="rn", keep_types=keep_types)
        assert ranking["seeds"].to_list() == [[key], [key]]
    model = nodekin.Classifier("rn").fit(graph, labels)
    assert list(model.to_dict()) == model.predictions_["node"].to_list() == list(graph)
    assert nodekin.explain(graph, key, labels, index="rn")["node"] == key
    assert nodekin.similar(graph, "a", index="rn")["node"].to_list() == [key]
    nx.set_node_attributes(graph, {"a": 1, key: 2, "c": 4}, "age")
    assert nodekin.stats(graph, attribute_columns="age")["nodes"] == 3


def test_keys_and_labels_that_differ_by_a_space_stay_apart_with_a_warning():
    with pytest.warns(nodekin.NodekinWarning, match="'b ' and 'b' are read as two nodes"):
        found = nodekin.classify([("b ", "c"), ("b", "d")], {"b ": "x", "b": "y"}, index="rn")
    assert found["node", "label"].rows() == [("b", "y"), ("b ", "x"), ("c", "x"), ("d", "y")]
    with pytest.warns(nodekin.NodekinWarning, match="'x ' and 'x' are read as two classes"):
        nodekin.stats([(0, 1)], ["x ", "x"])


def test_columns_of_truth_values_mean_what_they_do_in_a_file(karate, tmp_path):
    table = pl.DataFrame(
        {"node": range(34), "old": [node > 16 for node in karate], "odd": [False, True] * 17}
    )
    table.write_parquet(path := tmp_path / "table.parquet")
    for ask in (
        lambda given: nodekin.classify(karate, given, multi_label=True, index="rwr"),
        lambda given: nodekin.classify(karate, {0: "a", 33: "b"}, attributes=given, index="cosine"),
    ):
        assert_frame_equal(ask(table), ask(path))
