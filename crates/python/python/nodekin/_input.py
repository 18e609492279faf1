"""A graph, its labels and the keyword arguments, made ready for the extension."""

import json
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nodekin._graph import Edges, Matrix, read_graph
from nodekin._labels import Labels, read_labels
from nodekin._values import texts


@dataclass
class Payload:
    """What the extension reads."""

    graph: Path | Edges | Matrix
    labels: list[tuple[str, str | None]] | None
    labels_file: Path | None
    options: str


class Input:
    """The payload, and the way back from its text to the user's own keys and labels."""

    def __init__(self, graph: Any, labels: Any, options: dict[str, Any], *, needs_labels: bool) -> None:
        options = {name: value for name, value in options.items() if value is not None}
        if "unknown" in options:
            options["unknown"] = _several(options["unknown"])
        self.graph = read_graph(graph, options)
        #: The id of each key that the labels name, and the user's label for each class.
        self.label_ids: dict[Hashable, str] = {}
        self.classes: dict[str, Hashable] = {}

        found = read_labels(labels, self.graph, options)
        if found is None and needs_labels and not isinstance(self.graph.content, Path):
            raise ValueError(
                "no labels are given; give a mapping from node to label, or a node attribute's name"
            )
        unknown = texts(options.get("unknown", ()), "unknown label")
        pairs = self._pairs(found, unknown) if isinstance(found, Labels) else None
        options["unknown"] = list(unknown.values())
        file = found if isinstance(found, Path) else None
        self.payload = Payload(self.graph.content, pairs, file, json.dumps(options, default=_plain))

    def id_of(self, node: Hashable) -> str:
        """A node's id, by its key or by its text."""
        for key, text in texts([node], "node").items():
            return self.graph.ids.get(key, text)
        raise ValueError(f"the node is {node!r}; name one of the graph's")

    def _pairs(self, labels: Labels, unknown: dict[Hashable, str]) -> list[tuple[str, str | None]]:
        ids = texts(labels.nodes, "node")
        self.label_ids = ids = {key: self.graph.ids.get(key, text) for key, text in ids.items()}
        if any(node not in ids for node in labels.nodes):
            raise ValueError("a label's node is None or NaN; give it an id, or drop it")
        classes = {
            value: text for value, text in texts(labels.values, "label").items() if value not in unknown
        }
        self.classes = {text: value for value, text in classes.items()}
        return [
            (ids[node], classes.get(value)) for node, value in zip(labels.nodes, labels.values, strict=True)
        ]


def _several(value: Any) -> list[Any]:
    values = value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]
    return [value.item() if hasattr(value, "item") else value for value in values]


def _plain(value: Any) -> Any:
    """A NumPy scalar as Python's own."""
    if not hasattr(value, "item"):
        raise TypeError(f"an option is text, a number or a bool, not {type(value).__name__}")
    return value.item()
