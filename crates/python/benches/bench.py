"""The package's speed: `cargo xtask bench-python` builds it for release and runs this."""

import argparse
import logging
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from distributed import Client, LocalCluster
from numpy.typing import NDArray
from scipy import sparse
from sknetwork.classification import PageRankClassifier

import nodekin

NODES, EDGES, CLASSES = 1_000_000, 10_000_000, 8
PAPER = Path(__file__).resolve().parents[3] / "configs/paper.toml"


def main() -> None:
    parts = {"matrix": matrix, "cluster": cluster}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="matrix or cluster; by default both")
    parser.add_argument("--runs", type=int, default=3, help="runs of each; the median counts")
    arguments = parser.parse_args()
    for part in arguments.parts or parts:
        parts[part](arguments.runs)


def matrix(runs: int) -> None:
    """`rwr` beside scikit-network, from a matrix and an array of labels to an array of labels."""
    adjacency, truth = planted_graph()
    labels = np.where(np.arange(NODES) % 100 == 0, truth, -1)
    answers = {}

    def own() -> None:
        answers["nodekin"] = nodekin.Classifier("rwr", unknown=-1).fit_predict(adjacency, labels)

    def other() -> None:
        answers["scikit-network"] = PageRankClassifier().fit_predict(adjacency, labels)

    seconds = medians(runs, {"nodekin": own, "scikit-network": other})
    print(f"\n| {adjacency.nnz // 2:,} edges | seconds | accuracy |\n|---|---|---|")
    for name, answer in answers.items():
        print(f"| {name} | {seconds[name]:.2f} | {np.mean((answer == truth)[labels < 0]):.1%} |")
    print(f"\nnodekin is {seconds['scikit-network'] / seconds['nodekin']:.1f} times as fast")


def cluster(runs: int) -> None:
    """The paper's experiment, in this process and on workers of one thread each that are already running."""

    def run(client: Client | None, threads: int) -> None:
        with tempfile.TemporaryDirectory() as out:
            nodekin.run(PAPER, out=out, client=client, threads=threads)

    with local_cluster(1) as one, local_cluster(2) as two, Client(one) as single, Client(two) as pair:
        for client in (single, pair):
            client.run(exec, "import nodekin._worker")
        cases = {
            "1 thread": lambda: run(None, 1),
            "1 worker": lambda: run(single, 1),
            "2 threads": lambda: run(None, 2),
            "2 workers": lambda: run(pair, 2),
        }
        seconds = medians(runs, cases)
    print("\n| the paper's experiment on | seconds |\n|---|---|")
    print("\n".join(f"| {name} | {taken:.2f} |" for name, taken in seconds.items()))
    print(f"\noverhead of one worker: {seconds['1 worker'] / seconds['1 thread'] - 1:.0%}")
    print(f"speed-up from one worker to two: {seconds['1 worker'] / seconds['2 workers']:.2f}")


def planted_graph() -> tuple["sparse.csr_matrix[np.float64]", NDArray[np.int64]]:
    """Heavy-tailed degrees, 65% of the edges inside a class, and node numbers that reveal nothing."""
    random, size = np.random.default_rng(1), NODES // CLASSES
    appeal = random.lognormal(sigma=1.0, size=size)
    ends = random.choice(size, (2, EDGES), p=appeal / appeal.sum())
    own = random.integers(CLASSES, size=EDGES)
    other = (own + random.integers(1, CLASSES, EDGES) * (random.random(EDGES) > 0.65)) % CLASSES
    numbers = random.permutation(NODES).astype(np.int32)
    source, target = numbers[own * size + ends[0]], numbers[other * size + ends[1]]
    one_way = sparse.csr_matrix((source != target, (source, target)), shape=(NODES, NODES))
    return (one_way + one_way.T).astype(np.float64), np.argsort(numbers) // size


def local_cluster(workers: int) -> LocalCluster:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.ERROR,
    )


def medians(runs: int, cases: dict[str, Callable[[], None]]) -> dict[str, float]:
    """The cases take turns, so that a slow spell of the machine hits all alike."""
    times: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(runs):
        for name, case in cases.items():
            start = time.perf_counter()
            case()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(taken) for name, taken in times.items()}


if __name__ == "__main__":
    main()
