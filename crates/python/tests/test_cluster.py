"""Experiments on a real cluster of two worker processes, on loopback."""

import logging
import os
import shutil
import signal
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import dask
import networkx as nx
import numpy as np
import polars as pl
import pytest
from distributed import Client, LocalCluster
from polars.testing import assert_frame_equal

import nodekin
from nodekin import _cluster, _core, _files


@contextmanager
def local_client(workers, folder):
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    # Without a dashboard the scheduler still serves its health routes, by default on a fixed port.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options["local_directory"] = str(folder)
    # On a busy machine, the cluster would give up on a worker that is still restarting.
    patience = dask.config.set({"distributed.deploy.lost-worker-timeout": "10 minutes"})
    with (
        patience,
        LocalCluster(n_workers=workers, threads_per_worker=2, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with local_client(2, tmp_path_factory.mktemp("workers")) as client:
        yield client


@pytest.fixture
def expect(binary, tmp_path):
    """Runs the binary, and returns a check that a folder has its rows."""

    def run(config):
        binary("run", config, "-o", tmp_path / "binary")

        def check(out):
            for name in ("trials.parquet", "summary.parquet"):
                frames = (pl.read_parquet(folder / name) for folder in (out, tmp_path / "binary"))
                assert_frame_equal(*frames, check_exact=True)

        return check

    return run


@contextmanager
def at_progress(share, action):
    """Calls `action` once, when the driver has recorded that share of the trials but not all."""
    logger, calls = logging.getLogger("nodekin"), []

    def watch(record):
        if record.msg.startswith("trials") and not calls and share <= record.args[0] / record.args[1] < 1:
            calls.append(record)
            action()
        return True

    logger.setLevel(logging.DEBUG)
    logger.addFilter(watch)
    try:
        yield
    finally:
        logger.removeFilter(watch)
        logger.setLevel(logging.NOTSET)
    assert calls


def assert_nothing_is_left(client):
    def left(dask_worker):
        plugins = [name for name in dask_worker.plugins if name.startswith("nodekin")]
        return plugins + list(Path(dask_worker.local_directory).glob("nodekin*"))

    assert not any(client.run(left).values())


def test_workers_need_no_shared_disk(client, experiment, expect, build_plugin, tmp_path, monkeypatch):
    config = experiment(
        'index = "friends"\nplugin = "libfriends.so"\n[[similarity]]\nindex = ["act", "auto"]', 8
    )
    build_plugin(config.parent / "libfriends.so")
    check, submit = expect(config), _cluster._submit
    monkeypatch.setattr(_cluster, "_submit", lambda *all: shutil.rmtree(config.parent) or submit(*all))
    summary = nodekin.run(config, out=tmp_path / "out", client=client)
    assert not config.parent.exists()
    check(tmp_path / "out")
    assert_frame_equal(summary, pl.read_parquet(tmp_path / "out/summary.parquet"))
    assert_nothing_is_left(client)


def test_each_worker_reads_a_graph_once_and_prepares_each_index_once(client, experiment, tmp_path):
    def count_calls(dask_worker):
        calls, dask_worker.real_plan = Counter(), _core.Plan

        class Counted:
            def __init__(self, *arguments):
                calls["plan"] += 1
                self.plan = dask_worker.real_plan.from_copies(*arguments)

            def prepare(self, group, network):
                calls[group] += 1
                return self.plan.prepare(group, network)

            def __getattr__(self, name):
                return getattr(self.plan, name)

        Counted.from_copies, Counted.calls, _core.Plan = Counted, calls, Counted

    def counted(dask_worker):
        calls, _core.Plan = _core.Plan.calls, dask_worker.real_plan
        return list(calls.values())

    client.run(count_calls)
    try:
        nodekin.run(experiment(trials=2000), out=tmp_path / "out", client=client)
    finally:
        calls = client.run(counted)
    assert list(calls.values()) == [[1, 1, 1]] * 2


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_that_is_killed_half_way_changes_nothing(client, experiment, expect, tmp_path):
    config, before = experiment(trials=4000), set(client.run(os.getpid).values())
    check = expect(config)
    with at_progress(0.4, lambda: os.kill(min(before), signal.SIGKILL)):
        nodekin.run(config, out=tmp_path / "out", client=client)
    check(tmp_path / "out")
    client.wait_for_workers(2)
    assert min(before) not in client.run(os.getpid).values()


def test_an_interrupted_run_resumes(client, experiment, expect, tmp_path, caplog):
    config = experiment(trials=4000)
    check = expect(config)
    with at_progress(0.3, lambda: signal.raise_signal(signal.SIGINT)), pytest.raises(KeyboardInterrupt):
        nodekin.run(config, out=tmp_path / "out", client=client)
    assert not (tmp_path / "out/trials.parquet").exists()
    assert_nothing_is_left(client)
    with caplog.at_level(logging.INFO, "nodekin"):
        nodekin.run(config, out=tmp_path / "out", client=client)
    assert "resuming after" in caplog.text
    check(tmp_path / "out")


@pytest.mark.parametrize("joins_late", [False, True])
def test_a_worker_with_another_nodekin_is_refused(joins_late, client, experiment, tmp_path, monkeypatch):
    def pretend(version):
        nodekin.__version__ = _core.__version__ = version

    if joins_late:
        monkeypatch.setattr(_cluster, "_check_versions", lambda client: None)
    client.run(pretend, "0.0.1")
    try:
        with pytest.raises(
            ValueError, match=r"worker tcp://127\.0\.0\.1:\d+ is refused: it has nodekin 0\.0\.1"
        ):
            nodekin.run(experiment(), out=tmp_path / "out", client=client)
    finally:
        client.run(pretend, nodekin.__version__)
    assert not (tmp_path / "out/trials.parquet").exists()


def test_a_worker_with_another_plugin_is_refused(client, experiment, build_plugin, tmp_path, monkeypatch):
    config = experiment('index = "friends"\nplugin = "libfriends.so"')
    plugin = build_plugin(config.parent / "libfriends.so")
    # This comes after the driver has loaded the plugin, and before it is sent.
    monkeypatch.setattr(_cluster, "_check_versions", lambda client: build_plugin(plugin, "2.0"))
    with pytest.raises(ValueError, match="is refused: it has another version of a plugin"):
        nodekin.run(config, out=tmp_path / "out", client=client)
    assert_nothing_is_left(client)


@pytest.fixture
def attributed(binary, tmp_path):
    """Writes a config for a model network with attributes, with these further keys."""
    binary("generate", "--nodes=200", "--attributes=4", "--label-density=1", "-o", tmp_path / "model")

    def write(graph="", evaluation=""):
        (tmp_path / "model/config.toml").write_text(f"""
            [[graph]]
            path = "edges.csv"
            labels = "labels.csv"
            attributes = "attributes.csv"
            {graph}
            [[similarity]]
            index = ["auto", "cosine"]
            [evaluation]
            label_fractions = [0.3]
            trials = 4
            {evaluation}
        """)
        return tmp_path / "model/config.toml"

    return write


@pytest.mark.parametrize(
    "keys",
    [{}, {"graph": "multi_label = true"}, {"graph": "seeds = 'truth.csv'", "evaluation": "top = 20"}],
    ids=str,
)
def test_attributes_several_labels_and_rankings_give_the_binarys_rows(
    keys, client, attributed, expect, tmp_path
):
    config = attributed(**keys)
    nodekin.run(config, out=tmp_path / "out", client=client)
    expect(config)(tmp_path / "out")


def test_a_graph_in_memory_is_compared_as_in_this_process(client, karate, tmp_path):
    np.save(tmp_path / "features.npy", nx.to_numpy_array(karate))
    attributes = [tmp_path / "features.npy", pl.DataFrame({"node": range(34), "age": np.arange(34) % 7})]
    keywords = {"index": ["cn", "cosine"], "attributes": attributes, "trials": 4}
    expected = nodekin.compare(karate, "club", **keywords)
    assert_frame_equal(nodekin.compare(karate, "club", client=client, **keywords), expected, check_exact=True)


@pytest.mark.parametrize("is_shared", [True, False])
def test_large_files_go_by_path_or_in_parts(is_shared, client, experiment, expect, tmp_path, monkeypatch):
    def share(shared):
        _files.File.real = getattr(_files.File, "real", _files.File._is_shared)
        _files.File._is_shared = _files.File.real if shared else lambda file: False

    config, sizes, set_metadata = experiment(trials=8), [], client.set_metadata
    monkeypatch.setattr(_files, "PART_BYTES", 500)
    monkeypatch.setattr(
        client, "set_metadata", lambda key, part: sizes.append(len(part)) or set_metadata(key, part)
    )
    client.run(share, is_shared)
    try:
        nodekin.run(config, out=tmp_path / "out", client=client)
    finally:
        client.run(share, True)
    expect(config)(tmp_path / "out")
    total = sum((config.parent / "books" / name).stat().st_size for name in ("edges.csv", "labels.csv"))
    assert (sum(sizes), max(sizes, default=0)) == ((0, 0) if is_shared else (total, 500))
    assert_nothing_is_left(client)


def test_a_note_from_a_worker_reaches_the_caller_once(client, experiment, tmp_path):
    def pretend(dask_worker):
        from nodekin._notes import note

        dask_worker.real_plan = _core.Plan

        class Approximate:
            def __init__(self, *arguments):
                self.plan = dask_worker.real_plan.from_copies(*arguments)

            def prepare(self, group, network):
                note("the scores are approximate")
                return self.plan.prepare(group, network)

            def __getattr__(self, name):
                return getattr(self.plan, name)

        Approximate.from_copies, _core.Plan = Approximate, Approximate

    client.run(pretend)
    try:
        with pytest.warns(nodekin.NodekinWarning) as caught:
            nodekin.run(experiment('index = "cn"'), out=tmp_path / "out", client=client)
    finally:
        client.run(lambda dask_worker: setattr(_core, "Plan", dask_worker.real_plan))
    assert [str(warning.message) for warning in caught].count("the scores are approximate") == 1


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_that_dies_as_the_run_starts_changes_nothing(client, experiment, expect, tmp_path):
    def die_on_the_next_call(dask_worker):
        def die(*arguments, **keywords):
            os.kill(os.getpid(), signal.SIGKILL)

        dask_worker.handlers[handler] = die

    config = experiment(trials=8)
    check = expect(config)
    for handler in ("run", "plugin-add"):
        client.run(die_on_the_next_call, workers=[min(client.nthreads())])
        nodekin.run(config, out=tmp_path / handler, client=client)
        check(tmp_path / handler)
        client.wait_for_workers(2)


def test_a_restart_is_a_runtime_error_and_the_run_resumes(client, experiment, expect, tmp_path):
    config = experiment(trials=4000)
    with at_progress(0.01, client.restart), pytest.raises(RuntimeError, match="the same call resumes"):
        nodekin.run(config, out=tmp_path / "out", client=client)
    nodekin.run(config, out=tmp_path / "out", client=client)
    expect(config)(tmp_path / "out")


def test_a_cluster_without_workers_says_so_and_is_waited_for(experiment, tmp_path, monkeypatch):
    notes = []
    with local_client(0, tmp_path) as client:
        monkeypatch.setattr(_cluster, "note", lambda text: notes.append(text) or client.cluster.scale(1))
        summary = nodekin.run(experiment('index = "cn"', 2), out=tmp_path / "out", client=client)
    assert "no workers" in notes[0]
    assert len(summary) == 4
