"""Questions about one network."""

import json
import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

import polars as pl

from nodekin import _core
from nodekin._input import Input
from nodekin._show import Report
from nodekin._types import presented
from nodekin._values import StrPath, to_path, whole

Plugins: TypeAlias = StrPath | Sequence[StrPath] | None
Fallback: TypeAlias = Literal["majority"] | None

NODE = {"node": pl.String, "name": pl.String, "label": pl.String}


def classify(
    graph: Any,
    labels: Any = None,
    *,
    index: str | None = None,
    rule: str | None = None,
    scores: bool = False,
    top: int | None = None,
    report: StrPath | None = None,
    keep_types: bool = False,
    fallback: Fallback = None,
    seed: int = 0,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> pl.DataFrame:
    """Label every node of a network from the few that are labelled.

    Args:
        graph: A path; a networkx or igraph graph; a sparse or dense matrix; a pandas, Polars or Arrow table
            of edges; a list of pairs; an `edge_index`, or an object that has one, such as PyG's `Data`.
        labels: A mapping or a pandas series by node; a list, an array or a Polars series by position; a table
            or its path; or the name of a node attribute. None, NaN and NA are unknown, and -1 is a class.
        index: An index or a method with its parameters, such as "cn" or "rwr:c=0.5". The default is "auto".
        rule: How votes are counted, such as "top-k:k=5". Alone, it takes the index "rwr".
        scores: Whether to add each class's raw score.
        top: Give this many rows a node, its likeliest classes, in place of a column for each class.
        report: Also write a page about the labelling to this file, which `show` puts in a notebook.
        keep_types: Give nodes and labels as they came, such as integers, and not as text.
        fallback: "majority" gives a node without evidence the commonest known class.
        seed: The seed for ties and for auto's folds.
        plugin: One or more libraries with further indices. They are native code, and run with your rights.
        threads: By default one for each core. Results do not depend on it.
        **options: The command's flags for reading, with `_` for `-`: `weighted=True`, `direction="out"`,
            `unknown=-1`, `label="party"`, `multi_label=True`, `bipartite=True`, and so on. `attributes`
            is a path, a table, a mapping or a matrix, or a list of those.

    Returns:
        A row for every node, ordered by id, with the command's columns: `node`, `label`, `status`,
        `p_<class>`… and `score_<class>`….

    Raises:
        ValueError: The input or the method is wrong.
        RuntimeError: Anything else went wrong.
    """
    method = Method.check(index, rule, plugin, seed, fallback)
    request = _core.Request(method, None if top is None else whole("top", top, least=1))
    given = Input(graph, labels, options, "training", threads)
    page = None
    if report is not None:
        arguments = {"graph": graph, "labels": labels, "index": index, "rule": rule, "seed": seed, **options}
        page = Report.of(report, "classify", arguments, given.payload.paths() + method.plugins)
    frame = pl.DataFrame(_core.classify(given.network, request, bool(scores), page, threads))
    return presented(frame, given, keep_types)


def explain(
    graph: Any,
    node: Hashable,
    labels: Any = None,
    *,
    index: str | None = None,
    rule: str | None = None,
    keep_types: bool = False,
    fallback: Fallback = None,
    seed: int = 0,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Show why one node gets its label. The other arguments are those of `classify`.

    Returns:
        What `nodekin explain --json` prints: `node`, `name`, `label`, `status`, `method`, and `scores` and
        `shares` by class. Two frames add up to the scores: `voters` where the method is a vote, with the
        largest first, and otherwise `parts`, with a column `score_<class>` for each class. With the
        default method, the frame `influences` has the known nodes that count most.
    """
    request = _core.Request(Method.check(index, rule, plugin, seed, fallback), None)
    given = Input(graph, labels, options, "training", threads)
    answer: dict[str, Any] = json.loads(_core.explain(given.network, request, given.id_of(node), threads))
    numbers = dict.fromkeys(["similarity", "score", "share"], pl.Float64)
    answer["voters"] = pl.DataFrame(answer["voters"], schema={**NODE, **numbers})
    rows = [[part["part"], *(part["scores"][name] for name in answer["scores"])] for part in answer["parts"]]
    numbers = {f"score_{name}": pl.Float64 for name in answer["scores"]}
    answer["parts"] = pl.DataFrame(rows, schema={"part": pl.String, **numbers}, orient="row")
    subject = pl.DataFrame([{name: answer[name] for name in NODE}], schema=NODE)
    answer |= presented(subject, given, keep_types).row(0, named=True)
    answer["voters"] = presented(answer["voters"], given, keep_types)
    if "influences" in answer:
        influences = pl.DataFrame(
            answer["influences"], schema={**NODE, "class": pl.String, "effect": pl.Float64}
        )
        answer["influences"] = presented(influences, given, keep_types)
    for name in ("scores", "shares") if keep_types else ():
        classes = presented(pl.DataFrame({"class": list(answer[name])}, {"class": pl.String}), given, True)
        answer[name] = dict(zip(classes["class"], answer[name].values(), strict=True))
    return answer


def similar(
    graph: Any,
    node: Hashable,
    labels: Any = None,
    *,
    index: str = "rwr",
    top: int = 10,
    keep_types: bool = False,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> pl.DataFrame:
    """List the `top` nodes that are most similar to one node. The other arguments are those of `classify`.

    Returns:
        `node`, `name`, `label` and `similarity`, the most similar first. Nodes that score 0 are left out.
    """
    request, top = _core.Request(Method.check(index, None, plugin, 0, None), None), whole("top", top, least=1)
    given = Input(graph, labels, options, "if named", threads)
    answer = json.loads(_core.similar(given.network, request, given.id_of(node), top, threads))
    frame = pl.DataFrame(answer["similar"], schema={**NODE, "similarity": pl.Float64})
    return presented(frame, given, keep_types)


def stats(
    graph: Any, labels: Any = None, *, keep_types: bool = False, threads: int | None = None, **options: Any
) -> dict[str, Any]:
    """Count a network's nodes and edges, and measure how consistent its labels are, if it has any.

    The arguments are those of `classify`.

    Returns:
        What `nodekin stats --json` prints, with `classes` as a frame.
    """
    given = Input(graph, labels, options, "if clear", threads)
    answer: dict[str, Any] = json.loads(_core.stats(given.network, threads))
    counts = dict.fromkeys(["nodes", "edges_touching", "edges_within"], pl.Int64)
    schema = {"class": pl.String, **counts, "class_consistency": pl.Float64}
    classes = pl.DataFrame(answer["classes"], schema=schema)
    answer["classes"] = presented(classes, given, keep_types)
    return answer


@dataclass
class Method:
    """How to label, as the extension reads it."""

    index: str | None
    rule: str | None
    plugins: list[Path]
    seed: int
    fall_back_on_majority: bool

    @classmethod
    def check(
        cls, index: str | None, rule: str | None, plugin: Plugins, seed: int, fallback: Fallback
    ) -> "Method":
        """Checks the arguments' types. The extension checks what the names mean."""
        for name, spec in (("index", index), ("rule", rule)):
            if not isinstance(spec, str | None):
                raise TypeError(f"{name} is text such as 'NAME' or 'NAME:PARAMETER=VALUE', not {spec!r}")
        if fallback not in (None, "majority"):
            raise ValueError(f"fallback is {fallback!r}; give 'majority' or None")
        plugins = [plugin] if isinstance(plugin, str | os.PathLike) else plugin or []
        return cls(index, rule, list(map(to_path, plugins)), whole("seed", seed, least=0), bool(fallback))
