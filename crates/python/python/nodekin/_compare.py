"""An experiment on one graph, without a config file."""

import json
import pickle
import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import polars as pl

from nodekin import _core
from nodekin._input import Input
from nodekin._rank import read_seeds
from nodekin._run import check_client
from nodekin._single import Method, Plugins
from nodekin._table import Columns
from nodekin._values import StrPath, several, to_path

if TYPE_CHECKING:
    from distributed import Client

#: The config's name in messages, and the file that stands for the graph: its pickled payload.
CONFIG, GRAPH = "compare", "graph.pickle"
FRACTIONS, TRIALS = (0.1, 0.5), 20


def compare(
    graph: Any,
    labels: Any = None,
    *,
    index: str | Sequence[str] = ("auto", "cn", "rwr"),
    rule: str | Sequence[str] | None = None,
    label_fractions: float | Sequence[float] | None = None,
    labels_per_class: int | Sequence[int] | None = None,
    folds: int | Sequence[int] | None = None,
    stratified: bool = False,
    trials: int | None = None,
    seeds: Any = None,
    top: int | Sequence[int] | None = None,
    name: str = "graph",
    out: StrPath | None = None,
    client: "Client | None" = None,
    seed: int = 0,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> pl.DataFrame:
    """Hide some of the labels, let each method guess them, and repeat.

    Args:
        graph: As for `classify`, and so are `labels` and the keywords that are not described here.
        index: The indices and methods to compare, such as `["auto", "cn", "rwr:c=0.5"]`.
        rule: The rules to try with each index. The default is the paper's vote.
        label_fractions: This, `labels_per_class`, `folds`, `stratified` and `trials` are the keys of a
            config's `[evaluation]`, and by default there are 20 trials of the fractions 0.1 and 0.5.
        seeds: Sets as for `rank`, in place of labels. The methods then rank, and must find hidden members.
        top: The K of their recall at K; 100 by default.
        name: The graph's name in the results.
        out: A folder that keeps the other tables, the figures and the report.
        client: A `dask.distributed.Client`, whose workers then do the trials.

    Returns:
        The summary that `run` returns.
    """
    check_client(client)
    plugins = [path.resolve() for path in Method.check(None, None, plugin, seed, None).plugins]
    if len(plugins) > 1:
        raise ValueError("compare takes one plugin library; for several, write a config and call run")
    given = Input(graph, labels, options, "all" if seeds is None else "none", threads)
    if folds is None:
        trials = TRIALS if trials is None else trials
        label_fractions = (
            FRACTIONS if label_fractions is None and labels_per_class is None else label_fractions
        )
    evaluation = {
        "label_fractions": label_fractions,
        "labels_per_class": labels_per_class,
        "folds": folds,
        "stratified": bool(stratified),
        "trials": trials,
        "top": top,
        "seed": seed,
    }
    network = {"name": name, "path": GRAPH, "multi_label": options.get("multi_label") or None}
    library = {"plugin": str(plugins[0])} if plugins else {}
    sections = [_toml("[[similarity]]", _keys("index", spec) | library) for spec in several(index)]
    sections += [
        _toml("[[classifier]]", _keys("rule", spec)) for spec in several(() if rule is None else rule)
    ]

    with TemporaryDirectory(prefix="nodekin-") as scratch:
        files = {GRAPH: Path(scratch, GRAPH)}
        files[GRAPH].write_bytes(pickle.dumps(given.payload))
        if seeds is not None:
            file = _seeds_file(seeds, given, Path(scratch))
            network["seeds"], files[file.name] = file.name, file
        text = "\n".join([_toml("[[graph]]", network), *sections, _toml("[evaluation]", evaluation)])
        try:
            plan = _core.Plan.from_copies(CONFIG, text, files, {GRAPH: given.network}, threads)
        except ValueError as error:
            # The user has never seen the config, so its lines say nothing.
            raise ValueError(re.sub(rf"^{CONFIG}(, line \d+)?: |\n +\d+ \| .*", "", str(error))) from None
        folder = Path(scratch, "results") if out is None else to_path(out)
        if client is None:
            return pl.DataFrame(plan.run(folder, threads))

        from nodekin._cluster import run_on_cluster

        payloads = {GRAPH: given.payload.paths()}
        return pl.DataFrame(run_on_cluster(client, plan, Path(CONFIG), folder, threads, payloads))


def _seeds_file(seeds: Any, given: Input, folder: Path) -> Path:
    sets, _ = read_seeds(seeds, given)
    if isinstance(sets, Path):
        return sets
    if isinstance(sets, Columns):
        table = pl.DataFrame(dict(zip(sets.names, sets.series, strict=True)))
    else:
        rows = [(node, name) for name, nodes in sets for node in nodes]
        table = pl.DataFrame(rows, {"node": pl.String, "set": pl.String}, orient="row")
    table.write_parquet(folder / "seeds.parquet")
    return folder / "seeds.parquet"


def _keys(keyword: str, spec: object) -> dict[str, Any]:
    """A config has a key for each parameter of `NAME:PARAMETER=VALUE,…`."""
    if not isinstance(spec, str):
        raise TypeError(f"{keyword} is text such as 'NAME' or 'NAME:PARAMETER=VALUE', not {spec!r}")
    name, _, parameters = spec.partition(":")
    keys: dict[str, Any] = {keyword: name.strip()}
    for parameter in filter(None, parameters.split(",")):
        key, _, value = (part.strip() for part in parameter.partition("="))
        if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", value):
            keys[key] = int(value) if value.lstrip("+-").isdigit() else float(value)
        else:
            keys[key] = {"true": True, "false": False}.get(value, value)
    return keys


def _toml(title: str, keys: dict[str, Any]) -> str:
    """For these values, JSON is TOML."""
    lines = [title]
    for key, value in keys.items():
        if value is not None:
            is_sweep = hasattr(value, "__len__") and not isinstance(value, str)
            written = json.dumps(several(value) if is_sweep else several(value)[0], ensure_ascii=False)
            lines.append(f"{key if key.isidentifier() else json.dumps(key)} = {written}")
    return "\n".join(lines) + "\n"
