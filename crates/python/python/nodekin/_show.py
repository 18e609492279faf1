"""Reports: writing them, and showing them in a notebook."""

import html
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nodekin._values import StrPath, to_path, whole


@dataclass(frozen=True)
class Page:
    """A report that a notebook shows when it ends a cell."""

    path: Path
    html: str = field(repr=False)
    height: int = field(repr=False)

    def _repr_html_(self) -> str:
        """A frame keeps the page's style from the notebook's, and needs no server to fetch it from."""
        style = f"width: 100%; height: {self.height}px; border: 0"
        page = html.escape(self.html)
        return f'<iframe sandbox="allow-scripts" title="report" style="{style}" srcdoc="{page}"></iframe>'


def show(report: StrPath, *, height: int = 700) -> Page:
    """Show a report in a notebook cell.

    Args:
        report: A page that `report=` wrote, or the result folder of `run` or `compare`.
        height: In pixels.
    """
    path = to_path(report)
    path = path / "report.html" if path.is_dir() else path
    if not path.is_file():
        raise ValueError(f"there is no report {path}; write one with report= or out=")
    try:
        page = path.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is no page; give a report, or a result folder") from None
    return Page(path, page, whole("height", height, least=1))


@dataclass
class Report:
    """Where the extension is to write a page, and what the page says of its origin."""

    path: Path
    title: str
    command: str
    #: The files that it must not overwrite.
    inputs: list[Path]

    @classmethod
    def of(cls, path: StrPath, function: str, arguments: dict[str, Any], inputs: list[Path]) -> "Report":
        """Data in memory is shown by the name of its argument."""

        def shown(name: str, value: Any) -> str:
            value = os.fspath(value) if isinstance(value, os.PathLike) else value
            return repr(value) if isinstance(value, str | int | float) else name

        graph = arguments["graph"]
        title = Path(graph).name if isinstance(graph, str | os.PathLike) else "A network in memory"
        given = [f"{name}={shown(name, value)}" for name, value in arguments.items() if value is not None]
        return cls(to_path(path), title, f"nodekin.{function}({', '.join(given)})", inputs)
