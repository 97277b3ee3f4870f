"""Agreement between two partitions, from one contingency table. Noise (-1) counts as one cluster.

AMI and NMI use the arithmetic mean of the entropies, as scikit-learn does. Its AMI sums over all pairs of
clusters, which takes minutes when both sides have thousands; the sum here is over pairs of distinct sizes.
"""

import math
import pkgutil
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln

MEASURES = ("ami", "nmi", "ari", "cc")
BUILT_IN = (*MEASURES, "acc", "v_measure", "purity", "labelled_ami")


def measure(
    classes: np.ndarray | None, labels: np.ndarray, own: Mapping[str, Mapping[str, Any]] | None = None
) -> dict[str, float]:
    """The numbers of one clustering. Rows whose class is -1 are not scored.

    ``own`` gives each further measure's ``target``, a function of (classes, labels), and its ``arguments``.
    """
    counted = {"clusters": float(len(np.unique(labels))), "noise": 100 * float(np.mean(labels < 0))}
    if classes is None:
        return counted
    classes, labels = classes[classes >= 0], labels[classes >= 0]
    scores = compare(classes, labels) | _matching(classes, labels)
    scores["v_measure"] = scores["nmi"]  # the two are equal, with the arithmetic mean
    if (kept := labels >= 0).any():
        scores["labelled_ami"] = (scores if kept.all() else compare(classes[kept], labels[kept]))["ami"]
    return counted | scores | {name: _own(name, spec, classes, labels) for name, spec in (own or {}).items()}


def _own(name: str, spec: Mapping[str, Any], classes: np.ndarray, labels: np.ndarray) -> float:
    try:
        function = pkgutil.resolve_name(spec["target"])
        return float(function(classes.copy(), labels.copy(), **spec.get("arguments", {})))
    except Exception as error:
        raise RuntimeError(f"conf/measure/{name}.yaml: {spec['target']} gave no number: {error}") from error


def _matching(classes: np.ndarray, labels: np.ndarray) -> dict[str, float]:
    """Accuracy under the best one-to-one matching of classes to clusters, and purity, in percent."""
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    rows, columns = (np.unique(side, return_inverse=True)[1] for side in (classes, labels))
    table = sparse.coo_array((np.ones(len(rows)), (rows, columns))).tocsr()
    # The sparse solver must match every class, so each gets a spare cluster, worth less than any overlap.
    spare = sparse.eye_array(table.shape[0]) / (2 * table.shape[0])
    padded = sparse.hstack([table, spare], format="csr")
    matched = np.floor(padded[min_weight_full_bipartite_matching(padded, maximize=True)].sum())
    return {"acc": 100 * matched / len(rows), "purity": 100 * table.max(axis=0).sum() / len(rows)}


def compare(first: np.ndarray, second: np.ndarray) -> dict[str, float]:
    """AMI, NMI, ARI and the correlation coefficient CC, in percent."""
    if len(first) != len(second):
        raise ValueError(f"the partitions cover {len(first)} and {len(second)} rows")
    _, rows, row_sizes = np.unique(first, return_inverse=True, return_counts=True)
    _, columns, column_sizes = np.unique(second, return_inverse=True, return_counts=True)
    cells = np.unique(rows.astype(np.int64) * len(column_sizes) + columns, return_counts=True)[1]
    if len(cells) == len(row_sizes) == len(column_sizes):
        return dict.fromkeys(MEASURES, 100.0)
    values = (*_information(row_sizes, column_sizes, cells), *_pair_counting(row_sizes, column_sizes, cells))
    return {name: 100 * value for name, value in zip(MEASURES, values, strict=True)}


def _information(row_sizes: np.ndarray, column_sizes: np.ndarray, cells: np.ndarray) -> tuple[float, float]:
    entropies = _entropy(row_sizes) + _entropy(column_sizes)
    mutual = max(entropies - _entropy(cells), 0.0)
    expected = _expected_information(row_sizes, column_sizes)
    return (mutual - expected) / (entropies / 2 - expected), mutual / (entropies / 2)


def _entropy(sizes: np.ndarray) -> float:
    shares = sizes / sizes.sum()
    return float(-(shares * np.log(shares)).sum())


def _expected_information(row_sizes: np.ndarray, column_sizes: np.ndarray) -> float:
    """The mean mutual information over all partitions with these sizes: each cell is hypergeometric."""
    n = int(row_sizes.sum())
    log_factorial = gammaln(np.arange(1, n + 2))
    b_sizes, b_repeats = np.unique(column_sizes, return_counts=True)
    total = 0.0
    for a, a_repeats in zip(*np.unique(row_sizes, return_counts=True), strict=True):
        least = np.maximum(1, a + b_sizes - n)
        counts = np.minimum(a, b_sizes) - least + 1
        b = np.repeat(b_sizes, counts)
        cell = np.arange(counts.sum()) + np.repeat(least - (counts.cumsum() - counts), counts)
        log_chance = (
            (log_factorial[a] + log_factorial[n - a] - log_factorial[n])
            + (log_factorial[b] - log_factorial[cell] - log_factorial[b - cell])
            + (log_factorial[n - b] - log_factorial[a - cell] - log_factorial[n - a - b + cell])
        )
        terms = cell / n * np.log(n * cell / (a * b)) * np.exp(log_chance)
        total += float(a_repeats * (np.repeat(b_repeats, counts) * terms).sum())
    return total


def _pair_counting(row_sizes: np.ndarray, column_sizes: np.ndarray, cells: np.ndarray) -> tuple[float, float]:
    # Python integers: the products pass 2^63 from about 10^5 rows.
    pairs = math.comb(int(row_sizes.sum()), 2)
    a, b, both = (int((sizes * (sizes - 1) // 2).sum()) for sizes in (row_sizes, column_sizes, cells))
    covariance = pairs * both - a * b
    spread = a * (pairs - a) * b * (pairs - b)
    return 2 * covariance / (pairs * (a + b) - 2 * a * b), covariance / math.sqrt(spread) if spread else 0.0
