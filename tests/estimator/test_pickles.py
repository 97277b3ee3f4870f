"""Pickled models, of this format and of both releases."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from cluprop import CluProp

ATTRIBUTES = "outlier_scores_", "probabilities_", "medoid_indices_"


def saved(name):
    return pickle.loads((Path(__file__).parent / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize(
    "name",
    [f"format1/{name}" for name in ("auto", "dane", "sparse")]
    + [f"format2/{name}" for name in ("noise", "dane", "sparse", "resaved")],
)
def test_a_releases_model_predicts_as_it_did_even_when_saved_again(name, tmp_path):
    case = saved(name)
    case["model"].save(tmp_path / "model")
    for model in (case["model"], pickle.loads(pickle.dumps(case["model"])), CluProp.load(tmp_path / "model")):
        assert np.array_equal(model.predict(case["queries"]), case["predicted"])
        assert model.get_params()["noise"] is name.endswith("noise")
        assert any(np.array_equal(level, model.labels_) for level in model.hierarchy_)
        assert np.array_equal(model.labels_[model.medoid_indices_], np.arange(model.n_clusters_))
        assert model.probabilities_.shape == model.outlier_scores_.shape == model.labels_.shape


def test_a_releases_metric_that_ran_as_the_euclidean_one_still_does():
    stored = (Path(__file__).parent / "format2/dane.pickle").read_bytes()
    case = pickle.loads(stored.replace(b"\x09euclidean", b"\x0aseuclidean"))
    assert case["model"].metric == "seuclidean"
    assert np.array_equal(case["model"].predict(case["queries"]), case["predicted"])


def test_a_format_1_model_knows_its_outlier():
    assert saved("format1/auto")["model"].outlier_scores_.argmax() == 92


@pytest.mark.parametrize("name", ["format1/auto", "format2/dane"])
def test_a_releases_model_can_be_described_and_take_more_rows(name):
    model = saved(name)["model"]
    before, count = model.labels_, model.n_clusters_
    assert model.describe()["size"].tolist() == np.bincount(before + 1)[1:].tolist()
    model.partial_fit(np.random.default_rng(0).normal(-99, 1, (30, 3)))
    assert np.array_equal(model.all_labels_[: len(before)][before >= 0], before[before >= 0])
    assert model.labels_.min() >= count


@pytest.mark.parametrize("folder", ["format1", "format2"])
def test_a_releases_unfitted_model_can_be_fitted(blobs, folder):
    assert np.array_equal(saved(f"{folder}/unfitted").set_params(noise=False).fit_predict(blobs[0]), blobs[1])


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
