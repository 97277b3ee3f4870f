"""The scikit-learn estimator: parameters, validation and attributes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import fields, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO, Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data

from cluprop import saving
from cluprop.distributed.fit import fit_shards
from cluprop.distributed.prepared import PreparedArray, PreparedRows, is_dask_array, with_known_shape
from cluprop.distributed.sample import sample_model
from cluprop.fit import Parameters, fit_rows
from cluprop.membership import description, edits, voting
from cluprop.membership.growth import add_rows, no_changes
from cluprop.membership.medoids import medoid_rows
from cluprop.membership.model import Model
from cluprop.membership.novelty import FARTHEST, novelty_limit
from cluprop.membership.probabilities import probabilities
from cluprop.membership.quality import quality
from cluprop.neighbors.metric_table import METRICS
from cluprop.neighbors.recoding import Matrix
from cluprop.prepare.given import Given
from cluprop.prepare.originals import Originals
from cluprop.prepare.preparation import AUTO, Preparation
from cluprop.prepare.repeats import repeated_rows
from cluprop.prepare.update import Update
from cluprop.report.clusters import Clusters
from cluprop.report.page import NotebookPage, check_page, write_page
from cluprop.report.plot import draw_map
from cluprop.report.rows import Rows
from cluprop.report.table import cluster_table
from cluprop.runtime import Workers, progress
from cluprop.runtime.atomic import replacing

# These are computed on first use.
_DERIVED = ("graph_", "hierarchy_", "outlier_scores_", "probabilities_", "medoid_indices_", "_table")
# scikit-learn's checks take whatever answers predict_proba on their narrow sparse rows for a classifier, and
# crash. So narrow ones, which cost nothing to make dense, are refused.
_LEAST_SPARSE_COLUMNS = 10


def _read_only(name: str, kept_as: str) -> Any:
    """A property for labels, which users cannot write because the rest of the model would not follow."""

    def read(estimator: "CluProp") -> np.ndarray:
        check_is_fitted(estimator)
        labels = getattr(estimator, kept_as)
        labels.flags.writeable = False  # here, since a pickle does not keep the flag
        return labels

    def refuse(estimator: "CluProp", labels: Any) -> None:
        raise AttributeError(f"{name} cannot be set: change the clusters with merge() and split()")

    return property(read, refuse)


class CluProp(ClusterMixin, BaseEstimator):
    """Clustering by label propagation over a k-nearest-neighbour graph.

    Parameters
    ----------
    n_neighbors : int, default=15
        How many *other* rows each row lists. Lowered with a warning where there are too few.
    metric : str, default="auto"
        "auto" prepares the data and chooses the distance; ``preparation_`` says how. A named metric takes the
        numbers as they are: "euclidean", "cosine", "manhattan", "jensen_shannon", "canberra", any other that
        PyNNDescent has, or "precomputed", where X is a square matrix of distances, dense, or sparse as from
        ``KNeighborsTransformer``.
    scale : {"standard", "minmax", "none"}, optional
        Give each column of numbers variance 1, or the range 0 to 1, or leave it. Under ``metric="auto"``
        this replaces the scaling that would be chosen, and the distance is Euclidean, or cosine for texts.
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
        After ``fit``, from 0 by falling cluster size. Equal rows share a label. -1 marks a row of zeros under
        cosine or Jensen-Shannon, a row without neighbours, the noise of ``noise=True`` or "mutual", and what
        ``min_cluster_size`` rejects. After ``partial_fit`` it is of that call's rows, as are
        ``outlier_scores_`` and ``probabilities_``. It is read-only: see ``merge`` and ``split``.
    all_labels_ : int32 array
        The labels of every row so far. The medoids, graph and hierarchy refer to these rows.
    changes_ : dict
        What the last ``partial_fit`` did. "opened" lists the clusters that it made of new rows, "split" maps
        each of its other new clusters to the one that it came from, and "merged" maps each number that is no
        longer in use to the cluster that took its rows.
    cluster_names_ : dict
        The names given with ``rename``, by cluster number.
    n_clusters_ : int
        The number of clusters, without -1.
    outlier_scores_ : array of shape (n_samples,)
        Higher is stranger: the log of how many times lower the density is than at a typical row.
    probabilities_ : array of shape (n_samples,)
        How firmly each row belongs to its cluster, from 0 to 1. A row labelled -1 has 0.
    medoid_indices_ : array of shape (n_clusters,)
        For each cluster number, the row with the least total distance to the others, among a sample of 400.
        Under sparse precomputed distances, or a metric that only PyNNDescent has, its densest row. A number
        that a merge left unused has -1.
    graph_ : CSR matrix of shape (n_samples, n_samples)
        The symmetric neighbour graph. A repeated row has one edge, to its first occurrence. Under "dane"
        it holds distances.
    hierarchy_ : list of arrays of shape (n_samples,)
        Nested partitions from coarse to fine, ``all_labels_`` among them.
    preparation_ : object
        How the data became the rows that were clustered. ``print`` shows it in a few lines. New rows are
        prepared in the same way.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : array of str
        Only where X has column names.

    Notes
    -----
    Memory grows as ``n_samples * n_neighbors``. The model keeps the rows for ``predict``. An array of over
    32 MB is not copied, so do not change it after the fit: the model would refuse to go on.
    The scores, probabilities, medoids, graph and hierarchy are computed on first use.

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> X, _ = make_moons(500, noise=0.05, random_state=0)
    >>> CluProp().fit(X).n_clusters_
    2
    """

    preparation_: Preparation
    _originals: Originals
    _sources: tuple[Path, ...] = ()  # the file that it was loaded from; no output is more readable
    _model: Model
    labels_: np.ndarray = _read_only("labels_", "_latest_labels")
    all_labels_: np.ndarray = _read_only("all_labels_", "_all_labels")

    def __init__(
        self,
        n_neighbors: int = 15,
        *,
        metric: str = "auto",
        scale: str | None = None,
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
        self.scale = scale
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

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Cluster the rows of an array, data frame, sparse matrix or Dask array, or a list of texts.

        A pandas or Polars frame may have categories, gaps, dates and identifiers. ``y`` is ignored.
        A row of ``sample_weight`` 3 counts as three copies. One of weight 0 is labelled, but has no say.
        """
        with self._working("clustering"):
            return self._start(X, sample_weight, copy=False)

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> np.ndarray:
        """``fit``, and a copy of ``labels_`` that is yours to change."""
        return self.fit(X, y, sample_weight).labels_.copy()

    def partial_fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Add rows. Clusters keep their numbers, and ``changes_`` tells which ones opened, split or merged.

        ``labels_`` is then of these rows, and ``all_labels_`` of every row so far. On a model that is not
        fitted this is ``fit``, whose parameters hold from then on. The rows are copied.
        """
        with self._working("adding the rows"):
            if not self.__sklearn_is_fitted__():
                return self._start(X, sample_weight, copy=True)
            given, model = self._given(X), self._model
            weights = None if sample_weight is None else _as_weights(sample_weight, len(given))
            update = Update(self.preparation_, self._originals, given, model, weights)
            model, changes = add_rows(
                model, update.batch, update.weights, self._workers(), update.prepare_again, update.is_wider
            )
        self.preparation_, self._originals = update.outcome()
        return self._keep(model, len(given), changes)

    def predict(self, X: Any) -> np.ndarray:
        """Labels for new rows, by a vote of their nearest fitted rows. A fitted row gets its own label.

        Under ``metric="precomputed"`` X holds the distances from the new rows to the fitted ones.
        A model fitted with ``noise=True`` gives -1 to outliers, and to rows with a low ``score_samples``.
        """
        queries = self._queries(X)
        return voting.predict(self._model, queries, self._workers())

    def predict_proba(self, X: Any) -> np.ndarray:
        """Each cluster's share of the vote of ``predict``, with a column for each cluster number.

        A row that gets a cluster sums to 1. One that gets -1 sums to 0.5, or to 0 if it has no such votes.
        A matrix of fewer than ten columns must be dense.
        """
        if sparse.issparse(X) and X.shape[-1] < _LEAST_SPARSE_COLUMNS:
            raise TypeError("predict_proba takes no sparse matrix of so few columns: pass X.toarray()")
        queries = self._queries(X)
        return voting.predict_shares(self._model, queries, self._workers())

    def score_samples(self, X: Any) -> np.ndarray:
        """Higher is more like the fitted rows: minus the distance to the nearest, in units of their spacing.

        Rows like the fitted ones mostly score above -1. A fitted row is measured from the next one.
        """
        queries = self._queries(X)
        return voting.likeness(self._model, queries, self._workers())

    def score(self, X: Any, y: Any = None) -> float:
        """How well the clusters suit these rows, from -1 to 1. It needs no classes, and ``y`` is ignored.

        It is the rows' mean silhouette, by the five nearest fitted rows of each cluster, times the chance
        that two fitted rows are in different clusters. One cluster scores 0, as does a row that gets -1.
        """
        queries = self._queries(X)
        return quality(self._model, queries, self._workers())

    def rename(self, names: Mapping[int, str | None]) -> Self:
        """Name clusters, as in ``rename({3: "Refunds"})``. No two can have one name, and None removes it."""
        check_is_fitted(self)
        self._model = edits.renamed(self._model, names)
        return self

    def merge(self, clusters: Iterable[int]) -> Self:
        """Join clusters, as in ``merge([2, 5])``. The first number goes on, and the first name.

        Other clusters keep their numbers, and ``partial_fit`` never cuts this one apart again.
        """
        check_is_fitted(self)
        return self._keep(edits.merged(self._model, clusters), len(self.labels_), self.changes_)

    def split(self, cluster: int, n_clusters: int | None = None) -> Self:
        """Cut a cluster into ``n_clusters``, which ``partial_fit`` never joins again.

        The largest part keeps the number and the name, and the others get the next unused numbers. By default
        a merged cluster falls into those that it was made of, and another into as many groups as its
        neighbour graph plainly shows, or else two.
        """
        check_is_fitted(self)
        model = edits.split(self._model, cluster, n_clusters, self._workers())
        return self._keep(model, len(self.labels_), self.changes_)

    def describe(self, texts: Sequence[str] | None = None) -> Any:
        """A pandas data frame with a row for each cluster, indexed by its number.

        Parameters
        ----------
        texts : sequence of str, optional
            What each row so far stands for, if the rows are embeddings. A model of texts has its own.

        Returns
        -------
        DataFrame
            The ``name`` from ``rename``, or else one made of what sets the cluster apart; ``size`` and
            ``share`` of all rows; ``stability``, the mean Jaccard index with the best match in fits of 80% of
            the rows; the ``medoid``'s row; the ``nearest`` other cluster; and the ``columns`` that set it
            apart, or for texts its ``words`` and the medoid's text as an ``example``.

        Notes
        -----
        The first call fits ten samples, or down to two for 100,000 rows and more.
        """
        with self._working("describing the clusters"):
            return cluster_table(clusters_of(self, texts))

    def report(self, path: str | PathLike[str] | None = None) -> NotebookPage | None:
        """Write a page on which to read, search, name and merge the clusters. It needs the ``report`` extra.

        The page is one HTML file that works offline, and holds up to 100,000 of the rows. Without a ``path``
        it is returned, and a notebook shows it as the result of a cell.
        """
        clusters = clusters_of(self)
        check_page(None if path is None else Path(path))
        with self._working("making the report"):
            if path is None:
                return NotebookPage(clusters)
            with replacing(Path(path), self._sources) as stream:
                write_page(stream, clusters)
        return None

    def plot(self, ax: Any = None) -> Any:
        """Draw a map of the clusters on these Matplotlib axes, or on a new figure's, and return the axes.

        Rows with more than two columns are laid out by t-SNE, 5,000 of them at most.
        """
        with self._working("drawing"):
            return draw_map(clusters_of(self), ax)

    def save(self, path: str | PathLike[str] | IO[bytes]) -> None:
        """Write the model and its rows to a file that holds no pickle. A failure keeps the old file."""
        check_is_fitted(self)
        settings, changes = self.get_params(), self.changes_
        if isinstance(self.random_state, np.random.Generator | np.random.RandomState):
            settings["random_state"] = self._model.fit.parameters.random_state
        content = {
            "settings": settings,
            "model": saving.plain_model(self._model),
            "preparation": saving.plain_preparation(self.preparation_),
            "originals": saving.plain_originals(self._originals, self._model),
            "features": self.n_features_in_,
            "columns": list(getattr(self, "feature_names_in_", [])),
            "latest": len(self.labels_),
            "changes": changes | {kind: list(changes[kind].items()) for kind in ("split", "merged")},
        }
        with (
            replacing(Path(path), self._sources)
            if isinstance(path, str | PathLike)
            else nullcontext(path) as stream
        ):
            saving.write_archive(stream, content)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read what ``save`` or ``--save-model`` wrote. Nothing in it is run, so it may be a stranger's.

        A file that is damaged, or was written by a newer version, raises ValueError.
        """
        content = saving.read_archive(Path(path))
        try:
            loaded = cls(**content["settings"])
            loaded._sources = (Path(path).absolute(),)
            model = saving.restored_model(content["model"], loaded._workers())
            saving.check_model(model, content["latest"])
            loaded.preparation_ = saving.restored_preparation(content["preparation"])
            loaded._originals = Originals(**content["originals"])
            saving.check_preparation(loaded.preparation_, loaded._originals, model)
            loaded._name_features(int(content["features"]), content["columns"])
            pairs = {kind: dict(content["changes"][kind]) for kind in ("split", "merged")}
            return loaded._keep(model, content["latest"], content["changes"] | pairs)
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise saving.damaged(Path(path), error) from error

    @property
    def cluster_names_(self) -> dict[int, str]:
        check_is_fitted(self)
        return dict(self._model.names)

    @cached_property
    def graph_(self) -> sparse.csr_matrix:
        check_is_fitted(self)
        found = self._model.fit.clustering
        heaviest = found.graph.data.max(initial=0) or 1
        return self._model.fit.nodes.row_graph(found.graph, 0 if found.holds_distances else heaviest)

    @cached_property
    def hierarchy_(self) -> list[np.ndarray]:
        check_is_fitted(self)
        return description.levels(self._model, self.all_labels_)

    @cached_property
    def outlier_scores_(self) -> np.ndarray:
        check_is_fitted(self)
        scores = self._model.fit.outliers.scores
        return self._latest(scores, scores.max(initial=0) + 1)

    @cached_property
    def probabilities_(self) -> np.ndarray:
        check_is_fitted(self)
        found, scores = self._model.fit.clustering, self._model.fit.outliers.scores
        return self._latest(probabilities(found.similarities(), found.labels, scores), 0)

    @cached_property
    def medoid_indices_(self) -> np.ndarray:
        check_is_fitted(self)
        return medoid_rows(self._model.fit, np.arange(self._model.numbers), self._workers())

    @cached_property
    def _table(self) -> dict[str, np.ndarray]:
        return description.cluster_table(self._model, self.medoid_indices_, self._workers())

    def _start(self, X: Any, sample_weight: Any, copy: bool) -> Self:
        chosen = {field.name: getattr(self, field.name) for field in fields(Parameters)}
        parameters = Parameters(**chosen | {"metric": "euclidean"} if self.metric == AUTO else chosen)
        X = with_known_shape(X)
        if is_dask_array(X) or isinstance(X, PreparedRows):
            weights = None if sample_weight is None else _as_weights(sample_weight, len(X))
            if is_dask_array(X):
                X = PreparedArray(X, self.metric, self.scale, weights, self._workers())
            fit, originals = fit_shards(X, parameters, self._workers(), weights)
            preparation, count = X.preparation, X.offered
        else:
            given = Given.of(X)
            weights = None if sample_weight is None else _as_weights(sample_weight, len(given))
            preparation, values, points, gaps = Preparation.learn(
                given, self.metric, self.scale, weights, copy, self._workers()
            )
            weights = preparation.silencing_blanks(weights, gaps)
            fit = fit_rows(
                points, replace(parameters, metric=preparation.metric), self._workers(), weights=weights
            )
            own = None if values is points else values
            originals = Originals.of(given, preparation.columns, own, fit.points, gaps, self._workers())
            count = given.data.shape[1]
        preparation.warn_of_slicing(fit.slicing_columns)
        # Nothing is stored before this point, so a fit that fails leaves the last one whole.
        self.preparation_, self._originals = preparation, originals
        if preparation.columns.are_embeddings:
            self._name_features(preparation.columns.width, [])
        else:
            self._name_features(count, _feature_names(X))
        return self._keep(Model.of(fit, weights), len(fit.nodes.of_row), no_changes())

    def _name_features(self, count: int, names: list[str]) -> None:
        self.n_features_in_ = count
        if names:
            self.feature_names_in_ = np.array(names, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _latest(self, values: np.ndarray, missing: float) -> np.ndarray:
        """The nodes' values for the rows of ``labels_``."""
        return self._model.fit.nodes.row_values(values, missing)[-len(self.labels_) :]

    @contextmanager
    def _working(self, task: str) -> Iterator[None]:
        with progress.shown(self.verbose), progress.task(task):
            yield

    def _workers(self) -> Workers:
        return Workers(self.n_jobs, self.verbose)

    def _given(self, X: Any) -> Given:
        """New rows. After a fit of plain named numbers, scikit-learn's rule holds: same names, same order."""
        check_is_fitted(self)
        given, names = Given.of(X, self.preparation_.reading), list(getattr(self, "feature_names_in_", ()))
        if names and names == self.preparation_.columns.numbers and not given.is_file:
            validate_data(self, X if _feature_names(X) else given.data, skip_check_array=True, reset=False)
        return given

    def _queries(self, X: Any) -> Matrix:
        given, preparation, points = self._given(X), self.preparation_, self._model.fit.points
        self._originals.check_unchanged(points, wholly=False)
        preparation = preparation.filling(given, self._originals.values_beside(points))
        with progress.shown(self.verbose):  # texts take long to embed
            queries = preparation.queries(preparation.columns.values(given), given)
        preparation.warn_of_new_categories(given)
        return queries

    def _keep(self, model: Model, latest: int, changes: dict[str, Any]) -> Self:
        """``latest`` is the number of rows that came last."""
        labels, idle = model.fit.labels, np.empty(0, int)
        if model.weights is not None and not model.weights.all():
            blank = self.preparation_.blank_rows(self._originals.gaps)
            idle = np.setdiff1d(np.flatnonzero((model.weights == 0) & (labels < 0)), blank)
        if len(idle):  # a row of weight 0 had no say, and is labelled as a new row is
            labels[idle] = voting.predict(model, model.fit.points[idle], self._workers())
        for derived in _DERIVED:
            self.__dict__.pop(derived, None)
        self._model = model
        self._all_labels, self._latest_labels = labels, labels[-latest:]
        self.n_clusters_ = int(np.count_nonzero(model.sizes))
        self.changes_ = changes
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.metric == AUTO
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.positive_only = getattr(METRICS.get(str(self.metric)), "non_negative", False)
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return saving.pickled_state(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(saving.unpickled_state(state))


def clusters_of(
    model: CluProp, texts: Iterable[Any] | None = None, place: Callable[[int], str] = Rows.place
) -> Clusters:
    """What the table, the map and the page are made from. ``place`` names a row that has no id."""
    check_is_fitted(model)
    fitted, originals, preparation = model._model, model._originals, model.preparation_
    points, columns, count = fitted.fit.points, preparation.columns, len(model.all_labels_)
    texts = originals.texts if texts is None else [str(text) for text in texts]
    if texts is not None and len(texts) != count:
        raise ValueError(f"there are {len(texts):,} texts, but the model has {count:,} rows")
    originals.check_unchanged(points, wholly=False)
    has_columns = not columns.are_embeddings and preparation.metric != "precomputed"
    names, sources = (
        columns.features() if columns.numbers is not None or preparation.reading else (None, None)
    )
    values = originals.values_beside(points) if has_columns else None
    return Clusters(
        Rows(points, preparation.metric, values, names, sources, originals.gaps, texts, originals.ids, place),
        model.all_labels_,
        medoids=lambda numbers: medoid_rows(fitted.fit, numbers, model._workers()),
        measures=lambda: model._table,
        levels=lambda: model.hierarchy_,
        typicality=lambda: description.typicality(fitted),
        given_names=model.cluster_names_,
        new={*model.changes_["opened"], *model.changes_["split"]},
        weights=fitted.weights,
        is_sample=fitted.sampled,
    )


def assess(model: CluProp, X: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For the command: from one search, what ``predict``, ``predict_proba`` and ``score_samples`` tell.

    That is each row's label, that cluster's share of the vote, the row's novelty (NaN where it has no
    distances), and whether it is unusually far from the fitted rows.
    """
    fitted, workers = model._model, model._workers()
    labels, shares, novelty = voting.judge(fitted, model._queries(X), workers)
    novelty[novelty == FARTHEST] = np.nan
    limit = np.inf if model.preparation_.metric == "precomputed" else novelty_limit(fitted, workers)
    return labels, shares, novelty, novelty > limit


def repeated(model: CluProp, given: Given) -> np.ndarray:
    """For the command: a mask of the rows that the model has been given before."""
    return repeated_rows(model.preparation_, model._originals, model._model.fit.points, given)


def with_rows(model: CluProp, X: PreparedRows) -> tuple[CluProp, float | None]:
    """For the command: a copy of a model of the shards ``X`` that holds its rows, or a sample of them.

    With a sample comes the share of all rows to which ``predict`` gives their own label.
    """
    sample, other = sample_model(model._model.fit, X, Workers(model.n_jobs)), clone(model)
    other.preparation_, other._originals = model.preparation_, sample.originals
    other._name_features(model.n_features_in_, [])
    other._keep(sample.model, len(sample.model.recent), no_changes())
    return other, sample.agreement if sample.model.sampled else None


def _feature_names(X: Any) -> list[str]:
    """As in scikit-learn, only those of a frame whose names are all strings."""
    names = list(getattr(X, "columns", ())) if hasattr(X, "dtypes") else []
    return names if all(isinstance(name, str) for name in names) else []


def _as_weights(sample_weight: Any, rows: int) -> np.ndarray:
    weights = np.array(np.asarray(sample_weight), np.float64)
    weights = np.full(rows, weights) if weights.ndim == 0 else weights
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight has the shape {weights.shape}, but X has {rows:,} rows")
    for row in np.flatnonzero(~((weights >= 0) & (weights < np.inf)))[:1]:
        raise ValueError(f"sample_weight is {weights[row]} at row {row}: it must be finite and not negative")
    if not weights.any():
        raise ValueError("sample_weight is zero for every row")
    return weights.astype(np.int64) if weights.max() < 2**31 and not np.any(weights % 1) else weights
