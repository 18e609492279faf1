"""The classifier under the real scikit-learn, and with users' own types."""

import enum
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.metrics import accuracy_score
from sklearn.utils.validation import check_is_fitted

import nodekin


class Side(enum.Enum):
    LEFT = 1
    RIGHT = 2


def test_scikit_learn_can_clone_and_inspect_it(karate):
    model = nodekin.Classifier(index="rwr:c=0.5", unknown=[-1]).fit(karate, {0: 1, 33: 2})
    check_is_fitted(model)
    copy = clone(model)
    assert is_classifier(copy)
    assert copy.get_params() == model.get_params()
    with pytest.raises(NotFittedError):
        check_is_fitted(copy)
    with pytest.raises(ValueError, match="not fitted"):
        copy.predict()
    assert repr(copy.set_params(index="cn", unknown=None)) == "Classifier(index='cn')"
    with pytest.raises(ValueError, match="no parameter 'idnex'"):
        copy.set_params(idnex="cn")


def test_a_fitted_one_survives_pickling(karate):
    model = nodekin.Classifier().fit(karate, {0: Side.LEFT, 33: Side.RIGHT})
    copy = pickle.loads(pickle.dumps(model))
    assert copy.to_dict() == model.to_dict()
    assert np.array_equal(copy.predict_proba([5, 2]), model.predict_proba()[[5, 2]])


@pytest.mark.parametrize(
    "classes", [(5, -1), ("b", "a"), (True, False), (0.5, 2.0), ((1, 2), (0, 3)), tuple(Side)]
)
def test_nodes_and_labels_come_back_as_they_were_given(classes):
    graph = nx.relabel_nodes(nx.path_graph(12), lambda node: ("n", 20 - node))
    model = nodekin.Classifier("rwr").fit(graph, {("n", 20): classes[0], ("n", 9): classes[1]})
    expected = [classes[0]] * 6 + [classes[1]] * 6
    assert list(model.nodes_) == list(graph)
    assert model.to_dict() == dict(zip(graph, expected, strict=True))
    assert model.predict().tolist() == expected
    assert {type(label) for label in model.predict().tolist()} == {type(classes[0])}
    assert model.classes_[model.predict_proba().argmax(axis=1)].tolist() == expected
    assert model.predict([("n", 9)]).tolist() == [classes[1]]


def test_a_matrix_gives_arrays_for_scikit_learns_metrics(karate):
    truth = np.array([10 if club == "Officer" else -5 for _, club in karate.nodes(data="club")])
    labels = np.where(np.isin(np.arange(34), [0, 33]), truth, -1)
    model = nodekin.Classifier("rwr", unknown=-1)
    assert accuracy_score(truth, model.fit_predict(nx.to_scipy_sparse_array(karate), labels)) > 0.9
    assert model.classes_.tolist() == [-5, 10]
    assert np.allclose(model.predict_proba().sum(axis=1), 1)


def test_a_node_that_only_the_labels_have_comes_last_and_no_evidence_is_none():
    model = nodekin.Classifier("rn").fit(nx.Graph([(7, 5), (4, 6)]), {7: 1, 2: 0})
    assert list(model.to_dict().items()) == [(7, 1), (5, 1), (4, None), (6, None), (2, 0)]
    with pytest.raises(ValueError, match="no node 3"):
        model.predict([3])


def test_an_edge_table_keeps_its_keys_and_a_file_has_text(tmp_path):
    edges = pd.DataFrame({"source": [10, 3], "target": [9, 2]})
    edges.to_csv(tmp_path / "edges.csv", index=False)
    model, labels = nodekin.Classifier("rn"), {10: 0, 3: 1}
    assert list(model.fit(edges, labels).to_dict().items()) == [(2, 1), (3, 1), (9, 0), (10, 0)]
    assert model.fit(tmp_path / "edges.csv", labels).to_dict() == {"2": 1, "3": 1, "9": 0, "10": 0}
    assert model.predict([9]).tolist() == [0]


def test_a_label_is_never_taken_for_a_pattern_or_a_column():
    classes = ["^a.*$", "*", "p_x", "label"]
    model = nodekin.Classifier("rn").fit(nx.path_graph(4), classes)
    assert (
        model.classes_[model.predict_proba().argmax(axis=1)].tolist() == model.predict().tolist() == classes
    )
    assert model.predict([]).tolist() == []


def test_a_mask_selects_nodes(karate):
    model, mask = nodekin.Classifier("rwr").fit(karate, {0: "a", 33: "b"}), np.arange(34) > 31
    for given in (mask, list(mask), mask.tolist(), pl.Series(mask), pd.Series(mask)[::-1]):
        assert model.predict(given).tolist() == ["b", "b"]
    assert np.array_equal(model.predict_proba(mask), model.predict_proba([32, 33]))
    with pytest.raises(ValueError, match="a mask has a value for each of the 34"):
        model.predict([True, False])


def test_the_score_is_the_accuracy_and_no_evidence_is_wrong():
    model = nodekin.Classifier("rn").fit(nx.path_graph(5), {0: "a", 4: "b"})
    assert model.score([1, 2, 3], ["a", "a", "a"]) == pytest.approx(1 / 3)
    assert model.score([1, 2, 3], ["a", "a", "b"], sample_weight=[1, 1, 2]) == 0.75


def test_the_score_takes_labels_as_fit_does(tmp_path):
    (tmp_path / "labels.csv").write_text("node,label\n0,7\n3,8\n")
    model = nodekin.Classifier("rn", unknown=-1).fit(nx.path_graph(4), tmp_path / "labels.csv")
    truth = {3: 8, 2: 8, 1: 8, 0: 7}
    assert model.score(range(4), [7, 8, 8, 8]) == model.score(range(4), np.c_[[7.0, 8, 8, 8]]) == 0.75
    assert model.score(None, truth) == model.score(None, pd.Series(truth)) == 0.75
    assert model.score([1, 2], truth) == model.score([False, True, True, False], truth) == 0.5
    assert model.score(None, [-1, 8, 8, -1]) == 0.5
    with pytest.raises(ValueError, match="every true label is unknown"):
        model.score([0], [-1])
    with pytest.raises(TypeError, match="give a list"):
        model.predict(3)
