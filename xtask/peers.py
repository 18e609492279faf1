"""Well-known methods of node classification, on SciPy and scikit-learn. None is tuned to a network."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd
from networks import Indices, Network
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import cg
from sklearn.feature_extraction.text import TfidfTransformer, TfidfVectorizer  # type: ignore[import-untyped]
from sklearn.linear_model import LogisticRegression  # type: ignore[import-untyped]
from sklearn.preprocessing import normalize, scale  # type: ignore[import-untyped]
from sklearn.utils.extmath import randomized_svd  # type: ignore[import-untyped]
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

Block = NDArray[np.float64]
# From the training nodes and their one-hot classes to every node's class scores.
Method = Callable[[Indices, Block], Block]

EMBEDDING_DIMENSIONS = 32
# Smoothed features are dense, so wider ones are reduced to this many dimensions first.
MAX_DENSE_FEATURES = 256
MAX_CATEGORIES = 100
# The commonest words of a column. Each costs logistic regression a weight for every class.
MAX_WORDS = 20_000


class Peers:
    """The methods on one network. What needs no label is worked out once."""

    def __init__(self, network: Network) -> None:
        self.adjacency, self.attributes = network.adjacency, network.attributes
        self.nodes = self.adjacency.shape[0]
        self.degree: Block = self.adjacency.sum(axis=1)
        self.component = connected_components(self.adjacency)[1]
        self.laplacian = sparse.csr_array(sparse.diags_array(self.degree) - self.adjacency)
        self.normalised = normalised(self.adjacency, self.degree.clip(min=1))

    def predict(self, train: Indices, classes: Indices) -> dict[str, Indices]:
        """Each method's class for every node. A node without evidence gets the commonest class."""
        seen, counts = np.unique(classes, return_counts=True)
        one_hot = (classes[:, None] == seen).astype(np.float64)
        majority = np.full(self.nodes, seen[counts.argmax()])
        predictions = {"majority": majority}
        # One BLAS thread keeps the order of the sums the same on any number of cores.
        with threadpool_limits(1):
            for name, method in self.methods().items():
                scores = method(train, one_hot) if len(seen) > 1 else np.zeros((self.nodes, 1))
                predictions[name] = np.where(scores.any(axis=1), seen[scores.argmax(axis=1)], majority)
        return predictions

    def methods(self) -> dict[str, Method]:
        methods: dict[str, Method] = {
            "harmonic": self.harmonic,
            "label spreading": lambda train, y: self.spread(self.scatter(train, y), 0.9),
            "PageRank": self.pagerank,
            "Poisson": self.poisson,
            # Zheleva and Getoor 2009.
            "LINK": lambda train, y: logistic(self.adjacency, train, y, c=1),
            "spectral": lambda train, y: logistic(self.embedding, train, y),
        }
        if self.attributes is not None:
            methods |= {
                "logistic": lambda train, y: logistic(self.features, train, y),
                # Wu et al. 2019.
                "SGC": lambda train, y: logistic(self.hops[2], train, y),
                # The linear form of Frasca et al. 2020.
                "SIGN": lambda train, y: logistic(np.hstack(self.hops), train, y),
                "Correct and Smooth": self.correct_and_smooth,
            }
        return methods

    def harmonic(self, train: Indices, y: Block) -> Block:
        """Zhu, Ghahramani and Lafferty 2003: an unlabelled node has the mean of its neighbours' scores."""
        scores = self.scatter(train, y)
        free = np.flatnonzero(np.isin(self.component, self.component[train]) & ~scores.any(axis=1))
        if len(free):
            scores[free] = solve(self.laplacian[free][:, free], self.adjacency[free] @ scores)
        return scores

    def pagerank(self, train: Indices, y: Block) -> Block:
        """Lin and Cohen 2010: a personalised PageRank from the nodes of each class."""
        root: Block = np.sqrt(self.degree.clip(min=1))[:, None]
        return root * self.spread(self.scatter(train, y / y.sum(axis=0)) / root, 0.85)

    def poisson(self, train: Indices, y: Block) -> Block:
        """Calder, Cook, Thorpe and Slepčev 2020: the labels, less their mean, are sources and sinks."""
        totals = np.zeros((self.component.max() + 1, y.shape[1]))
        np.add.at(totals, self.component[train], y)
        # The equation has a solution only if the sources sum to zero in each component.
        mean: Block = (totals / totals.sum(axis=1, keepdims=True).clip(min=1))[self.component]
        definite = sparse.csr_array(self.laplacian + sparse.diags_array(1e-8 * self.degree.clip(min=1)))
        scores = solve(definite, self.scatter(train, y - mean[train]))
        # This decides where a component has labels of one class alone, and so no sources.
        scores += 1e-12 * mean
        return scores

    def correct_and_smooth(self, train: Indices, y: Block) -> Block:
        """Huang et al. 2021, with autoscale, on logistic regression."""
        base = logistic(self.features, train, y)
        errors = y - base[train]
        correction = normalize(self.spread(self.scatter(train, errors), 0.8), norm="l1")
        corrected = base + np.abs(errors).sum(axis=1).mean() * correction
        corrected[train] = y
        return self.spread(corrected, 0.8)

    def spread(self, block: Block, alpha: float) -> Block:
        """Zhou et al. 2004: the fixed point of F = alpha S F + (1 - alpha) Y."""
        matrix = sparse.csr_array(sparse.eye_array(self.nodes) - alpha * self.normalised)
        return solve(matrix, (1 - alpha) * block)

    def scatter(self, train: Indices, rows: Block) -> Block:
        block = np.zeros((self.nodes, rows.shape[1]))
        block[train] = rows
        return block

    @cached_property
    def embedding(self) -> Block:
        """Qin and Rohe 2013: adding the mean degree keeps small components out of the leading vectors."""
        matrix = normalised(self.adjacency, self.degree + max(self.degree.mean(), 1))
        vectors, values, _ = randomized_svd(matrix, EMBEDDING_DIMENSIONS, n_iter=20, random_state=0)
        embedding: Block = normalize(vectors * values)
        return embedding

    @cached_property
    def features(self) -> sparse.csr_array:
        if isinstance(self.attributes, pd.DataFrame):
            columns = [encode(column) for _, column in self.attributes.items()]
            features = sparse.csr_array(sparse.hstack(columns))
        else:
            assert self.attributes is not None
            is_counts = (self.attributes.data >= 0).all()
            features = TfidfTransformer().fit_transform(self.attributes) if is_counts else self.attributes
        return sparse.csr_array(features / row_length(features.data, self.nodes))

    @cached_property
    def hops(self) -> list[Block]:
        """The features after 0, 1 and 2 of a GCN's averaging steps."""
        if self.features.shape[1] > MAX_DENSE_FEATURES:
            vectors, values, _ = randomized_svd(self.features, MAX_DENSE_FEATURES, random_state=0)
            own = vectors * values
        else:
            own = self.features.toarray()
        step = normalised(sparse.csr_array(self.adjacency + sparse.eye_array(self.nodes)), self.degree + 1)
        near = step @ own
        centred = [block - block.mean(axis=0) for block in (own, near, step @ near)]
        return [block / row_length(block, self.nodes) for block in centred]


