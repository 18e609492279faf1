"""Each way of giving labels, as nodes and values side by side, or as a table for the loader."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import polars as pl

from nodekin._arrays import compressed_rows
from nodekin._graph import Graph
from nodekin._notes import note
from nodekin._table import Table
from nodekin._values import is_a, is_collection, is_sparse, listed, to_list, to_numpy, to_path


@dataclass
class Labels:
    """Labels in memory, as the user's own objects. Some of the values may mean "unknown"."""

    nodes: Sequence[Any]
    values: Sequence[Any]
    #: How many nodes the graph must turn out to have, if positions stood for ids that it has yet to read.
    positions: int | None = None

    def one_a_row(self) -> "Labels":
        """With a row for each item of a node's list of labels."""
        rows = [
            (node, item)
            for node, value in zip(self.nodes, self.values, strict=True)
            for item in (
                to_list(value) or [None] if is_collection(value) or type(value) is tuple else [value]
            )
        ]
        return Labels([node for node, _ in rows], [item for _, item in rows], self.positions)


def read_labels(labels: Any, graph: Graph, options: dict[str, Any]) -> Labels | Table | Path | None:
    """The labels, or their file. With None, the loader looks in the graph's file for `options["label"]`."""
    if isinstance(labels, str) and "label" not in options and _is_attribute(labels, graph):
        options["label"], labels = labels, None
    if labels is None:
        return _from_attribute(options["label"], graph) if "label" in options else None
    if isinstance(labels, str | os.PathLike):
        return to_path(labels)
    if is_a(labels, "networkx.classes.reportviews", "NodeDataView"):
        labels = dict(labels)
    if isinstance(labels, Mapping):
        return Labels(to_list(labels), to_list(labels.values()))
    if is_a(labels, "pandas", "Series"):
        return Labels(labels.index.to_list(), labels.to_list())
    if Table.accepts(labels):
        return Table.of(labels, options, ["node_column", "label"], by_node=True)
    if isinstance(labels, pl.Series | Sequence) or hasattr(labels, "__array__") or is_sparse(labels):
        return _by_position(labels, graph, options)
    raise TypeError(
        "labels are a mapping, a series, an array or a list, a table, a path, or the name of a node "
        f"attribute, not {type(labels).__name__}"
    )


def labels_of_data(graph: Graph, options: dict[str, Any], *, training_only: bool) -> Labels | None:
    """PyG's `y`. It also holds the labels that are meant to be predicted, which `train_mask` leaves out."""
    if getattr(graph.data, "y", None) is None:
        return None
    labels = _by_position(to_numpy(graph.data.y), graph, options)
    if not training_only or getattr(graph.data, "train_mask", None) is None:
        return labels
    mask = to_numpy(graph.data.train_mask)
    if mask.ndim > 1:
        note(f"train_mask has {mask.shape[1]} splits, and the first is used; give the labels for another")
        mask = mask[:, 0]
    nodes = len(graph.order or ())
    if mask.dtype.kind == "b" and len(mask) != nodes:
        raise ValueError(f"train_mask has {len(mask)} values for {nodes} nodes; give one for each")
    is_mask = len(mask) == nodes and mask.max() <= 1
    training = set((mask.nonzero()[0] if is_mask else mask).tolist())
    kept = [place for place, node in enumerate(labels.nodes) if node in training]
    return Labels([labels.nodes[place] for place in kept], [labels.values[place] for place in kept])


def positions(graph: Graph, count: int, noun: str) -> Sequence[Hashable] | None:
    """The node of each of `count` rows, or None if the graph has no order of its own."""
    order = graph.order
    if order is None:
        return None
    # The rows of a biadjacency matrix come first, and its columns may be left out.
    if 0 < count < len(order) and order[count] == "right:0":
        return order[:count]
    if len(order) != count:
        raise ValueError(f"there are {count} {noun} for {len(order)} nodes; give None where one is unknown")
    if graph.ids and list(order) != list(range(count)) and set(order) == set(range(count)):
        note(f"the {noun} are taken in the graph's order of nodes, which is not 0, 1, 2, …")
    return order


def _is_attribute(text: str, graph: Graph) -> bool:
    if graph.attributes is not None and text in graph.attributes():
        return True
    path = Path(text)
    is_path = os.path.isfile(path) or path.name != text or path.suffix != "" or text == "-"
    return not is_path and (graph.attributes is not None or isinstance(graph.content, Path))


def _from_attribute(name: str, graph: Graph) -> Labels | None:
    if isinstance(graph.content, Path):
        return None
    names = graph.attributes() if graph.attributes else []
    if graph.attribute is None or graph.order is None or name not in names:
        raise ValueError(f"there is no node attribute {name!r}; the graph has {listed(names) or 'none'}")
    return Labels(graph.order, to_list(graph.attribute(name)))


def _by_position(labels: Any, graph: Graph, options: dict[str, Any]) -> Labels:
    labels = to_numpy(labels) if hasattr(labels, "detach") else labels
    if options.get("multi_label") and isinstance(labels, list) and _are_indicators(labels):
        labels = [[place for place, value in enumerate(row) if value] for row in labels]
    if getattr(labels, "ndim", 1) == 2 and options.get("multi_label"):
        labels = _from_indicators(labels)
    elif getattr(labels, "ndim", 1) == 2 and labels.shape[1] == 1 and not is_sparse(labels):
        labels = labels[:, 0]
    if getattr(labels, "ndim", 1) != 1:
        raise ValueError(
            f"labels by position are one for each node, and these have the shape {labels.shape}; "
            "for a 0/1 column for each class, give multi_label=True"
        )
    order = positions(graph, len(labels), "labels")
    if order is None:
        return Labels(range(len(labels)), to_list(labels), len(labels))
    if is_a(labels, "numpy", "ndarray") and labels.dtype.kind in "iuf":
        # Most of a large array is unknown, and is best left out before it becomes objects.
        known = labels == labels
        for unknown in options.get("unknown", ()):
            if isinstance(unknown, int | float):
                known &= labels != unknown
        kept = known.nonzero()[0]
        return Labels([order[place] for place in kept.tolist()], labels[kept].tolist())
    return Labels(order, to_list(labels))


def _are_indicators(rows: list[Any]) -> bool:
    """Whether they are a 0/1 matrix. As lists of classes, such rows would all be alike or hold repeats."""
    if not all(isinstance(row, list) and len(row) == len(rows[0]) > 1 for row in rows):
        return False
    return all(isinstance(value, Real) and value in (0, 1) for row in rows for value in row)


def _from_indicators(indicators: Any) -> list[list[int]]:
    """The columns in which each row has a 1. A row of zeros, of -1 or of NaN is unknown."""
    offsets, columns, values = compressed_rows(indicators)
    if not ((values == 1) | (values == -1) | (values != values)).all():
        raise ValueError(
            "a matrix of labels has a column of 0 and 1 for each class, and this has other values"
        )
    spans = zip(offsets[:-1].tolist(), offsets[1:].tolist(), strict=True)
    return [columns[start:end][values[start:end] == 1].tolist() for start, end in spans]
