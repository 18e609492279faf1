"""Graphs in NumPy's and SciPy's arrays. Whoever has such an array has NumPy."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import polars as pl

from nodekin._notes import note
from nodekin._table import Column, Table, column_of
from nodekin._values import is_sparse, to_list


@dataclass
class Edges:
    """Edges between places in `ids`, or between the numbers below `nodes`. The columns are buffers."""

    nodes: int
    ids: list[str] | None
    sources: Any
    targets: Any
    weights: Any
    has_weights: bool
    directed: bool


@dataclass
class Matrix:
    """The NumPy arrays of a CSR matrix."""

    offsets: Any
    columns: Any
    weights: Any
    has_weights: bool


def compressed_rows(entries: Any) -> tuple[Any, Any, Any]:
    """A dense or sparse matrix's row offsets, columns and values, with no repeat and no zero."""
    if is_sparse(entries):
        rows = entries.tocsr()
        if not (rows.has_canonical_format and rows.data.all()):
            rows = rows.copy()
            rows.sum_duplicates()
            rows.eliminate_zeros()
        offsets, columns, values = rows.indptr, rows.indices, rows.data
    else:
        rows, columns = entries.nonzero()
        offsets, values = rows.searchsorted(range(entries.shape[0] + 1)), entries[rows, columns]
    columns = columns.view("uint32") if columns.itemsize == 4 else columns.astype("uint32")
    return offsets.astype("uint64"), columns, values


def matrix(entries: Any, options: dict[str, Any]) -> Matrix:
    """A square adjacency matrix."""
    offsets, columns, values = compressed_rows(entries)
    return Matrix(offsets, columns, *_weights(values, options))


def biadjacency(entries: Any, options: dict[str, Any]) -> Edges:
    """Row i is the node `i`, and column j the node `right:j`."""
    numpy, (left, right) = import_module("numpy"), entries.shape
    offsets, columns, values = compressed_rows(entries)
    sources = numpy.arange(left, dtype="uint32").repeat(numpy.diff(offsets).astype("int64"))
    ids = [*map(str, range(left)), *(f"right:{column}" for column in range(right))]
    targets = columns + numpy.uint32(left)
    return Edges(left + right, ids, sources, targets, *_weights(values, options), "direction" in options)


def edge_index(ends: Any, weights: Any, nodes: int | None) -> Edges:
    """Sources in one row and targets in the other. If each edge has its reverse, the graph is undirected."""
    numpy = import_module("numpy")
    if ends.ndim != 2 or len(ends) != 2 or ends.dtype.kind not in "iu":
        raise ValueError(f"an edge_index has two rows of integers, and this is {ends.shape} of {ends.dtype}")
    if ends.size and not 0 <= ends.min() <= ends.max() < 2**32:
        raise ValueError(f"an edge_index numbers its nodes from 0, and this has {ends.min()} to {ends.max()}")
    if weights is not None and weights.size != ends.shape[1]:
        raise ValueError(f"there are {weights.size} weights for {ends.shape[1]} edges; give one for each")
    if nodes is None:
        nodes = int(ends.max()) + 1 if ends.size else 0
    sources, targets = ends.astype("uint32")
    values = numpy.ones(len(sources)) if weights is None else weights.reshape(-1).astype("float64")

    def in_order(first: Any, second: Any) -> tuple[Any, Any]:
        pairs = first.astype("uint64") << numpy.uint64(32) | second
        order = pairs.argsort() if weights is None else numpy.lexsort([values, pairs])
        return pairs[order], values[order]

    directed = not all(map(numpy.array_equal, in_order(sources, targets), in_order(targets, sources)))
    kept = slice(None) if directed else sources <= targets
    return Edges(nodes, None, sources[kept], targets[kept], values[kept], weights is not None, directed)


def edge_table(columns: Any) -> Table:
    """Sources, targets and perhaps weights."""

    def convert(name: str, values: Any) -> Column:
        is_numbers = hasattr(values, "dtype") and values.dtype.kind in "iuf"
        return Column(name, pl.Series(values.copy())) if is_numbers else column_of(name, to_list(values))

    return Table(list(map(convert, ["source", "target", "weight"], columns)))


def _weights(values: Any, options: dict[str, Any]) -> tuple[Any, bool]:
    """The weights if they are wanted, and whether there are any."""
    if options.get("weighted"):
        return values.astype("float64", copy=False), True
    if values.dtype.kind == "f" and (gaps := int((values != values).sum())):
        note(
            f"{gaps:,} of the matrix's entries are NaN, and are read as edges; if they are none, make them 0"
        )
    return None, bool((values != 1).any())
