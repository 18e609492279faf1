"""Experiments in this process."""

import logging
import os
import signal
import threading
import time

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import nodekin
from nodekin import _core


def test_a_run_writes_the_binarys_files(experiment, binary, tmp_path):
    config = experiment()
    binary("run", config, "-o", tmp_path / "binary")
    summary = nodekin.run(config, out=tmp_path / "python")
    assert_frame_equal(summary, pl.read_parquet(tmp_path / "binary/summary.parquet"), check_exact=True)
    for name in ("trials.parquet", "manifest.toml", "report.html"):
        assert (tmp_path / "python" / name).read_bytes() == (tmp_path / "binary" / name).read_bytes()


def test_a_bad_config_has_the_binarys_message(experiment, binary):
    config = experiment('index = "rwr"\nc = 7')
    with pytest.raises(ValueError, match="line 7") as caught:
        nodekin.run(config)
    assert binary("run", config, code=2) == f"error: {caught.value}\n"


def test_ctrl_c_stops_a_run_and_the_next_one_resumes(experiment, tmp_path, caplog):
    """The signal comes from another Python thread, which can run only if the GIL is released."""
    config, out = experiment('index = "rwr"', trials=500_000), tmp_path / "out"

    def saved():
        return sum(file.stat().st_size for file in out.glob(".checkpoint*"))

    def interrupt(after):
        deadline = time.monotonic() + 120
        while saved() < after and time.monotonic() < deadline:
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    for _ in range(2):
        watcher = threading.Thread(target=interrupt, args=[saved() + 1])
        watcher.start()
        with caplog.at_level(logging.INFO, "nodekin"), pytest.raises(KeyboardInterrupt):
            nodekin.run(config, out=out)
        watcher.join()
    assert "resuming after" in caplog.text
    assert not (out / "trials.parquet").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_a_second_ctrl_c_leaves_work_that_cannot_stop(python, tmp_path):
    os.mkfifo(tmp_path / "silent")
    script = """
import nodekin, signal, sys, threading, time
def press():
    with open(sys.argv[1], "w"):
        while True:
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.2)
threading.Thread(target=press, daemon=True).start()
try:
    nodekin.stats(sys.argv[1])
except KeyboardInterrupt:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print("left")
"""
    assert python(script, tmp_path / "silent") == "left\n"


def test_a_panic_becomes_an_ordinary_exception(experiment):
    with pytest.raises(RuntimeError, match=r"a bug in nodekin.*out of bounds"):
        _core.Plan.read(experiment(), None).network(99)
