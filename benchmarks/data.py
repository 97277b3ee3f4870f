"""The benchmarks' inputs, and the quality of results on them."""

import subprocess
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

from cluprop.neighbors import query_neighbors
from experiments.data import store

_RECALL_SAMPLE = 2000


@cache
def real(name: str) -> tuple[np.ndarray, Any]:
    """One of the pipeline's data sets as float32, and its classes."""
    folder = store.folder_of(name)
    if not folder.is_dir():
        command = [sys.executable, "-m", "snakemake", folder.as_posix(), "--cores", "1", "--config"]
        subprocess.run([*command, f"dataset={name}"], check=True)
    return store.load_points(folder).astype(np.float32), store.load_classes(folder)


def mixture(rows: int) -> tuple[np.ndarray, np.ndarray]:
    """Forty round Gaussian clusters in 128 dimensions; noise and centres are both standard normal."""
    rng = np.random.default_rng(0)
    centres, y = rng.standard_normal((40, 128), np.float32), rng.integers(40, size=rows)
    X = rng.standard_normal((rows, 128), np.float32)
    for start in range(0, rows, 10_000):
        X[start : start + 10_000] += centres[y[start : start + 10_000]]
    return X, y


def ami(y: np.ndarray, results: list[np.ndarray]) -> str:
    return f"AMI {100 * np.mean([adjusted_mutual_info_score(y, labels) for labels in results]):.1f}"


def recall_meter(X: np.ndarray, k: int, metric: str) -> Callable[[np.ndarray], float]:
    """Measures the recall of lists, with or without the row itself, on a fixed sample. Ties count as hits."""
    ids = np.random.default_rng(0).choice(len(X), _RECALL_SAMPLE, replace=False)
    truth, distances = query_neighbors(X, X[ids], 3 * k, metric=metric, method="exact")
    wanted = [row[d <= d[k] * (1 + 1e-6)] for row, d in zip(truth, distances, strict=True)]

    def measure(indices: np.ndarray) -> float:
        hits = [
            np.isin(indices[i][indices[i] != i][:k], best).sum() for i, best in zip(ids, wanted, strict=True)
        ]
        return float(np.mean(hits) / k)

    return measure
