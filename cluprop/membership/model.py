"""A fit, with the user's edits, and what it takes to add rows to it and to search among all of them."""

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cluprop.fit import Fit
from cluprop.neighbors.dispatch import Index
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.outliers import cluster_medians
from cluprop.runtime import Workers

# The versions of prediction. A stored model keeps the one of its fit, and so predicts as it did.
RULES = 3
SKIPS_UNRELATED = 2  # from this version on, a node that shares no feature with a row has no vote on it
FLAGS_NOVELTY = 3  # from this version on, ``noise=True`` also rejects rows that are far from all nodes


@dataclass
class Model:
    """What the estimator keeps. Rows and nodes are in order of arrival.

    Attributes
    ----------
    fit : Fit
        Of every row so far. Its labels are the cluster numbers, which last through edits and updates.
    weights : array of shape (rows,) or None
        The sample weights.
    recent : boolean array of shape (rows,)
        Whether a row was added after its cluster was formed.
    indexed : int
        How many nodes there were when all rows were last fitted together.
    numbers : int
        How many cluster numbers were given out. A merge leaves one of them unused.
    rules : int
        The version of prediction.
    names : dict
        The user's names, by cluster number.
    parts : array, as long as there were rows at the last merge or split
        -1 for a row that the user never merged or split. The others stay in their cluster for good, and
        share a number from 0 if they were in one cluster before and after every such edit.
    sampled : bool
        Whether the rows are only a weighted sample of those that were clustered.
    first_rows : int
        How many rows there were before the first update, or 0 if there has been none.
    """

    fit: Fit
    weights: np.ndarray | None
    recent: np.ndarray
    indexed: int
    numbers: int
    rules: int = RULES
    names: dict[int, str] = field(default_factory=dict)
    parts: np.ndarray = field(default_factory=lambda: np.empty(0, np.int32))
    sampled: bool = False
    first_rows: int = 0
    novelty_limit: float | None = field(default=None, init=False)  # measured on first use

    def __post_init__(self) -> None:
        self.names = {int(number): name for number, name in self.names.items()}  # JSON's keys are texts

    @classmethod
    def of(cls, fit: Fit, weights: np.ndarray | None = None, rules: int = RULES) -> "Model":
        numbers = int(fit.clustering.labels.max(initial=-1)) + 1
        return cls(fit, weights, np.zeros(len(fit.nodes.of_row), bool), len(fit.nodes.rows), numbers, rules)

    def with_names(self, names: dict[int, str]) -> "Model":
        named = copy(self)  # with all that it has computed
        named.names = dict(sorted(names.items()))
        return named

    def with_labels(self, fit: Fit, labels: np.ndarray, formed: np.ndarray) -> "Model":
        """The model with these ``labels`` on the nodes of ``fit``. Those ``formed`` are no longer recent."""
        return replace(
            self,
            fit=replace(fit, clustering=replace(fit.clustering, labels=labels)),
            recent=self.recent & ~fit.nodes.row_values(formed, False),
            numbers=max(self.numbers, int(labels.max(initial=-1)) + 1),
        )

    def parts_of(self, rows: np.ndarray) -> np.ndarray:
        """``parts`` for any rows, also those that came after the last edit."""
        return np.append(self.parts, -1)[np.minimum(rows, len(self.parts))]

    def require_all_rows(self, action: str) -> None:
        if self.sampled:
            raise ValueError(f"cannot {action}: the model holds only a sample of the rows of its shards")

    def nearest(self, queries: Matrix, workers: Workers) -> Lists:
        """The nodes nearest to each query."""
        lists = self.first_index.search(workers, queries)
        if self.indexed == len(self.fit.nodes.rows):
            return lists
        return joined(lists, self._later_index.search(workers, queries), self.indexed, self.fit.voters)

    @cached_property
    def first_index(self) -> Index:
        """Searches the ``indexed`` nodes. It is costly to build, so later nodes get another."""
        whole = self.indexed == len(self.fit.nodes.rows)
        return self.fit.index if whole else self._index_of(self.fit.nodes.rows[: self.indexed])

    @cached_property
    def _later_index(self) -> Index:
        return self._index_of(self.fit.nodes.rows[self.indexed :])

    def _index_of(self, rows: np.ndarray) -> Index:
        parameters = self.fit.parameters
        k = min(parameters.n_neighbors, len(rows))
        return Index(self.fit.points, k, rows=rows, **parameters.search_options())

    @cached_property
    def spacing(self) -> tuple[np.ndarray, np.ndarray]:
        """For each node, how far its neighbours are, and how far they usually are in its cluster.

        The second is the cluster's median of the first, or all nodes' median if that is larger.
        """
        radii = self.fit.spread[0].astype(np.float64)
        known = np.isfinite(radii)
        median = np.median(radii[known]) if known.any() else 1.0
        radii[~known] = median
        return radii, np.maximum(cluster_medians(radii, self.fit.clustering.labels), median)

    @cached_property
    def sizes(self) -> np.ndarray:
        """For each cluster number, its rows or their total weight."""
        counts = self.fit.nodes.counts
        return np.bincount(self.fit.clustering.labels + 1, counts, self.numbers + 1)[1:].astype(counts.dtype)


def joined(first: Lists, second: Lists, offset: int, k: int) -> Lists:
    """The ``k`` nearest of two lists for each row. The second's nodes are numbered from ``offset``."""
    indices = np.hstack([first.indices, np.where(second.indices >= 0, second.indices + np.int32(offset), -1)])
    distances = np.hstack([first.distances, second.distances])
    order = np.argsort(distances, axis=1, kind="stable")[:, :k]
    return Lists(np.take_along_axis(indices, order, 1), np.take_along_axis(distances, order, 1))
