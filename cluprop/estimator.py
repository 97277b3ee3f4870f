"""The scikit-learn estimator: checks its input, then runs the three stages in order."""

from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from cluprop.checks import check_count
from cluprop.graph import ENTRY_BYTES, SQUARED_METRICS, Neighborhood
from cluprop.membership import medoids, probabilities
from cluprop.memory import release_mapped_pages, require_memory
from cluprop.near_copies import copy_tolerance, near_copies
from cluprop.neighbors.api import clamp_neighbors, defined_rows
from cluprop.neighbors.dispatch import Index, as_seed, check_method, search
from cluprop.neighbors.inputs import as_points, check_square
from cluprop.neighbors.metrics import METRIC_CODES
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes import Nodes
from cluprop.outliers import Outliers, fringe_dimension, list_radii
from cluprop.propagation.dispatch import Clustering, propagate, resized
from cluprop.propagation.settings import Settings
from cluprop.runtime import Workers
from cluprop.unrelated import drop_unrelated
from cluprop.voting import vote

PICKLE_FORMAT = 2

_FORMAT_1_TOLERANCE = 1e-5
_DERIVED = (  # computed on first use
    *("graph_", "hierarchy_", "outlier_scores_", "probabilities_", "medoid_indices_"),
    *("_outliers", "_index"),
)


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
        return self._fit(X)

    def _fit(self, X: Any, searched: tuple[Nodes, Lists] | None = None) -> "CluProp":
        """``searched`` holds X's nodes and their lists, of ``n_neighbors`` or more, if they are known."""
        settings = Settings(**{name: getattr(self, name) for name in Settings.__dataclass_fields__})
        check_count("n_neighbors", self.n_neighbors)
        if not isinstance(self.noise, bool | np.bool_):
            raise ValueError(f"noise must be True or False, not {self.noise!r}")
        seed, workers = as_seed(self.random_state), Workers(self.n_jobs, self.verbose)
        points = as_points(X, self.metric)
        check_method(self.knn, self.metric)
        check_square(points, self.metric)

        nodes = searched[0] if searched else Nodes.of(points, self.metric, workers)
        k = clamp_neighbors(self.n_neighbors, nodes.counts.sum() - 1)
        n = len(nodes.rows)  # the lists and the graph are checked together, before the search takes its time
        require_memory((8.0 + ENTRY_BYTES) * n * min(k, n), f"clustering {n:,} rows with {k} neighbours each")
        options: dict[str, Any] = {"metric": self.metric, "method": self.knn, "random_state": seed}
        # PyNNDescent would have to build its index again for every small search.
        later_options = {**options, "method": "auto"} if self.knn == "nndescent" else options

        def index_of(nodes: Nodes) -> Index:
            return Index(points, max(min(k, len(nodes.rows) - 1), 0), rows=nodes.rows, **options)

        def search_among(chosen: np.ndarray, asking: np.ndarray | None = None) -> Lists:
            rows, queries = nodes.rows[chosen], None if asking is None else points[nodes.rows[asking]]
            length = max(min(k, len(rows) - 1), 0)
            return search(
                points, length, rows=rows, queries=queries, workers=Workers(self.n_jobs), **later_options
            )

        index = index_of(nodes)
        lists = (
            (searched[1][0][:, :k].copy(), searched[1][1][:, :k].copy())
            if searched
            else index.search(workers)
        )
        if self.propagation == "auto":
            firsts = near_copies(lists, nodes.counts, self.metric, search_among)
            if firsts is not None:
                nodes = nodes.merged(firsts)
                index = index_of(nodes)
                lists = index.search(workers)
        radii = list_radii(lists)
        dimension = fringe_dimension(lists, radii)
        if self.metric != "precomputed":
            drop_unrelated(lists, points, nodes.rows, points, nodes.rows)
        release_mapped_pages(points)
        nodes.release_heavy(lists, self.n_neighbors)
        clustering = propagate(
            Neighborhood(*lists, workers, self.metric in SQUARED_METRICS),
            counts=nodes.counts,
            search=search_among,
            random_state=seed,
            **asdict(settings),
        )
        outliers, threshold = None, np.inf
        if self.noise:
            outliers = self._measure_outliers((radii, dimension), nodes, clustering)
            threshold = outliers.threshold()
            labels = np.where(outliers.scores > threshold, -1, clustering.labels)
            clustering = resized(replace(clustering, labels=labels), settings, search_among)

        # Nothing is stored before this point, so a fit that fails leaves the last one whole.
        validate_data(self, X if hasattr(X, "shape") else points, skip_check_array=True)
        for derived in _DERIVED:
            self.__dict__.pop(derived, None)
        self._fitted_format = PICKLE_FORMAT
        self._search_options = later_options
        self._points = points
        self._voters = min(self.n_neighbors, len(nodes.rows))
        self._nodes: Nodes = nodes
        self._clustering: Clustering = clustering
        self._spread = radii, dimension
        self._noise_threshold = threshold
        if outliers is not None:
            self._outliers = outliers
        if lists[0].shape[1] == self._voters and later_options is options:
            self._index = index
        self.labels_ = nodes.row_labels(clustering.labels)
        self.n_clusters_ = int(self.labels_.max()) + 1
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Labels for new rows, by a vote of their nearest fitted rows. A fitted row gets its own label.

        Under ``metric="precomputed"`` X holds the distances from the new rows to the fitted ones.
        A model fitted with ``noise=True`` labels outliers -1.
        """
        check_is_fitted(self)
        metric, workers = self._search_options["metric"], Workers(self.n_jobs, self.verbose)
        queries = as_points(X, metric)
        validate_data(self, X if hasattr(X, "shape") else queries, skip_check_array=True, reset=False)
        labels, asked = np.full(queries.shape[0], -1, np.int32), defined_rows(queries, metric)
        queries = queries if len(asked) == len(labels) else queries[asked]
        points, rows, fitted = self._points, self._nodes.rows, self._clustering.labels
        if self._fitted_format == 1:  # such a model goes on predicting as it did
            options = self._search_options
            lists = search(points, self._voters, rows=rows, queries=queries, workers=workers, **options)
            labels[asked] = vote(*lists, fitted, _FORMAT_1_TOLERANCE)
            return labels
        lists = self._index.search(workers, queries)
        strange = np.zeros(len(asked), bool)
        if self._noise_threshold < np.inf and self._voters:
            strange = self._outliers.score_new(lists) > self._noise_threshold
        if metric != "precomputed":
            drop_unrelated(lists, queries, np.arange(len(asked)), points, rows)
        labels[asked] = np.where(strange, -1, vote(*lists, fitted, copy_tolerance(metric)))
        return labels

    @cached_property
    def graph_(self) -> sparse.csr_matrix:
        check_is_fitted(self)
        graph = self._clustering.graph
        heaviest = graph.data.max(initial=0) or 1
        return self._nodes.row_graph(graph, 0 if self._clustering.holds_distances else heaviest)

    @cached_property
    def hierarchy_(self) -> list[np.ndarray]:
        check_is_fitted(self)
        return [self._nodes.row_labels(level) for level in self._clustering.hierarchy]

    @cached_property
    def outlier_scores_(self) -> np.ndarray:
        check_is_fitted(self)
        scores = self._outliers.scores
        return self._nodes.row_values(scores, scores.max(initial=0) + 1)

    @cached_property
    def probabilities_(self) -> np.ndarray:
        check_is_fitted(self)
        found = self._clustering
        return self._nodes.row_values(
            probabilities(found.similarities(), found.labels, self._outliers.scores), 0
        )

    @cached_property
    def medoid_indices_(self) -> np.ndarray:
        check_is_fitted(self)
        metric, nodes = self._search_options["metric"], self._nodes

        def all_pairs(chosen: np.ndarray) -> Lists:
            return search(
                self._points, len(chosen) - 1, rows=nodes.rows[chosen], metric=metric, method="exact"
            )

        measurable = metric in METRIC_CODES or (metric == "precomputed" and not sparse.issparse(self._points))
        pairs = all_pairs if measurable else None
        return nodes.rows[medoids(self._clustering.labels, nodes.counts, self._outliers.scores, pairs)]

    @cached_property
    def _index(self) -> Index:
        return Index(self._points, self._voters, rows=self._nodes.rows, **self._search_options)

    @cached_property
    def _outliers(self) -> Outliers:
        nodes, found = self._nodes, self._clustering
        if self._fitted_format == 1:  # which did not store the radii
            k, workers = max(min(self._voters, len(nodes.rows) - 1), 0), Workers(self.n_jobs, self.verbose)
            lists = search(self._points, k, rows=nodes.rows, workers=workers, **self._search_options)
            radii = list_radii(lists)
            self._spread = radii, fringe_dimension(lists, radii)
        return self._measure_outliers(self._spread, nodes, found)

    def _measure_outliers(
        self, spread: tuple[np.ndarray, float], nodes: Nodes, found: Clustering
    ) -> Outliers:
        # No edge leaves a component of the mutual graph, so that graph cannot tell which ones stand apart.
        labels = np.full_like(found.labels, -1) if self.propagation == "mutual" else found.labels
        return Outliers.of(*spread, nodes.counts, found.graph, labels)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.positive_only = self.metric in ("precomputed", "jensen_shannon")
        return tags

    def __getstate__(self) -> dict[str, Any]:
        """Plain values only, so that a pickle does not depend on the names of private classes."""
        state = {**super().__getstate__(), "_format": PICKLE_FORMAT}
        state.pop("_index", None)
        if "_outliers" in state:
            state["_outliers"] = vars(self._outliers)
        if "_nodes" in state:
            state["_nodes"] = vars(self._nodes)
            stored = [name for name in Clustering.__dataclass_fields__ if name != "workers"]
            state["_clustering"] = {name: getattr(self._clustering, name) for name in stored}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if (found := state.pop("_format")) > PICKLE_FORMAT:
            raise ValueError(
                f"this model was saved in format {found} by a newer cluprop, "
                f"and this one reads up to format {PICKLE_FORMAT}: upgrade cluprop"
            )
        if found == 1:
            state |= {"noise": False, "_fitted_format": 1}
        if "_outliers" in state:
            state["_outliers"] = Outliers(**state["_outliers"])
        if "_nodes" in state:
            state["_nodes"] = Nodes(**state["_nodes"])
            state["_clustering"] = Clustering(**state["_clustering"], workers=Workers(state["n_jobs"]))
        super().__setstate__(state)
