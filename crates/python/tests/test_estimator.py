"""Nodes as samples, under scikit-learn's own model selection."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, KFold, cross_val_predict, cross_val_score
from sklearn.utils import estimator_checks

import nodekin


@pytest.fixture
def clubs(karate):
    return np.array([club for _, club in karate.nodes(data="club")])


def test_cross_validation_sees_only_each_folds_labels(karate, clubs):
    model, folds = nodekin.NodeClassifier(karate, "rwr"), KFold(3, shuffle=True, random_state=0)
    expected = [
        np.mean(
            nodekin.Classifier("rwr").fit(karate, dict(zip(train, clubs[train], strict=True))).predict(test)
            == clubs[test]
        )
        for train, test in folds.split(clubs)
    ]
    for nodes in (list(karate), np.arange(34)[:, None], pd.DataFrame({"member": range(34)})):
        for scoring in (None, "accuracy"):
            assert cross_val_score(model, nodes, clubs, cv=folds, scoring=scoring).tolist() == expected
    assert cross_val_score(model, list(karate), clubs, cv=3, scoring="roc_auc").mean() > 0.9
    assert cross_val_predict(model, list(karate), clubs, cv=3, method="predict_proba").shape == (34, 2)


def test_a_grid_search_finds_the_better_method(karate, clubs):
    search = GridSearchCV(
        nodekin.NodeClassifier(karate), {"index": ["majority", "rwr"]}, cv=3, error_score="raise"
    )
    assert search.fit(list(karate), clubs).best_params_ == {"index": "rwr"}
    assert clone(search.best_estimator_).graph is karate


def test_several_labels_keep_their_columns(karate, clubs):
    labels = np.column_stack([clubs == "Officer", np.zeros(34), clubs != "Officer"]).astype(int)
    model = nodekin.NodeClassifier(karate, multi_label=True)
    folds = KFold(3, shuffle=True, random_state=0)
    scores = cross_val_score(model, list(karate), labels, cv=folds, error_score="raise")
    assert scores == pytest.approx(cross_val_score(model, list(karate), labels, cv=folds, scoring="f1_micro"))
    assert scores.mean() > 0.7


def test_wrong_samples_are_refused():
    model = nodekin.NodeClassifier(nx.path_graph(3))
    with pytest.raises(ValueError, match="not fitted"):
        model.predict([0])
    with pytest.raises(ValueError, match="attributes="):
        model.fit(np.eye(3), [0, 1, 0])
    with pytest.raises(ValueError, match="comes twice"):
        model.fit([0, 0], ["a", "b"])


@pytest.mark.parametrize(
    "check",
    [
        "estimators_unfitted",
        "get_params_invariance",
        "set_params",
        "no_attributes_set_in_init",
        "valid_tag_types",
    ],
)
def test_scikit_learns_checks_that_need_no_features(check, karate):
    getattr(estimator_checks, f"check_{check}")("NodeClassifier", nodekin.NodeClassifier(karate))


def test_labels_may_be_one_column_or_have_gaps(karate, clubs):
    model = nodekin.NodeClassifier(karate, "rwr")
    expected = cross_val_score(model, list(karate), clubs, cv=2).tolist()
    for column in (clubs[:, None], pd.DataFrame({"club": clubs})):
        assert cross_val_score(model, list(karate), column, cv=2).tolist() == expected
    assert model.fit([0, 1, 33], pd.Series([0, None, 1], dtype="Int64")).classes_.tolist() == [0, 1]


@pytest.mark.parametrize("labels", [[["a", "c"], ["b"]], [[1, 2], [0, 3]], ["a", "b"]])
def test_several_labels_must_be_a_matrix(labels, karate):
    with pytest.raises(ValueError, match="0/1 column for each class"):
        nodekin.NodeClassifier(karate, multi_label=True).fit([0, 33], labels)


def test_options_are_never_overridden():
    ratings = pd.DataFrame({"user": [1, 2], "item": [1, 2]})
    model = nodekin.NodeClassifier(ratings, "cn", options={"bipartite": True}).fit([1, 2], ["a", "b"])
    assert len(model.classifier_.nodes_) == 4


def test_the_other_classifier_points_to_this_one(clubs):
    with pytest.raises(ValueError, match="use NodeClassifier"):
        cross_val_score(nodekin.Classifier(), np.arange(34), clubs, cv=2, error_score="raise")
