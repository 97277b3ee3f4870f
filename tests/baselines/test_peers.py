"""The peers compile for minutes, so here they run uncompiled. `make demo` runs them compiled."""

import os
import subprocess
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import SimpleNamespace

import numpy as np

ON_BLOBS = """
import numpy as np
import yaml
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, homogeneity_score
from baselines import Problem, load

X, y = make_blobs(45, centers=10 + 30 * np.eye(3, 6), random_state=0)
bertopic = yaml.safe_load(open("conf/method/bertopic.yaml"))["grid"]
(run,) = load("umap_hdbscan").run(Problem(X, "cosine"), [bertopic | {"n_neighbors": 5}], [0])
print(adjusted_rand_score(y, run.labels))
for name in ("plscan", "genie"):
    target = yaml.safe_load(open(f"conf/method/{name}.yaml"))["_target_"]
    (run,) = load(target).run(Problem(X, "euclidean", 3), [{}], [0])
    print(adjusted_rand_score(y, run.labels))
X, y = make_blobs(90, centers=10 + 30 * np.eye(3, 60), random_state=0)  # wide enough for the PCA
(run,) = load("scanpy_leiden").run(Problem(X, "euclidean"), [{}], [0])
print(adjusted_rand_score(y, run.labels))
X, y = make_blobs(60, centers=10 + 30 * np.eye(3, 6), random_state=0)
np.random.seed(0)  # EVoC's seeded path overflows when it is not compiled
(run,) = load("evoc").run(Problem(X, "cosine"), [{"seeded": False}], [0])
kept = run.labels >= 0  # it cuts groups this small into pieces, and calls a few rows noise
print(round(homogeneity_score(y[kept], run.labels[kept]), 9) * (kept.mean() > 0.5))
"""


def test_the_peers_find_planted_groups():
    result = subprocess.run(
        [sys.executable, "-c", ON_BLOBS],
        cwd=Path(__file__).parents[2],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout.split() == ["1.0"] * 5


def test_evoc_is_given_the_seed_and_unit_rows_of_floats_not_bytes(labels_of, monkeypatch):
    given = {}

    class EVoC:
        def __init__(self, **options):
            given.update(options)

        def fit_predict(self, X):
            given["X"] = X
            return np.array([1, -1, 0])

    monkeypatch.setitem(sys.modules, "evoc", SimpleNamespace(EVoC=EVoC, __spec__=ModuleSpec("evoc", None)))
    labels = labels_of("evoc", np.array([[3, 4], [0, 2], [9, 0]], np.uint8), "cosine", seed=7)
    assert labels.tolist() == [1, -1, 0]
    assert given["random_state"] == 7
    labels_of("evoc", np.array([[3, 4], [0, 2], [9, 0]], np.uint8), "cosine", seed=7, seeded=False)
    assert given["random_state"] is None and "seeded" not in given
    np.testing.assert_allclose(given["X"], [[0.6, 0.8], [0, 1], [1, 0]], rtol=1e-6)
