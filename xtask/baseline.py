"""What a SciPy user would write in place of `nodekin classify`, with no n x n matrix.

It reads edges.csv and labels.csv in a folder, and writes scipy.parquet beside them. With --compare it
checks instead that nodekin's own.parquet has the same labels.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

Block = NDArray[np.float64]


def read(folder: Path) -> tuple[sparse.csr_array, Block]:
    """The adjacency matrix and the one-hot labels."""
    source, target = pd.read_csv(folder / "edges.csv").to_numpy(np.int32).T
    labels = pd.read_csv(folder / "labels.csv")
    size = 1 + max(source.max(), target.max(), labels["node"].max())
    upper = sparse.csr_array((np.ones(len(source)), (source, target)), shape=(size, size))
    node, label = labels.dropna().to_numpy(np.int64).T
    votes = np.zeros((size, 1 + label.max()))
    votes[node, label] = 1
    return upper + upper.T, votes


def walk(step: sparse.csr_array, first: Block) -> Block:
    """The sum of all powers of `step` on `first`, to five digits at every node."""
    total, term = first.copy(), first
    while np.any(term.sum(axis=1) > 1e-5 * total.sum(axis=1)):
        term = step @ term
        total += term
    return total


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
        case _:
            sys.exit(f"there is no baseline for {index}")
    return scores


def compare(folder: Path) -> None:
    own = pd.read_parquet(folder / "own.parquet", filters=[("status", "==", "predicted")])
    theirs = pd.read_parquet(folder / "scipy.parquet")["label"].to_numpy()
    agreement = np.mean(theirs[own["node"].astype(int)] == own["label"].astype(int))
    if agreement < 0.9999:
        sys.exit(f"nodekin and SciPy agree on only {agreement:.2%} of the labels")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--compare", action="store_true")
    arguments = parser.parse_args()
    if arguments.compare:
        compare(arguments.folder)
        return
    scores = class_scores(arguments.index, *read(arguments.folder))
    totals = scores.sum(axis=1, keepdims=True)
    table = pd.DataFrame(np.divide(scores, totals, out=np.zeros_like(scores), where=totals > 0))
    table = table.add_prefix("p_").assign(label=scores.argmax(axis=1))
    table.rename_axis("node").reset_index().to_parquet(arguments.folder / "scipy.parquet")


if __name__ == "__main__":
    main()
