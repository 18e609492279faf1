"""Experiments on a real cluster of two worker processes, on loopback."""

import logging
import os
import shutil
import signal
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import polars as pl
import pytest
from distributed import Client, LocalCluster
from polars.testing import assert_frame_equal

import nodekin
from nodekin import _cluster, _core


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    # Without a dashboard the scheduler still serves its health routes, by default on a fixed port.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options["local_directory"] = str(tmp_path_factory.mktemp("workers"))
    with LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster, Client(cluster) as client:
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
