"""The examples in the manual run as they are printed."""

import re

import pytest
from conftest import ROOT

import nodekin

PAGE = (ROOT / "docs/python.md").read_text()
EXAMPLES = "\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL))


def test_the_examples_run_in_order(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    (tmp_path / "books.toml").write_text(
        re.findall(r"```toml title=books.toml\n(.*?)```", PAGE, re.DOTALL)[0]
    )
    monkeypatch.chdir(tmp_path)
    exec(EXAMPLES, {})
    assert (tmp_path / "results/books/report.html").exists()


@pytest.mark.parametrize("name", sorted(set(nodekin.__all__) - {"__version__"}))
def test_each_public_name_has_an_example(name):
    assert f"nodekin.{name}" in EXAMPLES
