"""Labels and ranks the nodes of a partly labelled network.

>>> import networkx, nodekin
>>> nodekin.classify(networkx.karate_club_graph(), {0: "a", 33: "b"}).columns
['node', 'label', 'status', 'p_a', 'p_b']

Each function runs the stages of the `nodekin` command in this process, and gives the same results.
Notes go to the logger "nodekin", and those that could change the answer are warnings too.
Bad input is a `ValueError` with the command's message.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from nodekin._core import __version__

__all__ = [
    "Classifier",
    "NodeClassifier",
    "NodekinWarning",
    "__version__",
    "classify",
    "compare",
    "explain",
    "rank",
    "run",
    "show",
    "similar",
    "stats",
]

if TYPE_CHECKING:
    from nodekin._api import (
        Classifier,
        NodeClassifier,
        NodekinWarning,
        classify,
        compare,
        explain,
        rank,
        run,
        show,
        similar,
        stats,
    )
else:

    def __getattr__(name: str) -> object:
        """Polars is imported on first use, so that the command starts without it."""
        if name not in __all__:
            raise AttributeError(f"module 'nodekin' has no attribute {name!r}")
        return getattr(import_module("nodekin._api"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
