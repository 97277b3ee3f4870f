import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, make_blobs

from baselines import Problem, load


def reference_distances(X, metric):
    """All distances by SciPy, in the units of ``cluprop.nearest_neighbors``."""
    X = np.asarray(X, np.float64)
    distances = cdist(X, X, {"manhattan": "cityblock", "jensen_shannon": "jensenshannon"}.get(metric, metric))
    np.fill_diagonal(distances, 0)
    return np.nan_to_num(distances**2) if metric == "jensen_shannon" else distances


def make_problem(X, metric="euclidean", n_classes=None, n_jobs=1, list_seconds=0.0):
    def neighbors(k):
        distances = reference_distances(X, metric)
        np.fill_diagonal(distances, np.inf)
        indices = np.argsort(distances, axis=1, kind="stable")[:, :k]
        nearest = np.take_along_axis(distances, indices, 1)
        return indices.astype(np.int32), nearest.astype(np.float32), list_seconds

    return Problem(X, metric, n_classes, n_jobs, neighbors)


@pytest.fixture(scope="session")
def distances_of():
    return reference_distances


@pytest.fixture(scope="session")
def problem_of():
    """Makes a problem whose neighbour lists come from SciPy."""
    return make_problem


@pytest.fixture(scope="session")
def labels_of():
    """Runs one setting of a baseline."""

    def run(name, X, metric="euclidean", n_classes=None, seed=0, n_jobs=1, **setting):
        (result,) = load(name).run(make_problem(X, metric, n_classes, n_jobs), [setting], [seed])
        return result.labels

    return run


@pytest.fixture(scope="session")
def same_partition():
    def compare(a, b):
        pairs = set(zip(a, b, strict=True))
        return len(pairs) == len(set(a)) == len(set(b)) and np.array_equal(a < 0, b < 0)

    return compare


@pytest.fixture(scope="session")
def digits():
    """More rows than one tile, shaken so that no two distances tie."""
    X, y = load_digits(return_X_y=True)
    return (X + np.random.default_rng(0).random(X.shape))[:1200].astype(np.float32), y[:1200]


@pytest.fixture(scope="session")
def blobs():
    """Four groups that every metric tells apart."""
    X, y = make_blobs(400, centers=10 + 30 * np.eye(4, 6), random_state=0)
    return X.astype(np.float32), y
