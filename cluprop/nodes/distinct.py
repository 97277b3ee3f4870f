"""A node for each set of copies, and none for a row that is undefined or has no weight."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.api import defined_rows
from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.recoding import Matrix
from cluprop.runtime import Workers

HEAVY_SHARE = 0.02  # of the rows: so many copies can be a cluster by themselves


@dataclass(frozen=True)
class Nodes:
    rows: np.ndarray  # each node's first row, ascending
    of_row: np.ndarray  # each row's node, or -1
    counts: np.ndarray  # each node's number of rows, or their total weight

    @classmethod
    def of(cls, X: Matrix, metric: str, workers: Workers, weights: np.ndarray | None = None) -> "Nodes":
        first, inverse = distinct_rows(X, workers, metric)
        counts, kept = np.bincount(inverse, weights), np.zeros(len(first), bool)
        kept[inverse[defined_rows(X, metric, workers)]] = True
        kept &= counts > 0
        of_row = np.where(kept, np.cumsum(kept) - 1, -1)[inverse]
        return cls(first[kept], of_row, counts[kept])

    def merged(self, firsts: np.ndarray) -> "Nodes":
        """The nodes that are left once each has joined the node that ``firsts`` names."""
        kept, places = np.unique(firsts, return_inverse=True)
        counts = np.bincount(places, self.counts).astype(self.counts.dtype)
        return Nodes(self.rows[kept], np.append(places, -1)[self.of_row], counts)

    def heavy(self, k: int) -> np.ndarray:
        """A mask of the rows repeated so often that they can be a cluster by themselves.

        The share keeps data in which every row is repeated in one piece.
        """
        return (self.counts > k) & (self.counts >= HEAVY_SHARE * self.counts.sum())

    def row_labels(self, labels: np.ndarray) -> np.ndarray:
        return self.row_values(labels, np.int32(-1))

    def row_values(self, values: np.ndarray, missing: Any) -> np.ndarray:
        """Each row's node's value, or ``missing`` for a row that has no node."""
        return np.append(values, missing)[self.of_row]

    def row_graph(self, graph: sparse.csr_matrix, copy_weight: float) -> sparse.csr_matrix:
        """The nodes' graph over all rows: a first row has its node's edges, and one to each of its copies."""
        n = len(self.of_row)
        if len(self.rows) == n:
            return graph
        copies = np.setdiff1d(np.flatnonzero(self.of_row >= 0), self.rows, assume_unique=True)
        originals, edges = self.rows[self.of_row[copies]], graph.tocoo()
        rows = np.concatenate([self.rows[edges.row], copies, originals], dtype=np.int32)
        columns = np.concatenate([self.rows[edges.col], originals, copies], dtype=np.int32)
        weights = np.concatenate([edges.data, np.full(2 * len(copies), copy_weight, np.float32)])
        return sparse.csr_matrix((weights, (rows, columns)), shape=(n, n))
