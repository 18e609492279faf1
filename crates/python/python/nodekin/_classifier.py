"""A classifier with scikit-learn's conventions, which does not depend on scikit-learn."""

import inspect
from collections.abc import Hashable, Iterable, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal, Self

import polars as pl

from nodekin import _core
from nodekin._input import Input
from nodekin._single import Fallback, Method, Plugins
from nodekin._values import is_a, listed


class NotFittedError(ValueError, AttributeError):
    """It has the bases of scikit-learn's error of that name."""


class Classifier:
    """Labels the nodes of one graph, and answers in your own node keys and label types.

    The parameters are those of `classify`. As in scikit-learn, they are checked by `fit`.
    Arrays are NumPy's, or lists where NumPy is not installed.

    Attributes:
        classes_: The classes, in the order of `predict_proba`'s columns.
        nodes_: The nodes, in the order of `predict`: the graph's own order if it has one, and then by id.
        predictions_: The frame that `classify` returns.
    """

    classes_: Any
    nodes_: Sequence[Hashable]
    predictions_: pl.DataFrame

    def __init__(
        self,
        index: str | None = None,
        rule: str | None = None,
        *,
        weighted: bool = False,
        direction: Literal["out", "in"] | None = None,
        unknown: Any = None,
        fallback: Fallback = None,
        seed: int = 0,
        plugin: Plugins = None,
        threads: int | None = None,
    ) -> None:
        self.index = index
        self.rule = rule
        self.weighted = weighted
        self.direction = direction
        self.unknown = unknown
        self.fallback = fallback
        self.seed = seed
        self.plugin = plugin
        self.threads = threads

    def fit(self, graph: Any, labels: Any = None, **options: Any) -> Self:
        """Label every node. `options` are the further keywords of `classify` for reading, such as `label`."""
        method = Method.check(self.index, self.rule, self.plugin, self.seed, self.fallback)
        options = {"weighted": self.weighted, "direction": self.direction, "unknown": self.unknown, **options}
        given = Input(graph, labels, options, needs_labels=True)
        frame = pl.DataFrame(_core.classify(given.payload, method, False, self.threads))

        names = [column.removeprefix("p_") for column in frame.columns if column.startswith("p_")]
        self._names = _sorted(names, given.classes)
        self._classes = [given.classes.get(name, name) for name in self._names]
        self.nodes_, self._rows = _nodes(given, frame["node"])
        self._places: dict[Hashable, int] | None = None
        self.classes_, self.predictions_ = _array(self._classes), frame
        return self

    def predict(self, nodes: Iterable[Hashable] | None = None) -> Any:
        """The label of each of `nodes`, by default `nodes_`; None where there is no evidence."""
        labels, codes = self._labels(nodes)
        return _array(labels)[codes.to_numpy()] if find_spec("numpy") else [labels[code] for code in codes]

    def predict_proba(self, nodes: Iterable[Hashable] | None = None) -> Any:
        """Shares: a row for each of `nodes`, by default `nodes_`, and a column for each of `classes_`."""
        rows = self._select(nodes)
        shares = self.predictions_[[f"p_{name}" for name in self._names]][rows]
        return shares.to_numpy(order="c", writable=True) if find_spec("numpy") else shares.rows()

    def fit_predict(self, graph: Any, labels: Any = None, **options: Any) -> Any:
        """`fit`, and then `predict`."""
        return self.fit(graph, labels, **options).predict()

    def to_dict(self) -> dict[Hashable, Any]:
        """Each node's label, as `networkx.set_node_attributes` takes them."""
        labels, codes = self._labels(None)
        return {node: labels[code] for node, code in zip(self.nodes_, codes.to_list(), strict=True)}

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments. None of them is an estimator, so `deep` changes nothing."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **parameters: Any) -> Self:
        """Change some of the constructor's arguments, for the next `fit`."""
        valid = self.get_params()
        if strangers := [name for name in parameters if name not in valid]:
            raise ValueError(f"there is no parameter {listed(strangers)}; the parameters are {listed(valid)}")
        vars(self).update(parameters)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        shown = {name: repr(value) for name, value in self.get_params().items()}
        changed = [
            f"{name}={value}" for name, value in shown.items() if value != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there."""
        utils = import_module("sklearn.utils")
        return utils.Tags(
            "classifier", utils.TargetTags(required=True), classifier_tags=utils.ClassifierTags()
        )

    def _labels(self, nodes: Iterable[Hashable] | None) -> tuple[list[Any], pl.Series]:
        """The labels that there can be, and each node's place among them."""
        rows = self._select(nodes)
        codes = self.predictions_["label"].cast(pl.Enum(self._names)).to_physical().cast(pl.UInt32)[rows]
        if codes.null_count() == 0:
            return self._classes, codes
        return [*self._classes, None], codes.fill_null(len(self._classes))

    def _select(self, nodes: Iterable[Hashable] | None) -> pl.Series:
        """The nodes' rows in `predictions_`."""
        if not hasattr(self, "predictions_"):
            raise NotFittedError("this Classifier is not fitted yet; call fit(graph, labels) first")
        if nodes is None:
            return self._rows
        if isinstance(nodes, str) or getattr(nodes, "ndim", 1) != 1 or is_a(nodes, "polars", "DataFrame"):
            raise TypeError("give a list of the fitted graph's nodes, or nothing for all of them")
        if self._places is None:
            self._places = dict(zip(self.nodes_, self._rows.to_list(), strict=True))
        rows = []
        for node in nodes:
            if (row := self._places.get(node, self._places.get(str(node)))) is None:
                raise ValueError(f"there is no node {node!r} in the graph that was fitted")
            rows.append(row)
        return pl.Series(rows, dtype=pl.UInt32)


def _nodes(given: Input, ids: pl.Series) -> tuple[Sequence[Hashable], pl.Series]:
    """The user's key for every node, and its row among `ids`."""
    graph = given.graph
    if graph.order is not None and not graph.ids and len(graph.order) == len(ids):
        return graph.order, pl.int_range(len(ids), dtype=pl.UInt32, eager=True)
    rows = {text: row for row, text in enumerate(ids.to_list())}
    ordered = {graph.ids.get(key) or str(key): key for key in graph.order or ()}
    # A file's nodes stay text, or the labelled ones would be of another type than the rest.
    others = {**given.label_ids, **graph.ids} if graph.ids or ordered else {}
    keys = {text: key for key, text in others.items()}
    ordered |= {text: keys.get(text, text) for text in rows if text not in ordered}
    return list(ordered.values()), pl.Series([rows[text] for text in ordered], dtype=pl.UInt32)


def _sorted(names: list[str], classes: dict[str, Any]) -> list[str]:
    """scikit-learn's metrics count on sorted classes."""
    try:
        return sorted(names, key=lambda name: classes.get(name, name))
    except TypeError:
        return names


def _array(values: list[Any]) -> Any:
    """An array of the values' type if they share a simple one, and otherwise of the objects themselves."""
    if not find_spec("numpy"):
        return values
    numpy, kinds = import_module("numpy"), set(map(type, values))
    if len(kinds) == 1 and (
        kinds <= {bool, int, float} or issubclass(kinds.pop(), numpy.number | numpy.bool_)
    ):
        return numpy.array(values)
    return numpy.fromiter(values, dtype=object, count=len(values))
