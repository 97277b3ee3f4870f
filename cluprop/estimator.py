"""The scikit-learn estimator: parameters, validation and attributes."""

from dataclasses import fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from cluprop.fit import Fit, Parameters, fit_rows
from cluprop.membership.medoids import medoid_rows
from cluprop.membership.probabilities import probabilities
from cluprop.membership.voting import predict
from cluprop.neighbors.inputs import as_points
from cluprop.runtime import Workers
from cluprop.saving import PICKLE_FORMAT, pickled_state, unpickled_state

_DERIVED = ("graph_", "hierarchy_", "outlier_scores_", "probabilities_", "medoid_indices_")  # on first use


class CluProp(ClusterMixin, BaseEstimator):
    """Clustering by label propagation over a k-nearest-neighbour graph.

    Parameters
    ----------
    n_neighbors : int, default=15
        How many *other* rows each row lists. Lowered with a warning where there are too few.
    metric : str, default="euclidean"
        "euclidean", "cosine", "manhattan", "jensen_shannon", "canberra", any other that PyNNDescent has, or
        "precomputed": X is a square matrix of distances, dense, or sparse as from ``KNeighborsTransformer``.
    propagation : {"auto", "leiden", "louvain", "lpa", "dane", "mutual", "hybrid"}, default="auto"
        "auto" needs no tuning: it keeps the borders that are unlike a cut through one body.
    weights : {"auto", "unit", "rank", "local", "inverse", "distance"}, default="auto"
        The weight of an edge of length d: 1; 1 / rank, summed over both ends; exp(-d² / (d_k(i) d_k(j))),
        where d_k is the distance to a row's last neighbour; 1 / d; or d. "auto" goes by closeness for the
        "auto" propagation, and is "unit" for the others. "dane" and "mutual" use none.
    resolution : float, default=1.0
        Higher gives more clusters, under "auto", "leiden", "louvain" and "hybrid".
    density : {"knn", "degree", "core"}, default="knn"
        The seed order of "dane" and "hybrid": by falling 1 / d_k, degree or core number.
    n_clusters : int, optional
        Merge or split the clusters found until there are exactly this many.
    min_cluster_size : int, default=1
        The rows of smaller clusters are labelled -1.
    noise : bool, default=False
        Label outliers -1, in ``predict`` too.
    knn : {"auto", "exact", "fast", "nndescent"}, default="auto"
        The neighbour search. "auto" is exact on small data and fast on large.
    backend : {"native", "igraph", "leidenalg"}, default="native"
        Whose propagation to run. igraph has "leiden", "louvain" and "lpa", and leidenalg has "leiden".
        Both are extras, under the GPL.
    random_state : int, NumPy generator or None, default=0
        One seed gives the same labels for any ``n_jobs``, except under ``knn="nndescent"``.
    n_jobs : int, default=-1
        Threads; -1 is every core, within OMP_NUM_THREADS, NUMBA_NUM_THREADS, threadpoolctl's limits and a
        container's quota.
    verbose : bool, default=False
        Show progress on standard error.

    Attributes
    ----------
    labels_ : int32 array of shape (n_samples,)
        From 0 by falling cluster size. Equal rows share a label. -1 marks a row of zeros under cosine or
        Jensen-Shannon, a row without neighbours, the noise of ``noise=True`` or "mutual", and what
        ``min_cluster_size`` rejects.
    n_clusters_ : int
        The number of clusters, without -1.
    outlier_scores_ : array of shape (n_samples,)
        Higher is stranger: the log of how many times lower the density is than at a typical row.
    probabilities_ : array of shape (n_samples,)
        How firmly each row belongs to its cluster, from 0 to 1. A row labelled -1 has 0.
    medoid_indices_ : array of shape (n_clusters,)
        For each cluster, the row with the least total distance to the others, among a sample of 400. Under
        sparse precomputed distances, or a metric that only PyNNDescent has, its densest row.
    graph_ : CSR matrix of shape (n_samples, n_samples)
        The symmetric neighbour graph. A repeated row has one edge, to its first occurrence. Under "dane"
        it holds distances.
    hierarchy_ : list of arrays of shape (n_samples,)
        Nested partitions from coarse to fine, ``labels_`` among them.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : array of str
        Only where X has column names.

    Notes
    -----
    Memory grows as ``n_samples * n_neighbors``. The model keeps a reference to X for ``predict``.
    The scores, probabilities, medoids, graph and hierarchy are computed on first use.

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> X, _ = make_moons(500, noise=0.05, random_state=0)
    >>> CluProp().fit(X).n_clusters_
    2
    """

    def __init__(
        self,
        n_neighbors: int = 15,
        *,
        metric: str = "euclidean",
        propagation: str = "auto",
        weights: str = "auto",
        resolution: float = 1.0,
        density: str = "knn",
        n_clusters: int | None = None,
        min_cluster_size: int = 1,
        noise: bool = False,
        knn: str = "auto",
        backend: str = "native",
        random_state: Any = 0,
        n_jobs: int | None = -1,
        verbose: bool = False,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.propagation = propagation
        self.weights = weights
        self.resolution = resolution
        self.density = density
        self.n_clusters = n_clusters
        self.min_cluster_size = min_cluster_size
        self.noise = noise
        self.knn = knn
        self.backend = backend
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "CluProp":
        """Cluster the rows of an array, data frame or sparse matrix. ``y`` is ignored."""
        parameters = Parameters(**{field.name: getattr(self, field.name) for field in fields(Parameters)})
        fit = fit_rows(X, parameters, Workers(self.n_jobs, self.verbose))
        # Nothing is stored before this point, so a fit that fails leaves the last one whole.
        validate_data(self, X if hasattr(X, "shape") else fit.points, skip_check_array=True)
        for derived in _DERIVED:
            self.__dict__.pop(derived, None)
        self._fit: Fit = fit
        self._fitted_format = PICKLE_FORMAT
        self.labels_ = fit.labels
        self.n_clusters_ = int(self.labels_.max()) + 1
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Labels for new rows, by a vote of their nearest fitted rows. A fitted row gets its own label.

        Under ``metric="precomputed"`` X holds the distances from the new rows to the fitted ones.
        A model fitted with ``noise=True`` labels outliers -1.
        """
        check_is_fitted(self)
        queries = as_points(X, self._fit.parameters.metric)
        validate_data(self, X if hasattr(X, "shape") else queries, skip_check_array=True, reset=False)
        return predict(self._fit, queries, Workers(self.n_jobs, self.verbose), self._fitted_format == 1)

    @cached_property
    def graph_(self) -> sparse.csr_matrix:
        check_is_fitted(self)
        found = self._fit.clustering
        heaviest = found.graph.data.max(initial=0) or 1
        return self._fit.nodes.row_graph(found.graph, 0 if found.holds_distances else heaviest)

    @cached_property
    def hierarchy_(self) -> list[np.ndarray]:
        check_is_fitted(self)
        return [self._fit.nodes.row_labels(level) for level in self._fit.clustering.hierarchy]

    @cached_property
    def outlier_scores_(self) -> np.ndarray:
        check_is_fitted(self)
        scores = self._fit.outliers.scores
        return self._fit.nodes.row_values(scores, scores.max(initial=0) + 1)

    @cached_property
    def probabilities_(self) -> np.ndarray:
        check_is_fitted(self)
        found, scores = self._fit.clustering, self._fit.outliers.scores
        return self._fit.nodes.row_values(probabilities(found.similarities(), found.labels, scores), 0)

    @cached_property
    def medoid_indices_(self) -> np.ndarray:
        check_is_fitted(self)
        return medoid_rows(self._fit)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.positive_only = self.metric in ("precomputed", "jensen_shannon")
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return pickled_state(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(unpickled_state(state))
