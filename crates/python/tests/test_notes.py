"""What could change the answer is a warning, and what goes wrong is an exception."""

import sys
import warnings

import networkx as nx
import pytest

import nodekin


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
