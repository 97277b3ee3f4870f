"""``save`` and ``load``."""

import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.exceptions import NotFittedError

from cluprop import CluProp, saving

SAMPLES = Path(__file__).parent / "model_files"


@pytest.fixture
def path(blobs, tmp_path):
    CluProp(5, noise=True).fit(blobs[0][:40]).save(tmp_path / "a.model")
    return tmp_path / "a.model"


def assert_alike(model, loaded, queries):
    for method in ("predict", "predict_proba", "score_samples"):
        assert np.array_equal(getattr(loaded, method)(queries), getattr(model, method)(queries))
    for name in ("labels_", "all_labels_", "probabilities_", "outlier_scores_", "medoid_indices_"):
        assert np.array_equal(getattr(loaded, name), getattr(model, name))
    assert (loaded.get_params(), loaded.changes_) == (model.get_params(), model.changes_)


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (np.float32, {"knn": "fast", "noise": True}),
        (np.uint8, {"propagation": "dane", "n_neighbors": np.int64(9)}),
        (sparse.csr_matrix, {"metric": "cosine", "random_state": None}),
        (np.float64, {"metric": "mahalanobis", "n_clusters": 4}),
    ],
    ids=str,
)
def test_a_loaded_model_predicts_and_grows_as_the_saved_one(form, options, tmp_path):
    X = 200 * np.random.default_rng(0).random((900, 10))
    model = CluProp(**options).fit(form(X[:700]))
    for batch in (X[700:730], X[730:750]):
        model.save(tmp_path / "a.model")
        loaded = CluProp.load(str(tmp_path / "a.model"))
        assert_alike(model, loaded, X[750:])
        assert_alike(model.partial_fit(form(batch)), loaded.partial_fit(form(batch)), X[750:])


def test_distances_and_column_names_are_saved(blobs, tmp_path):
    X = blobs[0]
    frame = pd.DataFrame(X, columns=list("abcd"))
    for model, data in ((CluProp(metric="precomputed"), cdist(X, X)), (CluProp(), frame)):
        model.fit(data).save(tmp_path / "a.model")
        assert_alike(model, loaded := CluProp.load(tmp_path / "a.model"), data)
    with pytest.raises(ValueError, match="feature names"):
        loaded.predict(frame[list("dcba")])


def test_a_generator_is_saved_as_the_seed_that_it_gave(blobs, tmp_path):
    CluProp(random_state=np.random.RandomState(0)).fit(blobs[0]).save(tmp_path / "a.model")
    assert CluProp.load(tmp_path / "a.model").random_state == np.random.RandomState(0).randint(2**31)


def test_a_file_of_format_1_predicts_as_it_did():
    model, said = (
        CluProp.load(SAMPLES / "sparse-1.model"),
        json.loads((SAMPLES / "sparse-1.json").read_text()),
    )
    queries = said.pop("queries")
    assert -1 in said["predict"] and len(model.all_labels_) == 90 and len(model.labels_) == 4
    for method, expected in said.items():
        np.testing.assert_allclose(getattr(model, method)(queries), expected, atol=1e-3)


def test_a_failed_save_keeps_the_old_file(path):
    before = path.read_bytes()
    with pytest.raises(NotFittedError):
        CluProp().save(path)
    with pytest.raises(ValueError, match="cannot hold"):
        CluProp.load(path).set_params(metric=len).save(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


def test_a_newer_file_is_refused(path, monkeypatch):
    model = CluProp.load(path)
    with monkeypatch.context() as patch:
        patch.setattr(saving, "FILE_FORMAT", saving.FILE_FORMAT + 1)
        model.save(path)
    with pytest.raises(ValueError, match=r"newer cluprop.*upgrade"):
        CluProp.load(path)


def test_a_cut_or_altered_file_is_refused_or_unharmed(path, blobs):
    whole, model, refused = path.read_bytes(), CluProp.load(path), 0
    for at in np.random.default_rng(0).integers(len(whole), size=60):
        path.write_bytes(whole[:at])
        with pytest.raises(ValueError, match=r"a\.model is (damaged|no model)"):
            CluProp.load(path)
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1 :])
        try:
            loaded = CluProp.load(path)
        except ValueError:
            refused += 1
        else:  # the byte was one that nothing reads, such as a date
            assert_alike(model, loaded, blobs[0])
    assert refused > 40


def test_other_files_are_refused(path):
    path.write_bytes(pickle.dumps(CluProp()))
    with pytest.raises(ValueError, match="no model file"):
        CluProp.load(path)
    with path.open("wb") as stream:
        np.savez(stream, X=np.eye(3))
    with pytest.raises(ValueError, match="no model file"):
        CluProp.load(path)


def rewritten(path, members, compression=zipfile.ZIP_STORED):
    with zipfile.ZipFile(path.with_name("b.model"), "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path.with_name("b.model")


def test_every_array_is_checked_though_its_checksum_is_right(path):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert CluProp.load(rewritten(path, members)).n_clusters_ > 0
    with pytest.raises(ValueError, match="compressed"):
        CluProp.load(rewritten(path, members, zipfile.ZIP_DEFLATED))
    for name in set(members) - {"model.json"}:
        array = np.load(io.BytesIO(members[name]))
        if not array.size:  # a model without edits has no edited rows
            continue
        wild = np.full(array.shape, np.nan if array.dtype.kind == "f" else -7)
        for wrong in (array[..., :-1], wild, array.astype(object), array.astype(str)):
            np.save(stream := io.BytesIO(), wrong)
            with pytest.raises(ValueError, match="damaged"):
                CluProp.load(rewritten(path, members | {name: stream.getvalue()}))
