"""A classifier with scikit-learn's conventions, which does not depend on scikit-learn."""

import inspect
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from itertools import compress
from typing import Any, Literal, Self

import polars as pl

from nodekin import _core
from nodekin._input import Input
from nodekin._single import Fallback, Method, Plugins
from nodekin._table import Table
from nodekin._types import presented
from nodekin._values import is_a, is_collection, is_missing, is_sparse, listed, several, texts, to_list


class NotFittedError(ValueError, AttributeError):
    """It has the bases of scikit-learn's error of that name."""


def not_fitted(message: str) -> Exception:
    """scikit-learn's own error, for whoever has loaded it and so may catch it."""
    error: Exception = getattr(sys.modules.get("sklearn.exceptions"), "NotFittedError", NotFittedError)(
        message
    )
    return error


class Estimator:
    """What scikit-learn asks of every estimator. The parameters are the constructor's arguments."""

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
            f"{name}={value if len(value) < 200 and value.isprintable() else '…'}"
            for name, value in shown.items()
            if value != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there."""
        utils = import_module("sklearn.utils")
        tags = utils.ClassifierTags(multi_label=True)
        return utils.Tags("classifier", utils.TargetTags(required=True), classifier_tags=tags)


class Classifier(Estimator):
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
    #: For a classifier that was pickled before there was such a parameter.
    multi_label = False

    def __init__(
        self,
        index: str | None = None,
        rule: str | None = None,
        *,
        multi_label: bool = False,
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
        self.multi_label = multi_label
        self.weighted = weighted
        self.direction = direction
        self.unknown = unknown
        self.fallback = fallback
        self.seed = seed
        self.plugin = plugin
        self.threads = threads

    def fit(self, graph: Any, labels: Any = None, **options: Any) -> Self:
        """Label every node. `options` are further keywords of `classify`, such as `attributes`."""
        request = _core.Request(
            Method.check(self.index, self.rule, self.plugin, self.seed, self.fallback), None
        )
        own = {name: getattr(self, name) for name in ("multi_label", "weighted", "direction", "unknown")}
        given = Input(graph, labels, own | options, "training", self.threads)
        frame = pl.DataFrame(_core.classify(given.network, request, False, None, self.threads))

        self._names = _sorted(given.network.classes, given.classes)
        self._classes = [given.classes.get(name, name) for name in self._names]
        self.nodes_, self._rows = _nodes(given, frame["node"])
        self._places: dict[Hashable, int] | None = None
        self.classes_, self.predictions_ = _array(self._classes), presented(frame, given)
        if "labels" in frame.columns and getattr(labels, "ndim", 1) == 2 and not Table.accepts(labels):
            self._keep_columns(list(range(labels.shape[1])))
        return self

    def predict(self, nodes: Iterable[Hashable] | None = None) -> Any:
        """The label of each of `nodes`, by default `nodes_`; None where there is no evidence.

        `nodes` may be a mask. With `multi_label`, there is a 0/1 column for each of `classes_`.
        """
        rows = self._select(nodes)
        if self._is_multi_label:
            sets = self.predictions_["labels"][rows]
            return _matrix([sets.list.contains(pl.lit(name)).cast(pl.Int64) for name in self._names])
        labels, codes = self._labels(rows)
        return _array(labels)[codes.to_numpy()] if find_spec("numpy") else [labels[code] for code in codes]

    def predict_proba(self, nodes: Iterable[Hashable] | None = None) -> Any:
        """Shares: a row for each of `nodes`, by default `nodes_`, and a column for each of `classes_`."""
        rows = self._select(nodes)
        zeros = pl.zeros(len(self.predictions_), eager=True)
        return _matrix(
            [self.predictions_.get_column(f"p_{name}", default=zeros)[rows] for name in self._names]
        )

    def fit_predict(self, graph: Any, labels: Any = None, **options: Any) -> Any:
        """`fit`, and then `predict`."""
        return self.fit(graph, labels, **options).predict()

    def score(self, nodes: Iterable[Hashable] | None, labels: Any, sample_weight: Any = None) -> float:
        """The accuracy of `predict(nodes)` against their true `labels`; a node without evidence is wrong.

        `labels` are in the order of `nodes`, or a mapping. Without `nodes`, a mapping or a pandas series
        names its own. Nodes whose true label is `unknown` are left out.
        With `multi_label` it is the micro F1, and `labels` has a 0/1 column for each of `classes_`.
        """
        if isinstance(labels, Mapping) or (nodes is None and is_a(labels, "pandas", "Series")):
            by_node = dict(labels.items())
            nodes = list(by_node) if nodes is None else self._keys(nodes)
            labels = [by_node.get(node) for node in nodes]
        predicted, truth = to_list(self.predict(nodes)), targets(labels, self._is_multi_label)
        weights = [1.0] * len(predicted) if sample_weight is None else to_list(sample_weight)
        if not 0 < len(predicted) == len(truth) == len(weights):
            raise ValueError(f"there are {len(truth)} labels for {len(predicted)} nodes; give one for each")
        if any(map(is_missing, truth)):
            raise ValueError("a true label is None or NaN; leave its node out")
        rows = list(zip(predicted, truth, weights, strict=True))
        if not self._is_multi_label:
            return _accuracy(rows, several(() if self.unknown is None else self.unknown))
        if any(not isinstance(row, list) or len(row) != len(self._names) for row in truth):
            raise ValueError(f"the labels need a 0/1 column for each of the {len(self._names)} classes_")
        cells = [(a, b, weight) for guess, row, weight in rows for a, b in zip(guess, row, strict=True)]
        total = sum(weight * (a + b) for a, b, weight in cells)
        return float(2 * sum(weight * a * b for a, b, weight in cells) / total) if total else 0.0

    def to_dict(self) -> dict[Hashable, Any]:
        """Each node's label, or its list of labels, as `networkx.set_node_attributes` takes them."""
        rows = self._select(None)
        if self._is_multi_label:
            classes = dict(zip(self._names, self._classes, strict=True))
            sets = zip(self.nodes_, self.predictions_["labels"][rows].to_list(), strict=True)
            return {node: [classes[name] for name in names] for node, names in sets}
        labels, codes = self._labels(rows)
        return {node: labels[code] for node, code in zip(self.nodes_, codes.to_list(), strict=True)}

    @property
    def _is_multi_label(self) -> bool:
        return "labels" in self.predictions_.columns

    def _keep_columns(self, classes: list[int]) -> None:
        """A column of a 0/1 matrix stays a class, even if no known node has it."""
        self._names, self._classes, self.classes_ = list(map(str, classes)), list(classes), _array(classes)

    def _labels(self, rows: pl.Series) -> tuple[list[Any], pl.Series]:
        """The labels that there can be, and each row's place among them."""
        codes = self.predictions_["label"].cast(pl.Enum(self._names)).to_physical().cast(pl.UInt32)[rows]
        if codes.null_count() == 0:
            return self._classes, codes
        return [*self._classes, None], codes.fill_null(len(self._classes))

    def _select(self, nodes: Any) -> pl.Series:
        """The nodes' rows in `predictions_`."""
        if not hasattr(self, "predictions_"):
            raise not_fitted("this Classifier is not fitted yet; call fit(graph, labels) first")
        if nodes is None:
            return self._rows
        keys = self._keys(nodes)
        if self._places is None:
            self._places = dict(zip(self.nodes_, self._rows.to_list(), strict=True))
        rows = []
        for node in keys:
            if (row := self._places.get(node, self._places.get(str(node)))) is None:
                raise ValueError(f"there is no node {node!r} in the graph that was fitted")
            rows.append(row)
        return pl.Series(rows, dtype=pl.UInt32)

    def _keys(self, nodes: Any) -> list[Any]:
        """The nodes that are listed, or that a mask selects."""
        is_list = isinstance(nodes, Iterable) and not isinstance(nodes, str) and not Table.accepts(nodes)
        if not is_list or getattr(nodes, "ndim", 1) != 1:
            raise TypeError("give a list of the fitted graph's nodes, or nothing for all of them")
        keys = to_list(nodes)
        if keys and all(map(_is_bool, keys)) and not any(map(_is_bool, self.nodes_)):
            order = nodes.index.to_list() if is_a(nodes, "pandas", "Series") else self.nodes_
            if len(keys) != len(order):
                raise ValueError(f"a mask has a value for each of the {len(order)} nodes_, not {len(keys)}")
            return list(compress(order, keys))
        return keys


