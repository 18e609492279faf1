"""The binary, which the package is held against, and inputs that several tests use."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import polars as pl
import pytest

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("NODEKIN_BINARY", ROOT / "target/debug/nodekin"))


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_interrupts():
    """A shell starts a background job with SIGINT ignored, and Python then sets no handler for it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.fixture(scope="session")
def data():
    return ROOT / "data"


@pytest.fixture(scope="session")
def binary():
    def run(*arguments, code=0):
        ended = subprocess.run([BINARY, "--quiet", *map(str, arguments)], capture_output=True, text=True)
        assert ended.returncode == code, ended.stderr
        return ended.stderr if code else ended.stdout

    return run


@pytest.fixture
def classified(binary, tmp_path):
    """The binary's predictions."""

    def run(*arguments):
        binary("classify", *arguments, "-o", tmp_path / "binary.parquet")
        return pl.read_parquet(tmp_path / "binary.parquet", memory_map=False)

    return run


@pytest.fixture
def karate():
    return nx.karate_club_graph()


@pytest.fixture(scope="session")
def build_plugin():
    """Compiles the example in C, under any version."""
    if shutil.which("cc") is None:
        pytest.skip("there is no C compiler")

    def build(library, version="1.0"):
        source = (ROOT / "crates/plugin/examples/friends.c").read_text().replace('"1.0"', f'"{version}"')
        library.unlink(missing_ok=True)
        include = ROOT / "crates/plugin/include"
        command = ["cc", "-shared", "-fPIC", "-I", include, "-o", library, "-x", "c", "-"]
        subprocess.run(command, input=source.encode(), check=True)
        return library

    return build


@pytest.fixture
def experiment(data, tmp_path):
    """Writes a config, with a copy of its graph beside it."""

    def write(similarity='index = ["cn", "rwr"]', trials=64):
        inputs = tmp_path / "inputs"
        shutil.copytree(data / "books", inputs / "books", dirs_exist_ok=True)
        config = inputs / "books.toml"
        config.write_text(f"""
            [[graph]]
            path = "books/edges.csv"
            labels = "books/labels.csv"
            [[similarity]]
            {similarity}
            [evaluation]
            label_fractions = [0.1, 0.3, 0.5, 0.7]
            trials = {trials}
            seed = 1
        """)
        return config

    return write


@pytest.fixture
def python():
    """Runs a script in a new interpreter."""

    def run(script, *arguments):
        command = [sys.executable, "-c", script, *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=300).stdout

    return run
