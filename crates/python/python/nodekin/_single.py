"""Questions about one network."""

import json
import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, TypeAlias

import polars as pl

from nodekin import _core
from nodekin._input import Input

StrPath: TypeAlias = str | os.PathLike[str]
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
    fallback: Fallback = None,
    seed: int = 0,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> pl.DataFrame:
    """Label every node of a network from the few that are labelled.

    Args:
        graph: A path, a networkx or igraph graph, a SciPy sparse matrix, or a pandas or Polars edge table.
        labels: A mapping or a pandas series by node; a list, an array or a Polars series by position; a table
            or its path; or the name of a node attribute. None, NaN and NA are unknown, and -1 is a class.
        index: An index or a method with its parameters, such as "cn" or "rwr:c=0.5". The default is "auto".
        rule: How votes are counted, such as "top-k:k=5". Alone, it takes the index "rwr".
        scores: Whether to add each class's raw score.
        fallback: "majority" gives a node without evidence the commonest known class.
        seed: The seed for ties and for auto's folds.
        plugin: One or more libraries with further indices. They are native code, and run with your rights.
        threads: By default one for each core. Results do not depend on it.
        **options: The command's flags for reading, with `_` for `-`: `weighted=True`, `direction="out"`,
            `unknown=-1`, `label="party"`, `source_column="from"`, and so on.

    Returns:
        A row for every node, ordered by id, with the command's columns: `node`, `label`, `status`,
        `p_<class>`… and `score_<class>`…. Nodes and labels are text; `Classifier` gives your own back.

    Raises:
        ValueError: The input or the method is wrong.
        RuntimeError: Anything else went wrong.
    """
    method = Method.check(index, rule, plugin, seed, fallback)
    given = Input(graph, labels, options, needs_labels=True)
    return pl.DataFrame(_core.classify(given.payload, method, bool(scores), threads))


def explain(
    graph: Any,
    node: Hashable,
    labels: Any = None,
    *,
    index: str | None = None,
    rule: str | None = None,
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
        largest first, and otherwise `parts`, with a column `score_<class>` for each class.
    """
    method = Method.check(index, rule, plugin, seed, fallback)
    given = Input(graph, labels, options, needs_labels=True)
    answer: dict[str, Any] = json.loads(_core.explain(given.payload, method, given.id_of(node), threads))
    numbers = dict.fromkeys(["similarity", "score", "share"], pl.Float64)
    answer["voters"] = pl.DataFrame(answer["voters"], schema={**NODE, **numbers})
    rows = [[part["part"], *(part["scores"][name] for name in answer["scores"])] for part in answer["parts"]]
    numbers = {f"score_{name}": pl.Float64 for name in answer["scores"]}
    answer["parts"] = pl.DataFrame(rows, schema={"part": pl.String, **numbers}, orient="row")
    return answer


def similar(
    graph: Any,
    node: Hashable,
    labels: Any = None,
    *,
    index: str = "rwr",
    top: int = 10,
    plugin: Plugins = None,
    threads: int | None = None,
    **options: Any,
) -> pl.DataFrame:
    """List the `top` nodes that are most similar to one node. The other arguments are those of `classify`.

    Returns:
        `node`, `name`, `label` and `similarity`, the most similar first. Nodes that score 0 are left out.
    """
    method, top = Method.check(index, None, plugin, 0, None), _whole("top", top, least=1)
    given = Input(graph, labels, options, needs_labels=False)
    answer = json.loads(_core.similar(given.payload, method, given.id_of(node), top, threads))
    return pl.DataFrame(answer["similar"], schema={**NODE, "similarity": pl.Float64})


def stats(graph: Any, labels: Any = None, *, threads: int | None = None, **options: Any) -> dict[str, Any]:
    """Count a network's nodes and edges, and measure how consistent its labels are, if it has any.

    The arguments are those of `classify`.

    Returns:
        What `nodekin stats --json` prints, with `classes` as a frame.
    """
    given = Input(graph, labels, options, needs_labels=False)
    answer: dict[str, Any] = json.loads(_core.stats(given.payload, threads))
    counts = dict.fromkeys(["nodes", "edges_touching", "edges_within"], pl.Int64)
    schema = {"class": pl.String, **counts, "class_consistency": pl.Float64}
    answer["classes"] = pl.DataFrame(answer["classes"], schema=schema)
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
        return cls(
            index, rule, [Path(path) for path in plugins], _whole("seed", seed, least=0), bool(fallback)
        )


def _whole(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) < 2**64:
        raise ValueError(f"{name} is {value!r}; give a whole number from {least} on, of up to 64 bits")
    return int(value)
