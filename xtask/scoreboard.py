"""The accuracy of nodekin's default method beside its peers', on the same splits of labelled networks.

It prints a Markdown table. Only this file holds the held-out labels: a method is given a `Network`, which has
none, and the classes of the training nodes.
"""

import argparse
import subprocess
import sys
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path

import networks
import numpy as np
import pandas as pd
from networks import UNKNOWN, Indices, InputError, Network
from peers import Peers
from scipy import sparse

PERCENTS = (5, 50)
MIN_TRAIN = 10
# With fewer labels, too few are left to test on.
MIN_LABELS = 50

# The percent correct of each method, by name.
Case = dict[str, float]


class Nodekin:
    """The binary, on a copy of one network in a scratch folder."""

    def __init__(self, binary: Path, network: Network, folder: Path) -> None:
        self.folder, self.nodes = folder, network.adjacency.shape[0]
        self.command = [str(binary), "--quiet", "classify", "edges.csv", "--labels", "known.csv"]
        self.command += ["--label", "label", "--fallback", "majority", "-o", "predictions.csv"]
        edges = sparse.triu(network.adjacency).tocoo()
        pd.DataFrame({"source": edges.row, "target": edges.col}).to_csv(folder / "edges.csv", index=False)
        if isinstance(network.attributes, pd.DataFrame):
            network.attributes.to_csv(folder / "attributes.csv", index_label="node")
            self.command += ["--attributes", "attributes.csv"]
        elif network.attributes is not None:
            sparse.save_npz(folder / "features.npz", network.attributes, compressed=False)
            self.command += ["--attributes", "features.npz"]

    def predict(self, train: Indices, classes: Indices) -> Indices:
        # Every node has a row, so that those without an edge get a prediction too.
        known = pd.Series(classes, index=train, dtype="Int64", name="label").reindex(range(self.nodes))
        known.to_csv(self.folder / "known.csv", index_label="node")
        ended = subprocess.run(self.command, cwd=self.folder, capture_output=True, text=True)
        if ended.returncode:
            sys.exit(f"nodekin failed with exit code {ended.returncode}:\n{ended.stderr.strip()}")
        table = pd.read_csv(self.folder / "predictions.csv", usecols=["node", "label"], index_col="node")
        return table["label"].reindex(range(self.nodes)).to_numpy(np.intp)


def splits(
    name: str, classes: Indices, percent: int, trials: int, seed: int
) -> Iterator[tuple[Indices, Indices]]:
    """Training and test nodes, drawn uniformly from the labelled ones. Other networks do not change them."""
    labelled = np.flatnonzero(classes != UNKNOWN)
    size = max(MIN_TRAIN, round(len(labelled) * percent / 100))
    for trial in range(trials):
        shuffled = np.random.default_rng([seed, zlib.crc32(name.encode()), percent, trial]).permutation(
            labelled
        )
        yield np.sort(shuffled[:size]), shuffled[size:]


def default_trials(network: Network) -> int:
    """Small networks vary more from split to split, and attributes make a split slower."""
    small, medium, large = (30, 6, 2) if network.attributes is None else (10, 3, 1)
    nodes = network.adjacency.shape[0]
    return small if nodes < 500 else medium if nodes < 5000 else large


def measure(path: Path, binary: Path, trials: int | None, seed: int) -> list[Case]:
    """A case for each of `PERCENTS`."""
    network, classes = networks.read(path)
    trials = trials or default_trials(network)
    print(f"{name_of(path)}: {len(classes):,} nodes, splits of each size: {trials}", file=sys.stderr)
    cases = []
    with tempfile.TemporaryDirectory() as scratch:
        nodekin, peers = Nodekin(binary, network, Path(scratch)), Peers(network)
        for percent in PERCENTS:
            case: Case = {}
            for train, test in splits(name_of(path), classes, percent, trials, seed):
                known = classes[train]
                predictions = {"auto": nodekin.predict(train, known)} | peers.predict(train, known)
                for method, predicted in predictions.items():
                    accuracy = 100 * float(np.mean(predicted[test] == classes[test]))
                    case[method] = case.get(method, 0) + accuracy / trials
            cases.append(case)
    return cases


def usable(folder: Path) -> list[Path]:
    """Reads every network once, so that a fault shows before any is run."""
    paths = []
    for path in networks.find(folder):
        classes = networks.read(path)[1]
        known = classes[classes != UNKNOWN]
        if len(known) >= MIN_LABELS and len(set(known)) > 1:
            paths.append(path)
    if not paths:
        raise InputError(f"no network in {folder} has {MIN_LABELS} labels and two classes; add one that does")
    return paths


def name_of(path: Path) -> str:
    return path.name if path.is_dir() else path.stem


def best_peer(case: Case) -> str:
    return max((method for method in case if method != "auto"), key=case.__getitem__)


def print_row(name: str, cells: list[tuple[float, float, str]]) -> None:
    shown = (f"{auto:.1f} | {best:.1f} | {peer}" for auto, best, peer in cells)
    print("| " + " | ".join([name.replace("|", r"\|"), *shown]) + " |", flush=True)


def print_scoreboard(folder: Path, binary: Path, trials: int | None, seed: int) -> None:
    paths = usable(folder)
    for path in networks.find(folder):
        if path not in paths:
            print(
                f"{name_of(path)}: skipped, for want of {MIN_LABELS} labels and two classes", file=sys.stderr
            )
    rows = [measure(path, binary, trials, seed) for path in paths]

    print("| network |" + "".join(f" `auto`, {percent}% | best peer | which |" for percent in PERCENTS))
    print("|---|" + "--:|--:|---|" * len(PERCENTS))
    for path, row in zip(paths, rows, strict=True):
        print_row(name_of(path), [(case["auto"], case[best_peer(case)], best_peer(case)) for case in row])
    print_row("mean", [(*averages(list(column)), "") for column in zip(*rows, strict=True)])

    cases = [case for row in rows for case in row]
    # A peer that needs attributes has no mean if some network lacks them.
    everywhere = [method for method in cases[0] if all(method in case for case in cases)]
    means = {method: float(np.mean([case[method] for case in cases])) for method in everywhere}
    (auto, best), single = averages(cases), best_peer(means)
    print(
        f"\n`auto` averages {auto:.1f}, the best peer of each case {best:.1f}, "
        f"and the best single peer, {single}, {means[single]:.1f}."
    )
    ranked = sorted(means.keys() - {"auto"}, key=lambda method: (-means[method], method))
    print("The peers average: " + ", ".join(f"{method} {means[method]:.1f}" for method in ranked) + ".")


def averages(cases: list[Case]) -> tuple[float, float]:
    """Of `auto`, and of each case's best peer."""
    auto, best = np.mean([(case["auto"], case[best_peer(case)]) for case in cases], axis=0)
    return auto, best


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=networks.LAYOUT, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", type=Path, help="nodekin; without it the folder is only checked")
    parser.add_argument("--trials", type=int, help="splits of each size; by default 1 to 30, by the network")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.seed < 0 or (arguments.trials is not None and arguments.trials < 1):
        parser.error("--seed counts from 0, and --trials from 1")
    # scikit-learn takes few labels of many classes for a regression's targets.
    warnings.filterwarnings("ignore", "The number of unique classes")
    try:
        if arguments.binary is None:
            usable(arguments.folder.resolve())
        else:
            print_scoreboard(
                arguments.folder.resolve(), arguments.binary.resolve(), arguments.trials, arguments.seed
            )
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
