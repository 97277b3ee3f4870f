"""A fit, with what it takes to add rows to it and to search among all of them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cluprop.fit import Fit
from cluprop.neighbors.dispatch import Index
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.outliers import cluster_medians
from cluprop.runtime import Workers

RULES = 3  # of prediction. A model keeps those that it was fitted under, and so predicts as it did.


@dataclass
class Model:
    fit: Fit  # of every row so far, with the lasting cluster numbers as its labels
    weights: np.ndarray | None  # of the rows
    recent: np.ndarray  # for each row, whether it came after its cluster was formed
    indexed: int  # the nodes that there were when all rows were last fitted together
    numbers: int  # how many cluster numbers were given out; a merge leaves one of them unused
    rules: int = RULES
    novelty_limit: float | None = field(default=None, init=False)  # measured on first use

    @classmethod
    def of(cls, fit: Fit, weights: np.ndarray | None = None, rules: int = RULES) -> "Model":
        numbers = int(fit.clustering.labels.max(initial=-1)) + 1
        return cls(fit, weights, np.zeros(len(fit.nodes.of_row), bool), len(fit.nodes.rows), numbers, rules)

    def nearest(self, queries: Matrix, workers: Workers) -> Lists:
        """The nodes nearest to each query."""
        lists = self.first_index.search(workers, queries)
        if self.indexed == len(self.fit.nodes.rows):
            return lists
        return joined(lists, self._later_index.search(workers, queries), self.indexed, self.fit.voters)

    @cached_property
    def first_index(self) -> Index:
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
        """Each node's radius, and the usual one: its cluster's median, or all nodes' if that is larger."""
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
    indices = np.hstack([first[0], np.where(second[0] >= 0, second[0] + np.int32(offset), -1)])
    distances = np.hstack([first[1], second[1]])
    order = np.argsort(distances, axis=1, kind="stable")[:, :k]
    return np.take_along_axis(indices, order, 1), np.take_along_axis(distances, order, 1)
