"""All that is known of each metric.

Five have kernels of their own. Many more are one of those five in other coordinates, and so share their
searches. PyNNDescent searches under the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from cluprop.neighbors import recoding
from cluprop.neighbors.recoding import Matrix, Recode

EUCLIDEAN, COSINE, JENSEN_SHANNON, MANHATTAN, CANBERRA = range(5)


@dataclass(frozen=True)
class Metric:
    """The distance of two rows is ``finish`` of their distance under ``base``, once they are recoded."""

    base: str  # one of METRIC_CODES, a name of PyNNDescent's, or "precomputed"
    recode: Recode | None = None  # takes each row by itself
    whiten: Callable[[Matrix], Recode] | None = None  # makes a recoding that depends on all rows
    finish: Callable[[np.ndarray], np.ndarray] | None = None
    squared: bool = False  # the distances grow as the square of a length
    non_negative: bool = False  # so the values must be
    scale_free: bool = False  # a row equals its positive multiples, and a row of zeros has no distance
    shift_free: bool = False  # adding a number to a column changes no distance
    blank: str = "rows of zeros"  # those that are all zeros once recoded
    # Of the base's kernel:
    code: int = -1
    bound: float = 0  # a score is at least this times the squared distance between the rows' features
    norm: int = 0  # the p of the Minkowski distance that orders scaled rows alike, if one does
    score_cost: int = 12  # in products of the same length within a matrix product

    @property
    def native(self) -> bool:
        """Whether the exact and the fast search serve it."""
        return self.code >= 0

    def recoded(self, X: Matrix) -> Matrix:
        return self.recode(X) if self.recode else X


_euclidean = Metric("euclidean", shift_free=True, code=EUCLIDEAN, bound=1, norm=2)
_cosine = Metric("cosine", squared=True, scale_free=True, code=COSINE, bound=0.5, norm=2)
_manhattan = Metric("manhattan", shift_free=True, code=MANHATTAN, norm=1)
_canberra = Metric("canberra", code=CANBERRA)
_distributions: dict[str, Any] = {"non_negative": True, "scale_free": True}
_jensen_shannon = Metric(  # Hellinger's distance bounds it
    "jensen_shannon", squared=True, code=JENSEN_SHANNON, bound=np.log(2) / 2, score_cost=60, **_distributions
)
KERNELS = {metric.code: metric for metric in (_euclidean, _cosine, _manhattan, _jensen_shannon, _canberra)}
METRIC_CODES = {metric.base: code for code, metric in KERNELS.items()}

_ON_SETS = "jaccard dice matching kulsinski rogerstanimoto russellrao sokalmichener sokalsneath"

# Each key lists a metric's names. A string is the reason why that metric is refused.
_TABLE: dict[str, Metric | str] = {
    "precomputed": Metric("precomputed", non_negative=True),
    "euclidean l2 minkowski": _euclidean,
    "cosine dot direct_cosine": _cosine,  # PyNNDescent gives the rows unit length under all three
    "manhattan l1 taxicab": _manhattan,
    "jensen_shannon jensen-shannon": _jensen_shannon,
    "canberra": _canberra,
    "sqeuclidean": replace(_euclidean, finish=np.square, squared=True),
    "seuclidean standardised_euclidean": replace(_euclidean, whiten=recoding.standardiser),
    "mahalanobis": replace(_euclidean, whiten=recoding.decorrelator),
    "haversine": replace(_euclidean, recode=recoding.on_sphere, finish=recoding.arc, shift_free=False),
    "true_angular": replace(_cosine, finish=lambda d: recoding.arc(np.sqrt(2 * d)) / np.pi, squared=False),
    "hellinger": replace(_cosine, recode=recoding.roots, finish=np.sqrt, squared=False, non_negative=True),
    "spearmanr": replace(_cosine, recode=recoding.centred_ranks, blank="constant rows"),
    "bit_hamming": replace(_manhattan, recode=recoding.bits, shift_free=False),
    "chebyshev linfinity linfty linf": Metric("chebyshev", shift_free=True),
    "hamming": Metric("hamming", shift_free=True),
    "braycurtis": Metric("braycurtis"),
    "correlation": Metric(
        "correlation", recoding.levelled, squared=True, scale_free=True, blank="constant rows"
    ),
    "tsss": Metric("tsss", recoding.dense),
    "wasserstein_1d wasserstein-1d kantorovich_1d kantorovich-1d": Metric("wasserstein_1d", **_distributions),
    "circular_kantorovich circular_wasserstein": Metric(
        "circular_kantorovich", recoding.dense, **_distributions
    ),
    "symmetric_kl symmetric-kl symmetric_kullback_liebler": Metric(
        "symmetric_kl", recoding.shares, **_distributions
    ),
    **{name: Metric(name, recoding.presence) for name in _ON_SETS.split()},
    "yule": Metric("yule", lambda X: recoding.dense(recoding.presence(X))),
    "bit_jaccard": Metric("jaccard", recoding.bits),
    "inner_product": "a product is no distance. Use 'cosine', which orders rows of unit length alike",
    "wminkowski weighted_minkowski": "it needs weights. Scale the columns yourself, and use 'euclidean'",
    "kantorovich wasserstein sinkhorn": "it needs a matrix of costs. Use 'wasserstein_1d' or 'precomputed'",
}
METRICS = {name: entry for names, entry in _TABLE.items() for name in names.split()}


def metric_facts(name: Any) -> Metric:
    entry = METRICS.get(name) if isinstance(name, str) else None
    if isinstance(entry, str):
        raise ValueError(f"metric={name!r} is not supported: {entry}")
    if entry is None:
        close = "".join(f" (did you mean {m!r}?)" for m in get_close_matches(str(name).lower(), METRICS, 1))
        raise ValueError(
            f"unknown metric {name!r}{close}: choose {', '.join(METRIC_CODES)}, precomputed, "
            "or one of PyNNDescent's metrics"
        )
    return entry
