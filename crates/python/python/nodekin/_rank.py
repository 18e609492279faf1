"""Ranking from positive examples alone."""

import os
from collections.abc import Hashable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, Literal, overload

import polars as pl

from nodekin import _core
from nodekin._input import Input
from nodekin._show import Report
from nodekin._single import Method, Plugins
from nodekin._table import Columns, Table
from nodekin._types import presented, restored
from nodekin._values import StrPath, is_a, is_collection, texts, to_list, to_path, whole


@overload
def rank(graph: Any, seeds: Any, *, summary: Literal[False] = False, **keywords: Any) -> pl.DataFrame: ...
@overload
def rank(
    graph: Any, seeds: Any, *, summary: Literal[True], **keywords: Any
) -> tuple[pl.DataFrame, pl.DataFrame]: ...
def rank(
    graph: Any,
    seeds: Any,
    *,
    top: int | Literal["all"] = 100,
    index: str | None = None,
    explain: int = 3,
    summary: bool = False,
    report: StrPath | None = None,
    keep_types: bool = False,
    seed: int = 0,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> pl.DataFrame | tuple[pl.DataFrame, pl.DataFrame]:
    """List the nodes most likely to belong with each set of seeds.

    Args:
        graph: As for `classify`, and so are the keywords that are not described here.
        seeds: The nodes of one set, or a mask; a mapping from each set's name to its nodes, or a list of
            such lists; a table of node and set; or a path.
        top: How many nodes to list for each set, or "all".
        index: An index such as "rwr", or "degree" for the baseline. The default is "auto".
        explain: How many seeds to name for each listed node; 0 leaves that column out.
        summary: Whether to return a second frame, with each set's recall of hidden seeds.

    Returns:
        `set`, `rank` from 1, `node`, `score` and `seeds`. The seeds themselves are not listed.
    """
    count = None if top == "all" else whole("top", top, least=1)
    method = Method.check(index, None, plugin, seed, None)
    request = _core.RankRequest(method, count, whole("explain", explain, least=0))
    given = Input(graph, options.pop("labels", None), options, "none", threads)
    sets, names = read_seeds(seeds, given)
    page = None
    if report is not None:
        arguments = {"graph": graph, "seeds": seeds, "top": top, "index": index, "seed": seed, **options}
        files = [*given.payload.paths(), *method.plugins, *([sets] if isinstance(sets, Path) else [])]
        page = Report.of(report, "rank", arguments, files)
    ranking, recalls = map(pl.DataFrame, _core.rank(given.network, request, sets, page, threads))
    ranking = presented(ranking, given, keep_types)
    if keep_types:
        all_names = recalls["set"]
        ranking = ranking.with_columns(restored(ranking["set"], all_names, names, None))
        recalls = recalls.with_columns(restored(all_names, all_names, names, None))
    return (ranking, recalls) if summary else ranking


def read_seeds(
    seeds: Any, given: Input
) -> tuple[Path | Columns | list[tuple[str, list[str]]], dict[str, Hashable]]:
    """What the extension reads, and the user's key for each set's name."""
    if isinstance(seeds, str | os.PathLike):
        return to_path(seeds), {}
    if Table.accepts(seeds):
        return Table.of(seeds, {}, [], by_node=False).payload(), {}
    if not hasattr(seeds, "__iter__"):
        raise TypeError(f"seeds are nodes, a mapping of sets, a table or a path, not {type(seeds).__name__}")
    if not isinstance(seeds, Mapping):
        items = seeds if hasattr(seeds, "ndim") and seeds.ndim == 1 else to_list(seeds)
        are_sets = len(items) > 0 and all(map(is_collection, items))
        is_series = are_sets and is_a(seeds, "pandas", "Series")
        seeds = dict(seeds.items() if is_series else enumerate(items)) if are_sets else {"seeds": items}
    names = texts(seeds, "set")
    if len(names) < len(seeds):
        raise ValueError("a set's name is None or NaN; give it one")
    sets = [(names[name], _ids(nodes, given)) for name, nodes in seeds.items()]
    return sets, {text: name for name, text in names.items()}


def _ids(nodes: Any, given: Input) -> list[str]:
    if isinstance(nodes, str) or not hasattr(nodes, "__iter__"):
        raise TypeError(f"a mapping of seeds gives each set's name a list of nodes, not {nodes!r}")
    keys = to_list(nodes)
    size = given.network.nodes if given.graph.order is None else len(given.graph.order)
    # So long a list of 0 and 1 cannot mean those two nodes.
    is_indicator = len(keys) == size > 2 and all(isinstance(key, Real) and key in (0, 1) for key in keys)
    if is_indicator or (keys and all(isinstance(key, bool) for key in keys)):
        order = nodes.index.to_list() if is_a(nodes, "pandas", "Series") else given.graph.order
        if len(keys) != (size if order is None else len(order)):
            raise ValueError(f"a mask has a value for each node, and this has {len(keys)}")
        keys = [node for node, is_seed in zip(order or range(len(keys)), keys, strict=True) if is_seed]
    return [given.graph.ids.get(key, text) for key, text in texts(keys, "seed").items()]
