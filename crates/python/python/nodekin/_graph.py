"""Each kind of graph that users hold, as arrays for the extension."""

import os
from array import array
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from nodekin._arrays import Edges, Matrix, biadjacency, edge_index, edge_table, matrix
from nodekin._notes import note
from nodekin._table import Columns, Table, column_of, tidy_texts
from nodekin._values import is_a, is_missing, is_sparse, texts, to_list, to_numpy, to_path

#: The edge attributes that hold weights unless another is named, as in a graph file.
WEIGHTS = ("weight", "weights", "value")
EDGE_KEYWORDS = ("source_column", "target_column", "weight_column")


@dataclass
class Graph:
    """What the extension reads, and what is needed to speak of the nodes in the user's terms."""

    content: Path | Edges | Matrix | Columns
    #: The user's keys in the graph's own order. A file and an edge table have no such order.
    order: Sequence[Hashable] | None = None
    #: Each key's id. It is empty where the keys count from 0, or are in a file or a table.
    ids: dict[Hashable, str] = field(default_factory=dict)
    #: Lists the node attributes, and gives one in the nodes' order.
    attributes: Callable[[], list[str]] | None = None
    attribute: Callable[[str], list[Any]] | None = None
    table: Table | None = None
    #: An object like PyG's, which may have `x`, `y` and `train_mask`.
    data: Any = None
    #: The user's own text for each id that is spelt otherwise.
    spellings: dict[str, str] = field(default_factory=dict)

    @property
    def counts_from_zero(self) -> bool:
        """Whether the user's keys are 0, 1, 2, … in this order."""
        return isinstance(self.content, Edges | Matrix) and not self.ids


def read_graph(graph: Any, options: dict[str, Any]) -> Graph:
    """Converts a graph, which is left as it is."""
    found = _convert(graph, options)
    if isinstance(found.content, Edges) and (tidy := tidy_texts(found.ids.values(), "nodes")):
        # Tables and files have their ids tidied, and would not match these otherwise.
        found.ids = {key: tidy.get(text, text) for key, text in found.ids.items()}
        found.content.ids = list(found.ids.values())
        found.spellings = {new: old for old, new in tidy.items()}
    return found


def _convert(graph: Any, options: dict[str, Any]) -> Graph:
    if isinstance(graph, str | os.PathLike):
        return Graph(to_path(graph))
    if Table.accepts(graph):
        return _from_table(Table.of(graph, options, EDGE_KEYWORDS, by_node=False))
    if is_a(graph, "networkx", "Graph"):
        return _from_networkx(graph, options)
    if is_a(graph, "igraph", "Graph"):
        return _from_igraph(graph, options)
    if getattr(graph, "edge_index", None) is not None:
        return _from_data(graph, options)
    if is_sparse(graph):
        return _from_matrix(graph, options)
    if hasattr(graph, "__array__"):
        return _from_array(to_numpy(graph), options)
    if is_a(graph, "networkx.classes.reportviews", "OutEdgeView"):
        # A multigraph's view would give each edge's key as its third value.
        return _from_pairs(list(graph(data=True)), options)
    if isinstance(graph, Collection | Iterator) and not isinstance(graph, Mapping | bytes):
        return _from_pairs(list(graph), options)
    raise TypeError(
        "a graph is a path, a networkx or igraph graph, a matrix, a table or a list of edges, or an object "
        f"with an edge_index, not {type(graph).__name__}"
    )


def _from_table(table: Table) -> Graph:
    return Graph(table.payload(), table=table)


