"""Reads the scoreboard's folder of labelled networks."""

import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import networkx as nx  # type: ignore[import-untyped]
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

LAYOUT = """A network is a folder with these files, of which each .csv may be a .csv.gz:
  edges.csv       the columns source and target
  labels.csv      the columns node and label; an empty label is unknown
  attributes.csv  optional: the column node, and numbers, categories or text
  features.npz    optional, in its place: a SciPy sparse matrix whose row i is the node i
It may also be a .gml file whose nodes have their class in `value`. Directions and weights are ignored."""

UNKNOWN = -1
READ_ERRORS = (OSError, EOFError, ValueError, KeyError, zlib.error, zipfile.BadZipFile, nx.NetworkXError)

Indices = NDArray[np.intp]
Attributes = pd.DataFrame | sparse.csr_array | None


class InputError(Exception):
    """The folder is not as `LAYOUT` says."""


@dataclass(frozen=True)
class Network:
    """All that a method may know before it is given labels. The nodes count from 0."""

    adjacency: sparse.csr_array
    attributes: Attributes


def find(folder: Path) -> list[Path]:
    """The networks in a folder, which may be one itself."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; name one that holds networks")
    if csv_file(folder, "edges"):
        return [folder]
    visible = (path for path in sorted(folder.iterdir()) if not path.name.startswith("."))
    found = [path for path in visible if path.is_dir() or path.suffix == ".gml"]
    if not found:
        raise InputError(f"{folder} holds no network.\n{LAYOUT}")
    return found


def read(path: Path) -> tuple[Network, Indices]:
    """A network, and apart from it each node's class or `UNKNOWN`."""
    if not path.is_dir():
        return assemble(*read_gml(path), None)
    edges, labels = read_csv(path, "edges", ["source", "target"]), read_csv(path, "labels", ["node", "label"])
    labels = labels[["node", "label"]].drop_duplicates()
    refuse_repeats(labels, path, "labels")
    if distinct(labels["node"]).isdisjoint(distinct(edges["source"], edges["target"])):
        raise InputError(f"{path}: no node of labels.csv has an edge; give both files the same ids")
    return assemble(edges, labels, read_attributes(path, edges, labels))


def assemble(edges: pd.DataFrame, labels: pd.DataFrame, attributes: Attributes) -> tuple[Network, Indices]:
    if isinstance(attributes, sparse.csr_array):
        ids = pd.Index(row_ids(attributes))
    else:
        named = distinct(edges["source"], edges["target"], labels["node"])
        # Whole numbers keep their order, and the order of the files' rows changes nothing.
        ids = pd.Index(sorted(named, key=lambda node: (len(node), node)))
    if isinstance(attributes, pd.DataFrame):
        attributes = attributes.set_index("node").reindex(ids).reset_index(drop=True)

    source, target = ids.get_indexer(pd.Index(edges["source"])), ids.get_indexer(pd.Index(edges["target"]))
    is_link = source != target
    # scikit-learn takes only 32-bit indices.
    ends = source[is_link].astype(np.int32), target[is_link].astype(np.int32)
    arrows = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(len(ids), len(ids)))
    adjacency = sparse.csr_array(arrows + arrows.T)
    adjacency.data[:] = 1

    classes = np.full(len(ids), UNKNOWN, dtype=np.intp)
    classes[ids.get_indexer(pd.Index(labels["node"]))] = pd.factorize(labels["label"], sort=True)[0]
    return Network(adjacency, attributes), classes


def read_attributes(folder: Path, edges: pd.DataFrame, labels: pd.DataFrame) -> Attributes:
    matrix_file = folder / "features.npz"
    if csv_file(folder, "attributes"):
        if matrix_file.exists():
            raise InputError(f"{folder} has both attributes.csv and features.npz; keep one")
        table = read_csv(folder, "attributes", ["node"])
        refuse_repeats(table, folder, "attributes")
        if distinct(table["node"]).isdisjoint(distinct(labels["node"])):
            raise InputError(f"{folder}: no node of attributes.csv has a label; give both files the same ids")
        # A table of nodes often has the labels too, and they would reach the methods.
        table = table.drop(columns=[name for name in table.columns if name.strip().lower() == "label"])
        return table if len(table.columns) > 1 else None
    if not matrix_file.exists():
        return None
    try:
        matrix = sparse.csr_array(sparse.load_npz(matrix_file)).astype(np.float64)
    except READ_ERRORS as error:
        raise InputError(f"cannot read {matrix_file}: {error}; save it with scipy.sparse.save_npz") from error
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{matrix_file} holds NaN or an infinity; replace them")
    strangers = distinct(edges["source"], edges["target"], labels["node"]) - set(row_ids(matrix))
    if strangers:
        raise InputError(f"{matrix_file} has no row for the node {min(strangers)!r}; row i is the node i")
    return matrix


def distinct(*columns: "pd.Series[str]") -> set[str]:
    return {cell for column in columns for cell in column.drop_duplicates().tolist()}


def row_ids(matrix: sparse.csr_array) -> list[str]:
    return [str(row) for row in range(matrix.shape[0])]


def csv_file(folder: Path, stem: str) -> Path | None:
    return next((file for file in (folder / f"{stem}.csv", folder / f"{stem}.csv.gz") if file.exists()), None)


def read_csv(folder: Path, stem: str, columns: list[str]) -> pd.DataFrame:
    """Every cell is text, and only an empty one is missing."""
    file = csv_file(folder, stem)
    if file is None:
        raise InputError(f"{folder} has no {stem}.csv.\n{LAYOUT}")
    try:
        table = pd.read_csv(file, dtype=str, keep_default_na=False, na_values=[""], index_col=False)
    except READ_ERRORS as error:
        raise InputError(f"cannot read {file}: {str(error).strip()}; save it as CSV in UTF-8") from error
    for column in columns:
        if column not in table.columns:
            raise InputError(f"{file} has no column {column!r}; its header must name {' and '.join(columns)}")
        if column != "label" and table[column].isna().any():
            row = 1 + int(table[column].isna().to_numpy().argmax())
            raise InputError(f"{file}: row {row} has no {column}; fill it in, or remove the row")
    return table


def refuse_repeats(table: pd.DataFrame, folder: Path, stem: str) -> None:
    repeats = table["node"][table["node"].duplicated()]
    if len(repeats):
        raise InputError(f"{csv_file(folder, stem)}: the node {repeats.iloc[0]!r} has two rows; keep one")


def read_gml(file: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The edges and the labels."""
    try:
        # networkx refuses a repeated edge unless the file announces it, which Newman's files do not.
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1", file.read_text("latin-1"), count=1)
        graph = nx.parse_gml(text, label="id")
    except READ_ERRORS as error:
        raise InputError(f"cannot read {file}: {error}; correct it, or move it away") from error
    edges = [(str(source), str(target)) for source, target in graph.edges()]
    labels = [(str(node), None if value is None else str(value)) for node, value in graph.nodes(data="value")]
    if all(label is None for _, label in labels):
        raise InputError(f"{file}: no node has a `value`; put each node's class there")
    return pd.DataFrame(edges, columns=["source", "target"]), pd.DataFrame(labels, columns=["node", "label"])
