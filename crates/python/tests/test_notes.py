"""What could change the answer is a warning, and what goes wrong is an exception."""

import re
import sys
import warnings

import networkx as nx
import numpy as np
import pytest

import nodekin
from nodekin import _core, _notes


@pytest.mark.parametrize(
    ("labels", "keywords", "words"),
    [
        ({0: 1, 33: -1}, {}, "give unknown=-1"),
        ({0: "a", 33: "b", 99: "a"}, {}, "added 1 isolated node"),
        ({0: "a", 33: "A"}, {}, "read as two classes"),
        ({0: "a", 33: "b"}, {"index": "rn"}, "no evidence"),
    ],
)
def test_a_doubt_is_a_warning_at_the_callers_line(labels, keywords, words, karate, caplog):
    with pytest.warns(nodekin.NodekinWarning) as caught:
        nodekin.classify(nx.Graph(karate.edges), labels, **keywords)
    assert [warning.filename for warning in caught if words in str(warning.message)] == [__file__]
    assert any(record.levelname == "WARNING" and words in record.message for record in caplog.records)


def test_a_clean_call_has_no_warning(karate, experiment, tmp_path):
    graph = nx.empty_graph(34, nx.MultiGraph)
    graph.add_edges_from([*karate.edges, (0, 0), (0, 1)])
    sides = {node: club for node, club in karate.nodes(data="club") if node % 2}
    with warnings.catch_warnings():
        warnings.simplefilter("error", nodekin.NodekinWarning)
        nodekin.classify(graph, sides)
        nodekin.classify(graph, {0: 1, 33: -1}, unknown=[], index="katz")
        nodekin.classify(graph, sides, attributes=nx.to_numpy_array(karate))
        nodekin.run(experiment(trials=2), tmp_path / "out")


def test_each_routine_note_is_still_worded_so_and_is_no_warning(karate, experiment, tmp_path, caplog):
    caplog.set_level("INFO", "nodekin")
    graph = nx.MultiGraph([*karate.edges, (0, 0), (0, 1)])
    sides = {node: club for node, club in karate.nodes(data="club") if node % 2}
    nodekin.classify(graph, sides)
    nodekin.classify(graph, {0: "a", 33: "b"})
    nodekin.classify(graph, {node: [club] for node, club in sides.items()}, multi_label=True)
    nodekin.classify(graph, sides, index="katz")
    nodekin.stats(nx.path_graph("abc"), attributes=np.eye(3))
    (tmp_path / "nodes.csv").write_text("node,label,age\n0,a,20\n1,a,30\n32,b,40\n33,b,51\n")
    nodekin.classify(graph, tmp_path / "nodes.csv")
    cliques = nx.connected_caveman_graph(30, 8)
    nodekin.classify(cliques, {node: node // 80 for node in range(0, 240, 2)})
    nodekin.rank(cliques, {"clique": range(8), "lone": [20]}, top=5)
    nodekin.rank(cliques, [[node, node + 1] for node in range(0, 240, 8)], top=5)
    config = experiment(trials=2)
    plan = _core.Plan.read(config, 1)
    folder, units = plan.open(tmp_path / "out"), [0]
    prepared = plan.prepare(plan.group(0), plan.network(0))
    folder.record(units, plan.execute(prepared, units))
    folder.close()
    nodekin.run(config, tmp_path / "out")

    routine = [record.message for record in caplog.records if record.levelname == "INFO"]
    assert [words for words in _notes.ROUTINE if not any(re.search(words, it) for it in routine)] == []


@pytest.mark.parametrize(
    "text",
    [
        "a note that a later stage will have",
        "dropped 3 edges of weight 0",
        'merged 2 nodes that share an id, such as "7"',
        '"set", 3 seeds: recall at 5 of hidden seeds 0.0% (by degree 0.0%), which is not clearly better',
        'added 1 isolated node that the graph does not have, such as "Ch. 1: the attributes are odd"',
    ],
)
def test_any_other_note_is_a_warning(text):
    with pytest.warns(nodekin.NodekinWarning, match=re.escape(text)):
        _notes.note(text)


@pytest.mark.parametrize("labels", [{0: 1, 33: -1}, {0: 0, 33: -1}, {0: 0, 1: 1, 33: -1}])
def test_minus_one_has_one_warning_unless_it_is_meant(labels, karate, recwarn):
    nodekin.stats(list(karate.edges), labels, unknown=[])
    assert len(recwarn) == 0
    nodekin.stats(list(karate.edges), labels)
    assert ["is read as a class" in str(warning.message) for warning in recwarn] == [True]


def test_a_nul_in_a_label_is_an_error(karate):
    with pytest.raises(ValueError, match="NUL"):
        nodekin.classify(karate, {0: "a\0b", 33: "c"})


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_a_failed_allocation_is_a_memory_error(python):
    script = """
import resource, nodekin, numpy, warnings
from nodekin import _core
from nodekin._input import Input
warnings.simplefilter("ignore")
large = numpy.zeros((4, 50_000_000), "float32")
network = Input(numpy.array([[0, 1, 2], [1, 2, 8_000_000]]), None, {}, "none", 1).network
_, hard = resource.getrlimit(resource.RLIMIT_AS)
with open("/proc/self/statm") as sizes:
    held = int(sizes.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 100_000_000, hard))
for work in (lambda: nodekin.stats(numpy.eye(4), attributes=large, threads=1), network.ids):
    try:
        work()
    except MemoryError as error:
        print(str(error)[:20])
resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
print(nodekin.stats([(1, 2)])["edges"])
"""
    assert python(script).splitlines() == ["out of memory for a ", "out of memory; use a", "1"]
