"""The benchmarks' inputs, and the quality of results on them."""

import subprocess
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.metrics import adjusted_mutual_info_score

from cluprop.stages import query_neighbors
from experiments.store import prepared

_RECALL_SAMPLE = 2000


@cache
def real(name: str) -> tuple[np.ndarray, Any]:
    """One of the pipeline's data sets as float32, and its classes."""
    folder = prepared.folder_of(name)
    if not folder.is_dir():
        command = [sys.executable, "-m", "snakemake", folder.as_posix(), "--cores", "1", "--config"]
        subprocess.run([*command, f"dataset={name}"], check=True)
    return prepared.load_points(folder).astype(np.float32), prepared.load_classes(folder)


def mixture(rows: int) -> tuple[np.ndarray, np.ndarray]:
    """Forty Gaussian clusters in 128 dimensions, each spanning 16. Noise and centres have variance 1."""
    rng = np.random.default_rng(0)
    centres, axes = (
        rng.standard_normal((40, 128), np.float32),
        rng.standard_normal((40, 16, 128), np.float32) / 4,
    )
    X, y = np.empty((rows, 128), np.float32), rng.integers(40, size=rows)
    for cluster in range(40):
        members = np.flatnonzero(y == cluster)
        X[members] = centres[cluster] + rng.standard_normal((len(members), 16), np.float32) @ axes[cluster]
    return X, y


def documents(rows: int) -> tuple[Any, np.ndarray]:
    """TF-IDF of texts of about 85 words. Each follows Zipf's law, 30% of them in their topic's own order."""
    rng, vocabulary = np.random.default_rng(0), 50_000
    topics, y = np.array([rng.permutation(vocabulary) for _ in range(50)]), rng.integers(50, size=rows)
    shares = np.cumsum(1 / np.arange(1, vocabulary + 1))
    owners = np.repeat(np.arange(rows, dtype=np.int32), 5 + rng.poisson(80, rows))
    ranks = np.searchsorted(shares, shares[-1] * rng.random(len(owners)))
    words = np.where(rng.random(len(owners)) < 0.3, topics[y[owners], ranks], ranks)
    counts = sparse.csr_matrix((np.ones(len(words), np.float32), (owners, words)), (rows, vocabulary))
    return TfidfTransformer().fit_transform(counts), y


def ami(y: np.ndarray, results: list[np.ndarray]) -> str:
    """The mean, on the rows whose class is known."""
    scores = [adjusted_mutual_info_score(y[y >= 0], np.asarray(labels)[y >= 0]) for labels in results]
    return f"AMI {100 * np.mean(scores):.1f}"


def mean_recall(meter: Callable[[np.ndarray], float], results: list[np.ndarray]) -> str:
    return f"recall {np.mean([meter(indices) for indices in results]):.3f}"


def recall_meter(X: Any, k: int, metric: str) -> Callable[[np.ndarray], float]:
    """Measures the recall of lists, with or without the row itself, on a fixed sample. Ties count as hits."""
    ids = np.random.default_rng(0).choice(X.shape[0], _RECALL_SAMPLE, replace=False)
    truth, distances = query_neighbors(X, X[ids], 3 * k, metric=metric, method="exact")
    wanted = [row[d <= d[k] * (1 + 1e-6)] for row, d in zip(truth, distances, strict=True)]

    def measure(indices: np.ndarray) -> float:
        hits = [
            np.isin(indices[i][indices[i] != i][:k], best).sum() for i, best in zip(ids, wanted, strict=True)
        ]
        return float(np.mean(hits) / k)

    return measure
