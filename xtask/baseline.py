"""What a SciPy user would write in place of `nodekin classify`, with no n x n matrix.

It reads edges.csv and labels.csv in a folder, and writes scipy.parquet beside them. With --compare it
checks instead that nodekin's own.parquet has the same labels.
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

Block = NDArray[np.float64]


def read(folder: Path) -> tuple[NDArray[Any], sparse.csr_array, sparse.csr_array]:
    """The nodes' ids, the adjacency matrix and the one-hot labels."""
    edges, labels = pd.read_csv(folder / "edges.csv"), pd.read_csv(folder / "labels.csv")
    named = pd.concat([edges["source"], edges["target"], labels["node"]])
    if pd.api.types.is_integer_dtype(named):
        numbers, ids = named.to_numpy(np.int32), np.arange(1 + named.max())
    else:
        codes, texts = pd.factorize(named)
        numbers, ids = codes.astype(np.int32), np.asarray(texts)
    source, target, node = np.split(numbers, [len(edges), 2 * len(edges)])
    upper = sparse.csr_array((np.ones(len(source)), (source, target)), shape=(len(ids), len(ids)))
    node, label = node[labels["label"].notna()], labels["label"].dropna().to_numpy(np.int32)
    votes = sparse.csr_array((np.ones(len(node)), (node, label)), shape=(len(ids), 1 + label.max()))
    return ids, upper + upper.T, votes


def walk(step: sparse.csr_array, first: Block) -> Block:
    """The sum of all powers of `step` on `first`, to five digits at every node."""
    total, term = first.copy(), first
    while np.any(term.sum(axis=1) > 1e-5 * total.sum(axis=1)):
        term = step @ term
        total += term
    return total


def harmonic(adjacency: sparse.csr_array, votes: Block) -> Block:
    """Conjugate gradients under algebraic multigrid, a class at a time."""
    # Imported here, so that the other baselines do not wait for them.
    import pyamg
    from scipy.sparse.csgraph import connected_components

    known, (_, component) = votes.any(axis=1), connected_components(adjacency)
    unknown = np.flatnonzero(~known & np.isin(component, component[known]))
    laplacian = sparse.csr_array(sparse.diags_array(adjacency.sum(axis=1)) - adjacency)
    multigrid = pyamg.ruge_stuben_solver(laplacian[unknown][:, unknown])
    scores, inflow = votes.copy(), adjacency[unknown] @ votes
    for label in range(votes.shape[1]):
        scores[unknown, label] = multigrid.solve(inflow[:, label], tol=1e-8, accel="cg")
    return scores


def class_scores(index: str, adjacency: sparse.csr_array, votes: Block) -> Block:
    degree = adjacency.sum(axis=1)
    by_degree = sparse.diags_array(1 / degree.clip(min=1))
    scores: Block
    match index.split(":beta="):
        case ["cn"]:
            scores = adjacency @ (adjacency @ votes)
        case ["resource-allocation"]:
            scores = adjacency @ (by_degree @ (adjacency @ votes))
        case ["jaccard"]:
            known = np.flatnonzero(votes.any(axis=1))
            shared = (adjacency[known] @ adjacency).tocoo()
            shared.data /= degree[known][shared.row] + degree[shared.col] - shared.data
            scores = shared.T @ votes[known]
        case ["katz", beta]:
            step = float(beta) * adjacency
            scores = walk(step, step @ votes)
        case ["rwr"]:
            step = 0.1 * (by_degree @ adjacency)
            scores = walk(step, votes) + degree[:, None] * walk(step, by_degree @ votes)
        case ["harmonic"]:
            scores = harmonic(adjacency, votes)
        case _:
            sys.exit(f"there is no baseline for {index}")
    return scores


def all_shares(ids: NDArray[Any], scores: Block) -> pd.DataFrame:
    totals = scores.sum(axis=1, keepdims=True)
    table = pd.DataFrame(np.divide(scores, totals, out=np.zeros_like(scores), where=totals > 0))
    return table.add_prefix("p_").assign(node=ids, label=scores.argmax(axis=1))


def top_shares(ids: NDArray[Any], scores: sparse.csr_array, top: int) -> pd.DataFrame:
    """Each node's best classes, from scores that stay sparse."""
    row = np.repeat(np.arange(len(ids)), np.diff(scores.indptr))
    shares = scores.data / scores.sum(axis=1)[row]
    # A share lies in (0, 1], so one key sorts by row and then by falling share.
    order = np.argsort(row - shares, kind="stable")
    rank = 1 + np.arange(len(row)) - scores.indptr[row]
    kept = order[rank <= top]
    columns = {"node": ids[row[kept]], "rank": rank[rank <= top], "label": scores.indices[kept]}
    return pd.DataFrame(columns).assign(p=shares[kept])


def compare(folder: Path) -> None:
    own = pd.read_parquet(folder / "own.parquet", filters=[("status", "==", "predicted")])
    theirs = pd.read_parquet(folder / "scipy.parquet")
    # With --top, a node's first row has its label.
    own, theirs = (table.drop_duplicates("node")[["node", "label"]].astype(str) for table in (own, theirs))
    agreement = len(own.merge(theirs)) / len(own)
    if agreement < 0.9999:
        sys.exit(f"nodekin and SciPy agree on only {agreement:.2%} of the labels")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--index", required=True)
    parser.add_argument("--top", type=int)
    parser.add_argument("--compare", action="store_true")
    arguments = parser.parse_args()
    if arguments.compare:
        compare(arguments.folder)
        return
    ids, adjacency, votes = read(arguments.folder)
    if arguments.top is None:
        table = all_shares(ids, class_scores(arguments.index, adjacency, votes.toarray()))
    elif arguments.index == "cn":
        table = top_shares(ids, adjacency @ (adjacency @ votes), arguments.top)
    else:
        sys.exit(f"there is no baseline for {arguments.index} with --top")
    table.to_parquet(arguments.folder / "scipy.parquet")


if __name__ == "__main__":
    main()
