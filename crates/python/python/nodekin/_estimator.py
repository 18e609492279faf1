"""An estimator whose samples are nodes, so that scikit-learn's model selection can split them."""

from typing import Any, Literal, Self

from nodekin._classifier import Classifier, Estimator, not_fitted, targets
from nodekin._single import Fallback, Plugins
from nodekin._values import is_missing, to_list


class NodeClassifier(Estimator):
    """A classifier of one graph's nodes, for `cross_val_score`, `GridSearchCV` and their like.

    `X` is a list, an array or a single column of nodes, and `y` has their labels. With `multi_label`, `y` has
    a 0/1 column for each class. The parameters are those of `classify`; other keywords go in `options`.
    A node without evidence gets the commonest class by default, since scikit-learn's metrics take no None.

    Attributes:
        classes_: The classes, in the order of `predict_proba`'s columns.
        classifier_: The fitted `Classifier`.
    """

    classes_: Any
    classifier_: Classifier

    def __init__(
        self,
        graph: Any,
        index: str | None = None,
        rule: str | None = None,
        *,
        attributes: Any = None,
        attribute_columns: Any = None,
        multi_label: bool = False,
        bipartite: bool = False,
        weighted: bool = False,
        direction: Literal["out", "in"] | None = None,
        unknown: Any = None,
        fallback: Fallback = "majority",
        seed: int = 0,
        plugin: Plugins = None,
        threads: int | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.graph = graph
        self.index = index
        self.rule = rule
        self.attributes = attributes
        self.attribute_columns = attribute_columns
        self.multi_label = multi_label
        self.bipartite = bipartite
        self.weighted = weighted
        self.direction = direction
        self.unknown = unknown
        self.fallback = fallback
        self.seed = seed
        self.plugin = plugin
        self.threads = threads
        self.options = options

    def fit(self, X: Any, y: Any) -> Self:
        """Label every node of the graph from the labels of the nodes `X`, and from no others."""
        parameters = self.get_params()
        graph, further = parameters.pop("graph"), parameters.pop("options") or {}
        options = {name: parameters.pop(name) for name in ("attributes", "attribute_columns", "bipartite")}
        options |= further
        nodes, labels = _nodes(X), targets(y, self.multi_label)
        if len(nodes) != len(labels):
            raise ValueError(f"there are {len(labels)} labels for {len(nodes)} nodes; give one for each")
        classes = None
        if self.multi_label:
            classes = range(_width(labels))
            labels = [[place for place in classes if row[place] == 1] for row in labels]
        known = dict(zip(nodes, labels, strict=True))
        if any(known[node] != label for node, label in zip(nodes, labels, strict=True)):
            raise ValueError("a node comes twice in X, with different labels; give it once")
        self.classifier_ = Classifier(**parameters).fit(graph, known, **options)
        if classes is not None:
            self.classifier_._keep_columns(list(classes))
        self.classes_ = self.classifier_.classes_
        return self

    def predict(self, X: Any) -> Any:
        """The label of each node; with `multi_label`, a 0/1 column for each class."""
        return self._fitted().predict(_nodes(X))

    def predict_proba(self, X: Any) -> Any:
        """A row for each node, and a column for each of `classes_`."""
        return self._fitted().predict_proba(_nodes(X))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The accuracy on these nodes; with `multi_label`, the micro F1."""
        return self._fitted().score(_nodes(X), y, sample_weight)

    def __sklearn_clone__(self) -> Self:
        """The graph is never changed, so clones share it."""
        return type(self)(**self.get_params())

    def _fitted(self) -> Classifier:
        if not hasattr(self, "classifier_"):
            raise not_fitted("this NodeClassifier is not fitted yet; call fit(nodes, labels) first")
        return self.classifier_


def _width(rows: list[Any]) -> int:
    """The number of classes in a 0/1 matrix, where -1 and NaN are unknown."""
    is_matrix = all(isinstance(row, list | tuple) and len(row) == len(rows[0]) for row in rows)
    if not is_matrix or not all(is_missing(value) or value in (0, 1, -1) for row in rows for value in row):
        raise ValueError(
            "with multi_label, y has a 0/1 column for each class; MultiLabelBinarizer makes that of lists"
        )
    return len(rows[0]) if rows else 0


def _is_frame(value: Any) -> bool:
    return hasattr(value, "columns")


def _nodes(samples: Any) -> list[Any]:
    samples = samples.to_numpy() if _is_frame(samples) else samples
    if getattr(samples, "ndim", 1) == 2 and samples.shape[1] == 1:
        samples = samples[:, 0]
    if isinstance(samples, str) or getattr(samples, "ndim", 1) != 1:
        raise ValueError(
            "X holds nodes, one a sample; give features as attributes= when you make the estimator"
        )
    nodes = to_list(samples)
    return (
        [node[0] for node in nodes]
        if nodes and all(isinstance(it, list) and len(it) == 1 for it in nodes)
        else nodes
    )
