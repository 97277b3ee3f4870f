"""Saved models, of this format and of format 1."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from cluprop import CluProp

ATTRIBUTES = "outlier_scores_", "probabilities_", "medoid_indices_"


def saved(name):
    return pickle.loads((Path(__file__).parent / "format1" / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", ["auto", "dane", "sparse"])
def test_a_format_1_model_predicts_as_it_did_even_when_saved_again(name):
    case = saved(name)
    for model in (case["model"], pickle.loads(pickle.dumps(case["model"]))):
        assert np.array_equal(model.predict(case["queries"]), case["predicted"])
        assert model.get_params()["noise"] is False
        assert any(np.array_equal(level, model.labels_) for level in model.hierarchy_)
        assert np.array_equal(model.labels_[model.medoid_indices_], np.arange(model.n_clusters_))
        assert model.probabilities_.shape == model.outlier_scores_.shape == model.labels_.shape


def test_a_format_1_model_knows_its_outlier():
    assert saved("auto")["model"].outlier_scores_.argmax() == 92


def test_an_unfitted_format_1_model_can_be_fitted(blobs):
    assert np.array_equal(saved("unfitted").fit_predict(blobs[0]), blobs[1])


@pytest.mark.parametrize("noise", [False, True])
def test_the_scores_survive_pickling(blobs, noise):
    model = CluProp(noise=noise).fit(np.vstack([blobs[0], [200, 200, 200, 200]]))
    loaded = pickle.loads(pickle.dumps(model))
    for name in ATTRIBUTES:
        assert np.array_equal(getattr(loaded, name), getattr(model, name))
    assert (loaded.predict([[-200, 0, 0, 0]]) == -1) == noise


def test_a_pickle_names_no_private_class(blobs):
    model = CluProp(noise=True).fit(blobs[0])
    model.predict(blobs[0])
    assert pickle.dumps(model).count(b"cluprop.") == 1


def test_a_pickle_leaves_the_index_out():
    X = np.random.default_rng(0).random((3000, 64), np.float32)
    indexed, plain = (CluProp(knn=knn).fit(X) for knn in ("fast", "exact"))
    indexed.predict(X[:5])
    assert len(pickle.dumps(indexed)) < 1.1 * len(pickle.dumps(plain))
