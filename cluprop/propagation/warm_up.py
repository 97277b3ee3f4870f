"""Run as a program, this compiles the kernels from lists to labels, on a ring of a few nodes.

The last stage comes first, so that a fit which compiles at the same time meets it halfway.
"""

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto.borders import Borders, Edges
from cluprop.propagation.auto.rule import partition
from cluprop.propagation.leiden import leiden
from cluprop.runtime import Workers

if __name__ == "__main__":
    n, workers = 30, Workers(1)
    indices = ((np.arange(n)[:, None] + [-1, 1]) % n).astype(np.int32)
    ones = np.ones(indices.shape, np.float32)
    Borders.measure(Edges(indices, ones, ones, *np.ones((3, n))), np.arange(n), workers)
    leiden(sparse.csr_matrix((ones.ravel(), indices.ravel(), 2 * np.arange(n + 1))), workers=workers)
    partition(Neighborhood(indices, ones, workers), "auto", 0)