def targets(labels: Any, multi_label: bool) -> list[Any]:
    """scikit-learn's `y` as a list, with None for a gap: of labels, or with `multi_label` of rows."""
    if labels is None:
        raise ValueError("no labels are given; give one for each node")
    if is_sparse(labels):
        labels = labels.toarray()
    elif Table.accepts(labels):
        labels = labels.to_numpy() if is_a(labels, "pandas", "DataFrame") else pl.DataFrame(labels).to_numpy()
    if not multi_label and getattr(labels, "ndim", 1) == 2 and labels.shape[1] == 1:
        labels = labels[:, 0]
    values = [to_list(value) if multi_label and is_collection(value) else value for value in to_list(labels)]
    return [None if is_missing(value) else value for value in values]


def _accuracy(rows: list[tuple[Any, Any, float]], unknown: list[Any]) -> float:
    """Of guesses, labels and weights. Labels also match as text, which a file's classes are."""
    text = texts((label for _, label, _ in rows), "label")
    left_out = set(texts(unknown, "unknown label").values())
    rows = [row for row in rows if text[row[1]] not in left_out]
    if not rows:
        raise ValueError("every true label is unknown; give some nodes whose label is known")
    right = sum(
        weight
        for guess, label, weight in rows
        if guess is not None and (guess == label or str(guess) == text[label])
    )
    return float(right / sum(weight for _, _, weight in rows))


def _is_bool(value: object) -> bool:
    return isinstance(value, bool) or is_a(value, "numpy", "bool_")


def _nodes(given: Input, ids: pl.Series) -> tuple[Sequence[Hashable], pl.Series]:
    """The user's key for every node, and its row among `ids`."""
    graph = given.graph
    if graph.counts_from_zero and len(ids) > 0 and ids[-1] == str(len(ids) - 1):
        return range(len(ids)), pl.int_range(len(ids), dtype=pl.UInt32, eager=True)
    rows = {text: row for row, text in enumerate(ids.to_list())}
    ordered = {graph.ids.get(key) or str(key): key for key in graph.order or ()}
    ordered |= {text: given.keys.get(text, text) for text in rows if text not in ordered}
    return list(ordered.values()), pl.Series([rows[text] for text in ordered], dtype=pl.UInt32)


def _sorted(names: list[str], classes: dict[str, Any]) -> list[str]:
    """scikit-learn's metrics count on sorted classes."""
    try:
        return sorted(names, key=lambda name: classes.get(name, name))
    except TypeError:
        return names


def _matrix(columns: list[pl.Series]) -> Any:
    frame = pl.DataFrame([column.alias(str(place)) for place, column in enumerate(columns)])
    return frame.to_numpy(order="c", writable=True) if find_spec("numpy") else frame.rows()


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
