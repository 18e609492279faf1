"""Comparing methods on a graph in memory, and showing reports."""

import html

import networkx as nx
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import nodekin


def test_a_graph_in_memory_gives_the_summary_of_its_config(data, experiment, tmp_path, monkeypatch):
    config = experiment('index = "cn"\n[[similarity]]\nindex = "rwr"\nc = 0.5', trials=4)
    expected = nodekin.run(config, tmp_path / "out")
    edges, labels = (pl.read_csv(data / "books" / name) for name in ("edges.csv", "labels.csv"))
    keywords = {"label_fractions": [0.1, 0.3, 0.5, 0.7], "trials": 4, "seed": 1, "name": "edges"}
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path / "empty")
    for graph in (edges, nx.Graph(edges.rows()), data / "books/edges.csv"):
        found = nodekin.compare(graph, labels, index=["cn", "rwr:c=0.5"], **keywords)
        assert_frame_equal(found, expected, check_exact=True)
    assert not list((tmp_path / "empty").iterdir())


def test_a_wrong_method_is_named(karate):
    with pytest.raises(ValueError, match="did you mean jaccard"):
        nodekin.compare(karate, "club", index="jacard")


def test_a_notebook_shows_a_page_or_a_result_folder(karate, tmp_path):
    nodekin.compare(karate, "club", index="cn", trials=2, out=tmp_path / "results")
    nodekin.classify(karate, {0: '"><b>', 33: "b"}, report=tmp_path / "labels.html")
    nodekin.rank(karate, [0, 1], report=tmp_path / "ranking.html")
    for path, page in [
        ("results", "results/report.html"),
        *[(name, name) for name in ("labels.html", "ranking.html")],
    ]:
        shown = nodekin.show(tmp_path / path)._repr_html_()
        assert shown.count("<") == 2
        assert html.unescape(shown.split('srcdoc="')[1].split('"')[0]) == (tmp_path / page).read_text()
    with pytest.raises(ValueError, match="no report"):
        nodekin.show(tmp_path)


def test_a_report_never_overwrites_an_input(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\n1,2\n")
    with pytest.raises(ValueError, match="would overwrite"):
        nodekin.rank(tmp_path / "edges.csv", [1], report=tmp_path / "edges.csv")


def test_a_tilde_is_the_home_folder(experiment, tmp_path, monkeypatch):
    experiment(trials=2)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path / "inputs")
    nodekin.run("~/inputs/books.toml", out="~/results")
    nodekin.classify("~/inputs/books/edges.csv", "~/inputs/books/labels.csv", report="~/page.html")
    assert (tmp_path / "results/summary.parquet").exists()
    assert (tmp_path / "page.html").exists()
    assert not (tmp_path / "inputs/~").exists()


def test_rankings_and_several_labels_are_compared(karate):
    officers = [node for node, club in karate.nodes(data="club") if club == "Officer"]
    keywords = {"index": ["auto", "degree"], "folds": 4, "top": 5}
    summary = nodekin.compare(karate, seeds={"officers": officers}, **keywords)
    table = pl.DataFrame({"node": officers, "set": "officers"})
    assert_frame_equal(nodekin.compare(karate, seeds=table, **keywords), summary)
    assert len(summary) == 2
    assert any("recall" in column for column in summary.columns)
    labels = {node: [club, "even"][: 2 - node % 2] for node, club in karate.nodes(data="club")}
    summary = nodekin.compare(karate, labels, multi_label=True, index="cn", trials=2)
    assert any("micro" in column for column in summary.columns)


def test_an_error_does_not_cite_the_hidden_config(karate):
    with pytest.raises(ValueError, match=r"^there must be at least 1 trial$"):
        nodekin.compare(karate, "club", trials=0)


def test_rules_may_be_an_array(karate):
    rules = np.array(["top-k:k=3", "top-k:k=4"])
    assert len(nodekin.compare(karate, "club", index="cn", rule=rules, folds=2)) == 2


def test_what_is_no_page_is_not_shown(tmp_path):
    (tmp_path / "summary.parquet").write_bytes(b"PAR1\xcc")
    with pytest.raises(ValueError, match="is no page"):
        nodekin.show(tmp_path / "summary.parquet")
