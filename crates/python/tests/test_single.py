"""The four questions, beside the binary's answers."""

import json
import logging

import pytest
from polars.testing import assert_frame_equal

import nodekin


@pytest.mark.parametrize(
    "keywords",
    [{}, {"index": "rwr:c=0.5"}, {"rule": "top-k:k=3"}, {"index": "rn", "fallback": "majority", "seed": 3}],
)
def test_classify(keywords, data, classified):
    edges, labels = data / "books/edges.csv", data / "books/labels.csv"
    expected = classified(
        edges, "--labels", labels, *(f"--{name}={value}" for name, value in keywords.items())
    )
    assert_frame_equal(nodekin.classify(edges, labels, threads=3, **keywords), expected, check_exact=True)


def test_the_default_labels_the_karate_club(karate):
    frame = nodekin.classify(karate, {0: "Mr. Hi", 33: "Officer"})
    assert frame["label"].null_count() == 0
    assert (
        sum(karate.nodes[int(node)]["club"] == label for node, label in frame["node", "label"].rows()) >= 31
    )


def test_stats(data, binary):
    found = nodekin.stats(data / "polbooks.gml", "value")
    found["classes"] = found["classes"].to_dicts()
    assert found == json.loads(binary("stats", data / "polbooks.gml", "--label", "value", "--json"))


def test_similar(data, binary):
    expected = json.loads(binary("similar", data / "polbooks.gml", 8, "--label=value", "--top=4", "--json"))
    assert nodekin.similar(data / "polbooks.gml", 8, "value", top=4).to_dicts() == expected["similar"]


@pytest.mark.parametrize(("index", "addends"), [("cn", "voters"), ("auto", "parts")])
def test_explain(index, addends, data, binary):
    edges, labels, node = data / "books/edges.csv", data / "books/labels.csv", "Bush vs. the Beltway"
    expected = json.loads(binary("explain", edges, node, "--labels", labels, "--index", index, "--json"))
    assert expected[addends]
    expected["parts"] = [
        {"part": part["part"], **{f"score_{name}": score for name, score in part["scores"].items()}}
        for part in expected["parts"]
    ]
    found = nodekin.explain(edges, node, labels, index=index)
    frames = ["voters", "parts", "influences"] if index == "auto" else ["voters", "parts"]
    assert found | {name: found[name].to_dicts() for name in frames} == expected


def test_a_plugin(data, build_plugin, classified, tmp_path):
    plugin, graph = build_plugin(tmp_path / "libfriends.so"), data / "polbooks.gml"
    expected = classified(graph, "--label=value", "--index=friends:w=2", "--plugin", plugin, "--scores")
    found = nodekin.classify(graph, "value", index="friends:w=2", plugin=plugin, scores=True)
    assert_frame_equal(found, expected, check_exact=True)


@pytest.mark.parametrize(
    "keywords",
    [
        {"index": "jacard"},
        {"index": "rwr:c=7"},
        {"label": "valeu"},
        {"plugin": "absent.so"},
        {"format": "json"},
    ],
)
def test_an_error_has_the_binarys_message(keywords, data, binary):
    flags = (f"--{name}={value}" for name, value in keywords.items())
    message = binary("classify", data / "polbooks.gml", *flags, code=2)
    with pytest.raises(ValueError, match=r"\w") as caught:
        nodekin.classify(data / "polbooks.gml", **keywords)
    assert message == f"error: {caught.value}\n"


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"wieghted": True}, TypeError, "wieghted"),
        ({"index": 3}, TypeError, "index is text"),
        ({"direction": "up"}, ValueError, "direction: unknown variant"),
        ({"fallback": "random"}, ValueError, "give 'majority' or None"),
        ({"seed": -1}, ValueError, "seed is -1"),
        ({"threads": 0}, ValueError, "threads is 0"),
    ],
)
def test_a_wrong_keyword_is_named(keywords, error, message, karate):
    with pytest.raises(error, match=message):
        nodekin.classify(karate, "club", **keywords)


def test_notes_go_to_logging_and_nothing_is_printed(karate, caplog, capfd):
    karate.add_edge(3, 3)
    with caplog.at_level(logging.INFO, "nodekin"):
        nodekin.stats(karate)
    assert ("nodekin", logging.INFO, "dropped 1 self-loop") in caplog.record_tuples
    assert capfd.readouterr() == ("", "")


def test_polars_is_the_only_library_that_is_needed(python):
    script = """
import sys
for absent in "numpy pandas scipy networkx igraph sklearn dask distributed pyarrow".split():
    sys.modules[absent] = None
import nodekin, polars
edges = polars.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [1, 2]})
model = nodekin.Classifier("rn", weighted=True).fit(edges, {1: "x", 3: "y"})
print(model.predict(), len(model.predict_proba()))
"""
    assert python(script) == "['x', 'y', 'y'] 3\n"