def logistic(features: Block | sparse.csr_array, train: Indices, y: Block, c: float = 10) -> Block:
    """Class probabilities. The default penalty suits rows of about unit length."""
    model = LogisticRegression(C=c, max_iter=1000).fit(features[train], y.argmax(axis=1))
    probabilities: Block = model.predict_proba(features)
    return probabilities


def solve(matrix: sparse.csr_array, block: Block) -> Block:
    """Conjugate gradients under Jacobi's preconditioner, a class at a time."""
    jacobi = sparse.diags_array(1 / matrix.diagonal())
    return np.column_stack([cg(matrix, column, rtol=1e-8, M=jacobi)[0] for column in block.T])


def normalised(adjacency: sparse.csr_array, degree: Block) -> sparse.csr_array:
    by_root = sparse.diags_array(degree**-0.5)
    return sparse.csr_array(by_root @ adjacency @ by_root)


def row_length(values: Block, rows: int) -> float:
    """The root mean square of the rows' lengths, or 1 if all are zero."""
    return float(np.sqrt(np.square(values).sum() / rows)) or 1.0


def encode(column: "pd.Series[str]") -> sparse.csr_array:
    """Numbers as the standard scores of their ranks, a category as one-hot, and text as tf-idf."""
    numbers = pd.to_numeric(column, errors="coerce")
    if numbers.count() == column.count():
        return sparse.csr_array(scale(numbers.rank(pct=True).fillna(0.5).to_numpy()[:, None]))
    is_text = column.nunique() > MAX_CATEGORIES and column.str.contains(r"\w\w").any()
    vectoriser = TfidfVectorizer(
        sublinear_tf=True, max_features=MAX_WORDS, analyzer="word" if is_text else lambda cell: [cell]
    )
    return sparse.csr_array(vectoriser.fit_transform(column.fillna("")))