def _from_networkx(graph: Any, options: dict[str, Any]) -> Graph:
    keys = list(graph)
    places = {key: place for place, key in enumerate(keys)}
    sources, targets, values = array("I"), array("I"), []
    for source, target, data in graph.edges(data=True):
        sources.append(places[source])
        targets.append(places[target])
        values.append(data)
    name = _weight_name(list(dict.fromkeys(name for data in values for name in data)), options)
    weights = _weights([data.get(name) for data in values], options)
    ids = _ids(keys)
    return Graph(
        Edges(len(keys), [*ids.values()], sources, targets, *weights, graph.is_directed()),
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
    name = _weight_name(graph.es.attributes(), options)
    weights = _weights(graph.es[name] if name in graph.es.attributes() else [], options)
    sources, targets = (array("I", [pair[side] for pair in ends]) for side in (0, 1))
    edges = Edges(size, [*ids.values()] if by_name else None, sources, targets, *weights, graph.is_directed())
    return Graph(edges, keys, ids, graph.vs.attributes, graph.vs.get_attribute_values)


def _from_data(data: Any, options: dict[str, Any]) -> Graph:
    rows = [getattr(data, name, None) for name in ("x", "y")]
    nodes = getattr(data, "num_nodes", None) or next((_length(it) for it in rows if it is not None), None)
    weights = getattr(data, options.get("weight_column", "edge_weight"), None)
    if weights is None and "weight_column" in options:
        raise ValueError(f"the graph has no attribute {options['weight_column']!r} for weight_column")
    edges = edge_index(to_numpy(data.edge_index), None if weights is None else to_numpy(weights), nodes)
    return Graph(edges, range(edges.nodes), data=data)


def _length(rows: Any) -> int:
    """A sparse matrix has no `len`, and a list no shape."""
    return int(rows.shape[0]) if hasattr(rows, "shape") else len(rows)


def _from_matrix(entries: Any, options: dict[str, Any]) -> Graph:
    if entries.dtype.kind not in "biuf":
        raise ValueError(f"an adjacency matrix holds real numbers, and this holds {entries.dtype}")
    if entries.ndim == 2 and options.pop("bipartite", False):
        edges = biadjacency(entries, options)
        keys = [*range(entries.shape[0]), *(edges.ids or [])[entries.shape[0] :]]
        return Graph(edges, keys, _ids(keys))
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise ValueError(
            f"an adjacency matrix is square, and this has the shape {entries.shape}; "
            "for a biadjacency matrix, give bipartite=True"
        )
    return Graph(matrix(entries, options), range(entries.shape[0]))


def _from_array(values: Any, options: dict[str, Any]) -> Graph:
    """A square array is a matrix. Two rows are an `edge_index`, and two or three columns are edges."""
    if values.dtype.names:
        return _from_table(Table([column_of(name, to_list(values[name])) for name in values.dtype.names]))
    if values.ndim == 1:
        raise ValueError(
            f"a graph in an array has two dimensions, and this has the shape {values.shape}; "
            "if these are nodes, as in scikit-learn's model selection, use NodeClassifier(graph)"
        )
    rows, width = values.shape if values.ndim == 2 else (0, 0)
    is_numbers = values.dtype.kind in "biuf"
    is_indicator = options.get("bipartite") and is_numbers and bool(((values == 0) | (values == 1)).all())
    if (rows == width and is_numbers) or is_indicator or (rows != 2 and width not in (2, 3)):
        return _from_matrix(values, options)
    if rows != 2 or (width == 2 and not is_numbers):
        return _from_table(edge_table(values.T))
    if options.get("bipartite") or values.dtype.kind not in "iu":
        return _from_table(edge_table(values))
    return Graph(edge_index(values, None, None))


def _from_pairs(items: list[Any], options: dict[str, Any]) -> Graph:
    if not all(isinstance(item, tuple | list) or hasattr(item, "__array__") for item in items):
        raise TypeError("a list of edges holds pairs of nodes, or triples that end in a weight")
    pairs = [item if isinstance(item, tuple) else to_list(item) for item in items]
    if len(pairs) > 3 and all(len(row) == len(pairs) for row in pairs):
        return _from_matrix(import_module("numpy").array(pairs), options)
    if len(pairs) == 2 and len(pairs[0]) == len(pairs[1]) > 3:
        return _from_pairs(list(zip(*pairs, strict=True)), options)
    if (wrong := next((pair for pair in pairs if len(pair) not in (2, 3)), None)) is not None:
        raise ValueError(f"an edge has two nodes and perhaps a weight, and one has {len(wrong)} values")
    values = [pair[2] if len(pair) == 3 else None for pair in pairs]
    names = [name for value in values if isinstance(value, Mapping) for name in value]
    name = _weight_name(list(dict.fromkeys(names)), options)
    values = [value.get(name) if isinstance(value, Mapping) else value for value in values]
    ends = [[pair[side] for pair in pairs] for side in (0, 1)]
    if options.get("bipartite"):
        return _from_table(edge_table(ends if all(value is None for value in values) else [*ends, values]))
    ids = texts(ends[0] + ends[1], "node")
    places = {key: place for place, key in enumerate(ids)}
    if any(key not in places for side in ends for key in side):
        raise ValueError("a node of the graph is None or NaN; give it an id, or drop it")
    sources, targets = (array("I", [places[key] for key in side]) for side in ends)
    # A list says nothing of directions, so its edges have them just if they are asked for.
    weights, directed = _weights(values, options), "direction" in options
    return Graph(Edges(len(ids), [*ids.values()], sources, targets, *weights, directed), ids=ids)


def _ids(keys: Sequence[Hashable]) -> dict[Hashable, str]:
    """The ids of distinct keys, in their order."""
    ids = texts(keys, "node")
    if len(ids) < len(keys):
        raise ValueError("a node of the graph is None or NaN; give it an id, or drop it")
    return ids


def _weight_name(names: list[Any], options: dict[str, Any]) -> Any:
    usual = (name for wanted in WEIGHTS for name in names if str(name).casefold() == wanted)
    return options["weight_column"] if "weight_column" in options else next(usual, WEIGHTS[0])


def _weights(values: list[Any], options: dict[str, Any]) -> "tuple[array[float] | None, bool]":
    """The weights if they are wanted, and whether there are any. An edge without one weighs 1."""
    is_absent = list(map(is_missing, values))
    if all(is_absent) and "weight_column" in options:
        raise ValueError(f"no edge has the attribute {options['weight_column']!r} for weight_column")
    if all(is_absent) or not options.get("weighted"):
        return None, not all(is_absent)
    if any(is_absent):
        note(f"found no weight for {sum(is_absent):,} of the edges, and took 1")
    weights = array("d")
    for value, absent in zip(values, is_absent, strict=True):
        try:
            weights.append(1.0 if absent else float(value))
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"the weight {value!r} is not a number; correct it, or leave out weighted"
            ) from None
    return weights, True
