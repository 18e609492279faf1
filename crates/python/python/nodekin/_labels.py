"""Each way of giving labels, as nodes and values side by side."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from nodekin._graph import Graph
from nodekin._table import Table
from nodekin._values import is_a, listed, logger

NODES = ("node", "id", "vertex", "name")
LABELS = ("label", "class")


@dataclass
class Labels:
    """Labels in memory, as the user's own objects. Some of the values may mean "unknown"."""

    nodes: Sequence[Any]
    values: Sequence[Any]


def read_labels(labels: Any, graph: Graph, options: dict[str, Any]) -> Labels | Path | None:
    """The labels, or their file. With None, the loader looks in the graph's file for `options["label"]`."""
    if isinstance(labels, str) and "label" not in options and _is_attribute(labels, graph):
        options["label"], labels = labels, None
    if labels is None:
        return _from_attribute(options["label"], graph) if "label" in options else None
    if isinstance(labels, str | os.PathLike):
        return Path(labels)
    if isinstance(labels, Mapping):
        return Labels(list(labels), list(labels.values()))
    if is_a(labels, "pandas", "Series"):
        return Labels(labels.index.to_list(), labels.to_list())
    if Table.accepts(labels):
        return _from_table(Table(labels), options)
    if isinstance(labels, pl.Series | Sequence) or hasattr(labels, "__array__"):
        return _by_position(labels, graph, options)
    raise TypeError(
        "labels are a mapping, a series, an array or a list, a table, a path, or the name of a node "
        f"attribute, not {type(labels).__name__}"
    )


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
    return Labels(graph.order, graph.attribute(name))


def _from_table(table: Table, options: dict[str, Any]) -> Labels:
    node = table.find(options, "node_column", NODES)
    label = table.find(options, "label", LABELS)
    if node is None and len(table.names) == 2:
        node = table.others(label)[0]
    if label is None and len(table.others(node)) == 1:
        label = table.others(node)[0]
    index = getattr(table.frame, "index", None)
    # Beside other columns, an unnamed index of numbers may only count the rows.
    tells = index is not None and (len(table.names) == 1 or index.name or index.dtype.kind not in "iu")
    if node is None and label is not None and tells:
        return Labels(table.frame.index.to_list(), table.values(label))
    if node is None or label is None or node == label:
        raise ValueError(
            f"it is not clear which of the columns {listed(table.names)} are the nodes and the labels; "
            "give node_column and label"
        )
    return Labels(table.values(node), table.values(label))


def _by_position(labels: Any, graph: Graph, options: dict[str, Any]) -> Labels:
    if getattr(labels, "ndim", 1) != 1:
        raise ValueError(f"labels by position are one for each node, and these have the shape {labels.shape}")
    order, places = graph.order, range(len(labels))
    if order is None:
        if not graph.ids or not all(key in places for key in graph.ids):
            raise ValueError(
                "these nodes have no order for labels by position; give a mapping from node to label"
            )
        order = places
    elif len(order) != len(labels):
        raise ValueError(
            f"there are {len(labels)} labels for {len(order)} nodes; give None where one is unknown"
        )
    elif graph.ids and list(order) != list(places) and set(order) == set(places):
        logger.warning("the labels are taken in the graph's order of nodes, which is not 0, 1, 2, …")

    if graph.order is not None and is_a(labels, "numpy", "ndarray") and labels.dtype.kind in "iuf":
        # Most of a large array is unknown, and is best left out before it becomes objects.
        known = labels == labels
        for unknown in options.get("unknown", ()):
            if isinstance(unknown, int | float):
                known &= labels != unknown
        kept = known.nonzero()[0]
        return Labels([order[place] for place in kept.tolist()], labels[kept].tolist())
    return Labels(order, labels.tolist() if hasattr(labels, "tolist") else list(labels))
