"""The command that the wheel installs is the binary."""

import subprocess
import sys


def command(*words):
    return subprocess.run([sys.executable, "-m", "nodekin", *map(str, words)], capture_output=True, text=True)


def test_it_prints_what_the_binary_prints(data, binary, tmp_path):
    words = [
        "classify",
        data / "polbooks.gml",
        "--label=value",
        "--threads=1",
        "--report",
        tmp_path / "a.html",
    ]
    ended = command(*words)
    assert "nodekin classify " in (tmp_path / "a.html").read_text()
    assert (ended.returncode, ended.stdout) == (0, binary(*words))
    assert "note: estimated accuracy" in ended.stderr


def test_it_has_the_binarys_exit_codes(binary):
    ended = command("stats", "absent.csv")
    assert (ended.returncode, ended.stderr) == (2, binary("stats", "absent.csv", code=2))
    assert (command("--version").stdout, command("--nonsense").returncode) == (binary("--version"), 2)


def test_it_starts_without_polars(python):
    assert python("import sys, nodekin.__main__; print('polars' in sys.modules)") == "False\n"
