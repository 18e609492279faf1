"""The script behind `cargo xtask scoreboard`, on small networks whose answers are known."""

import gzip
import importlib
import re
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import BINARY, ROOT
from scipy import sparse

NODES = 200
SIDES = np.arange(NODES) // 100


@pytest.fixture
def scoreboard(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "xtask")
    return importlib.import_module("scoreboard")


@pytest.fixture
def run(scoreboard, monkeypatch, capsys):
    def call(folder):
        monkeypatch.setattr(sys, "argv", ["scoreboard", str(folder), f"--binary={BINARY}", "--trials=1"])
        scoreboard.main()
        return capsys.readouterr().out

    return call


def write_network(folder, classes=SIDES):
    """Two groups, with few edges between them."""
    folder.mkdir()
    graph = nx.planted_partition_graph(2, 100, 0.15, 0.005, seed=1)
    nx.to_pandas_edgelist(graph).to_csv(folder / "edges.csv.gz", index=False)
    pd.DataFrame({"label": classes}).to_csv(folder / "labels.csv", index_label="node")
    return folder


def test_every_method_finds_plain_classes(scoreboard, tmp_path):
    folder = write_network(tmp_path / "plain")
    sparse.save_npz(folder / "features.npz", sparse.csr_array(np.eye(2)[SIDES]))
    _, half = scoreboard.measure(folder, BINARY, 1, 0)
    assert half.pop("majority") <= 50
    assert len(half) == 11
    assert min(half.values()) >= 95, half


def test_no_method_sees_a_held_out_label(scoreboard, tmp_path):
    """Random labels, which the attribute table repeats, leave every method near chance."""
    random = np.random.default_rng(0)
    classes = random.integers(2, size=NODES)
    folder = write_network(tmp_path / "noise", classes)
    columns = {"label": classes, "size": random.random(NODES), "town": random.choice(["a", "b"], NODES)}
    pd.DataFrame(columns).to_csv(folder / "attributes.csv", index_label="node")
    for case in scoreboard.measure(folder, BINARY, 1, 0):
        assert max(case.values()) < 68, case


def test_the_harmonic_function_is_linear_on_a_path(scoreboard):
    path = sparse.csr_array(nx.to_scipy_sparse_array(nx.path_graph(5), dtype=float))
    peers = scoreboard.Peers(scoreboard.Network(path, None))
    assert peers.harmonic(np.array([0, 4]), np.eye(2))[:, 1] == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert peers.poisson(np.array([0, 4]), np.eye(2))[:, 1] == pytest.approx([-1, -0.5, 0, 0.5, 1], abs=1e-6)


def test_the_table_has_a_row_for_each_network_and_is_repeatable(run, data, tmp_path):
    write_network(tmp_path / "groups")
    write_network(tmp_path / "one class", np.zeros(NODES))
    (tmp_path / "books.gml").write_bytes((data / "polbooks.gml").read_bytes())
    printed = run(tmp_path)
    rows = {cells[1].strip(): cells[2:] for cells in (line.split("|") for line in printed.splitlines()[2:5])}
    assert list(rows) == ["books", "groups", "mean"]
    books, groups, mean = (float(cells[3]) for cells in rows.values())
    assert (groups, mean) == (100, pytest.approx((books + groups) / 2, abs=0.1))
    assert re.search(r"the best single peer, [\w ]+, \d+\.\d\.", printed)
    assert run(tmp_path) == printed


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("labels.csv", None, "has no labels.csv"),
        ("labels.csv", b"id,label\n1,a\n", "no column 'node'"),
        ("labels.csv", b"node,label\n1,a\n1,b\n", "the node '1' has two rows"),
        ("labels.csv", b"node,label\nann,a\n", "the same ids"),
        ("labels.csv", b"node,label\n1,a\n2,b\n", "50 labels"),
        ("edges.csv", b"source,target\n1,2\n3,\n", "row 2 has no target"),
        ("edges.csv.gz", gzip.compress(b"source,target\n1,2\n")[:-9], "cannot read"),
        ("features.npz", b"no matrix", "save_npz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_folder_is_refused(run, capsys, tmp_path, file, content, words):
    path = write_network(tmp_path / "bad") / file
    path.unlink() if content is None else path.write_bytes(content)
    with pytest.raises(SystemExit, match="2"):
        run(tmp_path)
    assert words in capsys.readouterr().err
