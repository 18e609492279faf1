"""Each way of giving the nodes' attributes: files, tables, matrices, and those that a graph has itself."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

from nodekin._arrays import compressed_rows
from nodekin._graph import Graph
from nodekin._labels import positions
from nodekin._table import Columns, Table, column_of
from nodekin._values import is_a, is_collection, is_sparse, listed, several, texts, to_numpy, to_path

#: What igraph calls its vertices, and what it keeps of a networkx graph's keys.
NAMES = ("name", "_nx_name")


@dataclass
class Dense:
    """Row after row, as 32-bit floats."""

    rows: int
    width: int
    values: Any


@dataclass
class Sparse:
    """The NumPy arrays of a CSR matrix."""

    width: int
    offsets: Any
    indices: Any
    values: Any


Attributes: TypeAlias = Path | Columns | Dense | Sparse


def read_attributes(graph: Graph, options: dict[str, Any]) -> list[Attributes]:
    """Takes `attributes` out of the options. False turns off those that the graph would bring."""
    given = options.pop("attributes", None)
    if "attribute_columns" in options:
        options["attribute_columns"] = [str(name) for name in several(options["attribute_columns"])]
    if isinstance(options.get("attribute_kind"), Mapping):
        options["attribute_kind"] = [f"{name}={kind}" for name, kind in options["attribute_kind"].items()]
    if given is None and "attribute_columns" in options and graph.data is None:
        return _of_graph(graph, options)
    if given is None:
        given = getattr(graph.data, "x", None)
    if given is None or given is False:
        return []
    is_several = isinstance(given, list | tuple) and all(map(_is_whole_input, given))
    return [_convert(one, graph) for one in (given if is_several else [given])]


def _is_whole_input(value: Any) -> bool:
    return isinstance(value, str | os.PathLike) or Table.accepts(value) or getattr(value, "ndim", 0) == 2


def _convert(given: Any, graph: Graph) -> Attributes:
    if isinstance(given, str | os.PathLike):
        if graph.attributes and given in graph.attributes() and not to_path(given).exists():
            raise ValueError(f"{given!r} is no file; for the graph's own attribute, give attribute_columns")
        return to_path(given)
    if is_a(given, "pandas", "Series"):
        given = given.to_frame(given.name or "value")
    if Table.accepts(given):
        return Table.of(given, {}, [], by_node=True).payload()
    if isinstance(given, Mapping):
        rows = [row if isinstance(row, Mapping) else {"value": row} for row in given.values()]
        names = dict.fromkeys(name for row in rows for name in row)
        return _table(list(given), {name: [row.get(name) for row in rows] for name in names}, graph)
    if is_sparse(given):
        return _matrix(given, graph)
    if hasattr(given, "__array__") or isinstance(given, list | tuple):
        return _matrix(to_numpy(given) if hasattr(given, "__array__") else _array(given), graph)
    raise TypeError(f"attributes are a path, a table, a mapping or a matrix, not {type(given).__name__}")


def _of_graph(graph: Graph, options: dict[str, Any]) -> list[Attributes]:
    """The node attributes of a networkx or igraph graph. One that is a vector for each node is a matrix."""
    if graph.attributes is None or graph.attribute is None or graph.order is None:
        return []
    names = {str(name): name for name in graph.attributes() if name != options.get("label")}
    given = options.pop("attribute_columns")
    wanted = [part.strip() for text in given for part in ([text] if text in names else text.split(","))]
    if wanted == ["all"]:
        wanted = [name for name in names if name not in NAMES]
    if not wanted or any(name not in names for name in wanted):
        raise ValueError(
            f"attribute_columns is {listed(given)}, "
            f"and beside the labels the nodes have {listed(names) or 'none'}"
        )
    columns = {name: graph.attribute(names[name]) for name in wanted}
    vectors = [name for name, values in columns.items() if _are_vectors(values)]
    matrices: list[Attributes] = [_matrix(_array(columns.pop(name)), graph) for name in vectors]
    return [_table(list(graph.order), columns, graph), *matrices] if columns else matrices


def _are_vectors(values: list[Any]) -> bool:
    if not all(is_collection(value) or isinstance(value, tuple) for value in values):
        return False
    is_numbers = all(isinstance(item, Real) for value in values for item in value)
    return is_numbers and len(set(map(len, values))) == 1 and not isinstance(values[0], set | frozenset)


def _table(keys: list[Any], columns: dict[Any, list[Any]], graph: Graph) -> Columns:
    ids = graph.ids | {key: text for key, text in texts(keys, "node").items() if key not in graph.ids}
    nodes = column_of("node", [ids.get(key) for key in keys])
    return Table([nodes, *(column_of(str(name), values) for name, values in columns.items())]).payload()


def _array(rows: Any) -> Any:
    try:
        return import_module("numpy").array(rows, dtype="float32")
    except (TypeError, ValueError) as error:
        raise ValueError(f"the attributes are no matrix of numbers ({error}); give a table") from None


def _matrix(values: Any, graph: Graph) -> Dense | Sparse:
    values = values.reshape(-1, 1) if values.ndim == 1 else values
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise ValueError(
            f"a matrix of attributes has a row of numbers for each node, and this is {values.shape} of "
            f"{values.dtype}; give a table for other values"
        )
    if graph.ids and (order := positions(graph, values.shape[0], "rows of attributes")) is not None:
        # Where the ids count from 0 or 1, the loader matches rows by them. Here they go by the graph's order.
        ids = [graph.ids[key] for key in order]
        for first in (0, 1):
            if set(ids) == set(map(str, range(first, first + len(ids)))):
                by_id = sorted(range(len(ids)), key=lambda row: int(ids[row]))
                values = (values.tocsr() if is_sparse(values) else values)[by_id]
    if is_sparse(values):
        offsets, indices, entries = compressed_rows(values)
        return Sparse(values.shape[1], offsets, indices, entries.astype("float32"))
    return Dense(
        values.shape[0], values.shape[1], values.astype("float32", order="C", copy=False).reshape(-1)
    )
