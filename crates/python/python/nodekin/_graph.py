"""Each kind of graph that users hold, as arrays for the extension."""

import os
from array import array
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from nodekin._table import Table
from nodekin._values import is_a, listed, logger, texts

SOURCES = ("source", "src", "from", "u")
TARGETS = ("target", "dst", "to", "v")
WEIGHTS = ("weight", "weights", "value")


@dataclass
class Edges:
    """Edges between places in `ids`, or between the numbers below `nodes`."""

    nodes: int
    ids: list[str] | None
    sources: "array[int] | pl.Series"
    targets: "array[int] | pl.Series"
    weights: "array[float] | pl.Series | None"
    has_weights: bool
    directed: bool


@dataclass
class Matrix:
    """The NumPy arrays of a CSR matrix."""

    offsets: Any
    columns: Any
    weights: Any
    has_weights: bool


@dataclass
class Graph:
    """What the extension reads, and what is needed to speak of the nodes in the user's terms."""

    content: Path | Edges | Matrix
    #: The user's keys in the graph's own order. A file and an edge table have no such order.
    order: Sequence[Hashable] | None = None
    #: Each key's id. It is empty where the keys are their own ids, or count from 0.
    ids: dict[Hashable, str] = field(default_factory=dict)
    #: Lists the node attributes, and gives one in the nodes' order.
    attributes: Callable[[], list[str]] | None = None
    attribute: Callable[[str], list[Any]] | None = None


def read_graph(graph: Any, options: dict[str, Any]) -> Graph:
    """Converts a graph, which is left as it is."""
    if isinstance(graph, str | os.PathLike):
        return Graph(Path(graph))
    if Table.accepts(graph):
        return _from_table(Table(graph), options)
    if is_a(graph, "networkx", "Graph"):
        return _from_networkx(graph, options)
    if is_a(graph, "igraph", "Graph"):
        return _from_igraph(graph, options)
    if is_a(graph, "scipy.sparse", "sparray") or is_a(graph, "scipy.sparse", "spmatrix"):
        return _from_matrix(graph, options)
    raise TypeError(
        "a graph is a path, a networkx or igraph graph, a SciPy sparse matrix, or a pandas or Polars table "
        f"of edges, not {type(graph).__name__}"
    )


def _from_networkx(graph: Any, options: dict[str, Any]) -> Graph:
    keys = list(graph)
    places = {key: place for place, key in enumerate(keys)}
    sources, targets, weights = array("I"), array("I"), []
    for source, target, weight in graph.edges(data=options.get("weight_column", "weight")):
        sources.append(places[source])
        targets.append(places[target])
        weights.append(weight)
    ids = _ids(keys)
    edges = Edges(
        len(keys), [*ids.values()], sources, targets, *_weights(weights, options), graph.is_directed()
    )
    return Graph(
        edges,
        keys,
        ids,
        lambda: list(dict.fromkeys(name for values in graph.nodes.values() for name in values)),
        lambda name: [value for _, value in graph.nodes(data=name)],
    )


def _from_igraph(graph: Any, options: dict[str, Any]) -> Graph:
    size, ends = graph.vcount(), graph.get_edgelist()
    by_name = "name" in graph.vs.attributes() and options.get("nodes_by") != "id"
    keys = graph.vs["name"] if by_name else range(size)
    if by_name and len(texts(keys, "node")) < size:
        raise ValueError(
            "the vertices' names are missing or repeated; give nodes_by='id' to use their indices"
        )
    ids = _ids(keys) if by_name else {}
    name = options.get("weight_column", "weight")
    weights = _weights(graph.es[name] if name in graph.es.attributes() else [], options)
    sources, targets = (array("I", [pair[side] for pair in ends]) for side in (0, 1))
    edges = Edges(size, [*ids.values()] if by_name else None, sources, targets, *weights, graph.is_directed())
    return Graph(edges, keys, ids, graph.vs.attributes, graph.vs.get_attribute_values)


def _from_matrix(matrix: Any, options: dict[str, Any]) -> Graph:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix is square, and this has the shape {matrix.shape}; "
            "for a bipartite graph B, give scipy.sparse.block_array([[None, B], [B.T, None]])"
        )
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"an adjacency matrix holds real numbers, and this holds {matrix.dtype}")
    rows = matrix.tocsr()
    if not (rows.has_canonical_format and rows.data.all()):
        rows = rows.copy()
        rows.sum_duplicates()
        rows.eliminate_zeros()
    weights = rows.data.astype("float64", copy=False) if options.get("weighted") else None
    has_weights = weights is not None or bool((rows.data != 1).any())
    columns = rows.indices.view("uint32") if rows.indices.itemsize == 4 else rows.indices.astype("uint32")
    return Graph(Matrix(rows.indptr.astype("uint64"), columns, weights, has_weights), range(rows.shape[0]))


def _from_table(table: Table, options: dict[str, Any]) -> Graph:
    source, target, weight = _edge_columns(table, options)
    keys, sources, targets = table.coded(source, target)
    ids = _ids(keys)
    weights = table.numbers(weight) if weight is not None and options.get("weighted") else None
    # A table says nothing of directions, so its edges have them just if they are asked for.
    directed = "direction" in options
    return Graph(
        Edges(len(keys), [*ids.values()], sources, targets, weights, weight is not None, directed), ids=ids
    )


def _edge_columns(table: Table, options: dict[str, Any]) -> tuple[int, int, int | None]:
    source = table.find(options, "source_column", SOURCES)
    target = table.find(options, "target_column", TARGETS)
    weight = table.find(options, "weight_column", WEIGHTS)
    if "weight_column" not in options and weight in (source, target):
        weight = None
    free = table.others(source, target, weight)
    if len(free) == [source, target].count(None):
        source, target = (free.pop(0) if place is None else place for place in (source, target))
    if source is None or target is None or source == target or weight in (source, target):
        raise ValueError(
            f"it is not clear which of the columns {listed(table.names)} are an edge's ends; "
            "give source_column and target_column"
        )
    if options.get("weighted") and weight is None and free:
        names = listed(table.names[place] for place in free)
        raise ValueError(
            f"it is not clear which column holds the weights; pick one of {names} with weight_column"
        )
    return source, target, weight


def _ids(keys: Sequence[Hashable]) -> dict[Hashable, str]:
    """The ids of distinct keys, in their order."""
    ids = texts(keys, "node")
    if len(ids) < len(keys):
        raise ValueError("a node of the graph is None or NaN; give it an id, or drop it")
    return ids


def _weights(values: list[Any], options: dict[str, Any]) -> "tuple[array[float] | None, bool]":
    """The weights if they are wanted, and whether there are any. An edge without one weighs 1."""
    absent = sum(value is None for value in values)
    if absent == len(values) and "weight_column" in options:
        raise ValueError(f"no edge has the attribute {options['weight_column']!r} for weight_column")
    if absent == len(values) or not options.get("weighted"):
        return None, absent < len(values)
    if absent:
        logger.info("found no weight for %d of the edges, and took 1", absent)
    weights = array("d")
    for value in values:
        try:
            weights.append(1.0 if value is None else float(value))
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"the weight {value!r} is not a number; correct it, or leave out weighted"
            ) from None
    return weights, True
