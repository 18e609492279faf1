"""A graph, its labels and the keyword arguments, made ready for the extension."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeAlias

import polars as pl

from nodekin import _core
from nodekin._arrays import Edges, Matrix
from nodekin._attributes import Attributes, read_attributes
from nodekin._graph import read_graph
from nodekin._labels import Labels, labels_of_data, read_labels
from nodekin._notes import note
from nodekin._table import Column, Columns, Table, tidy_texts
from nodekin._values import several, texts, to_list

#: "training" and "all" need labels, and differ in whether PyG's `train_mask` hides some.
Use: TypeAlias = Literal["training", "all", "if clear", "if named", "none"]


@dataclass
class Payload:
    """What the extension reads. It can be pickled, and so sent to a Dask worker."""

    graph: Path | Edges | Matrix | Columns
    labels: Path | Columns | list[tuple[str, str | None]] | None
    attributes: list[Attributes]
    options: str
    labelled: Literal["required", "if clear", "no"]

    def paths(self) -> list[Path]:
        """The files that it names."""
        return [part for part in (self.graph, self.labels, *self.attributes) if isinstance(part, Path)]

    def moved(self, places: dict[str, Path]) -> "Payload":
        """The same, with its files in other places."""

        def move(part: Any) -> Any:
            return places[str(part)] if isinstance(part, Path) else part

        attributes = list(map(move, self.attributes))
        return replace(self, graph=move(self.graph), labels=move(self.labels), attributes=attributes)


class Input:
    """A loaded network, and the way back from its text to the user's own keys and labels."""

    def __init__(
        self, graph: Any, labels: Any, options: dict[str, Any], use: Use, threads: int | None
    ) -> None:
        options = {name: value for name, value in options.items() if value is not None}
        names_unknown = "unknown" in options
        options["unknown"] = several(options.get("unknown", ()))
        self.graph = read_graph(graph, options)
        found = read_labels(labels, self.graph, options)
        if found is None and use not in ("if named", "none"):
            found = labels_of_data(self.graph, options, training_only=use == "training")
        if found is None and use in ("training", "all") and not isinstance(self.graph.content, Path):
            raise ValueError(
                "no labels are given; give a mapping from node to label, or a node attribute's name"
            )
        attributes = read_attributes(self.graph, options)
        if isinstance(found, Labels) and options.get("multi_label"):
            found = found.one_a_row()

        unknown = texts(options["unknown"], "unknown label")
        # The empty label is always unknown. Naming it tells the loader that the classes are meant.
        options["unknown"] = list(unknown.values()) or ([""] if names_unknown else [])
        self._table = found if isinstance(found, Table) else None
        self._label_keys: dict[str, Hashable] = {}
        self._classes: dict[str, Hashable] = {}
        is_required = use in ("training", "all") or (use == "if named" and (found or "label" in options))
        self.payload = Payload(
            self.graph.content,
            self._pairs(found, unknown) if isinstance(found, Labels) else _content(found),
            attributes,
            json.dumps(options, default=_plain),
            "required" if is_required else "if clear" if use == "if clear" else "no",
        )
        self.network = _core.load(self.payload, threads)
        if isinstance(found, Labels) and found.positions is not None and use != "none":
            self._check_positions(found.positions, bool(options.get("bipartite")))
        # The loader warns of -1 too, but takes these two for signs. To scikit-learn's users they may not be.
        if sorted(self.network.classes) == ["-1", "1"] and not names_unknown:
            note("-1 is read as a class; if it means that the label is unknown, give unknown=-1")

    def id_of(self, node: Hashable) -> str:
        """A node's id, by its key or by its text."""
        for key, text in texts(to_list([node]), "node").items():
            return self.graph.ids.get(key, text)
        raise ValueError(f"the node is {node!r}; name one of the graph's")

    @cached_property
    def keys(self) -> dict[str, Hashable]:
        """The user's key for each id that came from one. It is empty for a file and for a matrix."""
        own = {text: key for key, text in self.graph.ids.items()}
        for end in self._ends:
            own = end.keys() | own
        # A file's nodes stay text, or the labelled ones would be of another type than the rest.
        if not own and self.graph.order is None:
            return {}
        column = self._label_column(self.network.node_column)
        return (self._label_keys if column is None else column.keys()) | own

    @cached_property
    def classes(self) -> dict[str, Hashable]:
        """The user's label for each class that came from one."""
        column = self._label_column(self.network.label_column)
        return self._classes if column is None else column.keys()

    @property
    def node_type(self) -> pl.DataType | None:
        """The type of an edge table's ends."""
        types = {column.series.dtype if column.converted is None else None for column in self._ends}
        return types.pop() if len(types) == 1 else None

    @property
    def label_type(self) -> pl.DataType | None:
        """The type of a label table's labels."""
        column = self._label_column(self.network.label_column)
        is_plain = column is not None and column.converted is None and not column.series.dtype.is_nested()
        return column.series.dtype if column is not None and is_plain else None

    @property
    def _ends(self) -> list[Column]:
        table = self.graph.table
        return [table.columns[place] for place in self.network.end_columns] if table else []

    def _label_column(self, place: int | None) -> Column | None:
        return None if self._table is None or place is None else self._table.columns[place]

    def _pairs(self, labels: Labels, unknown: dict[Hashable, str]) -> list[tuple[str, str | None]]:
        ids = {key: self.graph.ids.get(key, text) for key, text in texts(labels.nodes, "node").items()}
        if any(node not in ids for node in labels.nodes):
            raise ValueError("a label's node is None or NaN; give it an id, or drop it")
        try:
            classes = texts(labels.values, "label")
        except ValueError as error:
            hint = "; for several labels a node, give multi_label=True" if "one value" in str(error) else ""
            raise ValueError(f"{error}{hint}") from None
        classes = {value: text for value, text in classes.items() if value not in unknown}
        tidy_texts(classes.values(), "classes")  # For its warning: the classes keep their spelling.
        self._label_keys = {text: key for key, text in ids.items()}
        self._classes = {text: value for value, text in classes.items()}
        return [
            (ids[node], classes.get(value)) for node, value in zip(labels.nodes, labels.values, strict=True)
        ]

    def _check_positions(self, count: int, is_bipartite: bool) -> None:
        """Each position became a node, so any further node has an id that is no position."""
        if self.network.nodes != count and not is_bipartite:
            raise ValueError(
                f"these nodes have no order for labels by position, as their ids are not 0 to {count - 1}; "
                "give a mapping from node to label"
            )


def _content(labels: Table | Path | None) -> Columns | Path | None:
    return labels.payload() if isinstance(labels, Table) else labels


def _plain(value: Any) -> Any:
    """A NumPy scalar as Python's own."""
    if not hasattr(value, "item"):
        raise TypeError(f"an option is text, a number or a bool, not {type(value).__name__}")
    return value.item()
