"""Dropping the neighbours that fill a list only because nothing is nearer."""

import numpy as np
from scipy import sparse

from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.runtime import spans

_TIE = 1e-6
_BLOCK_VALUES = 1 << 22


def drop_unrelated(lists: Lists, sources: Matrix, listing: np.ndarray, X: Matrix, rows: np.ndarray) -> None:
    """Mask the tie that ends a list, if the row shares no non-zero column with the last row in that tie.

    Such rows are all equally far, so the search has picked some at will. The lists are those of
    ``sources[listing]`` among ``X[rows]``.
    """
    indices, distances = lists
    if indices.shape[1] < 2:
        return
    least = distances[:, -1] * (1 - _TIE)
    tied = np.flatnonzero((indices[:, -1] >= 0) & (distances[:, -2] >= least))
    width = max(M.nnz // M.shape[0] + 1 if sparse.issparse(M) else M.shape[1] for M in (sources, X))
    for start, stop in spans(len(tied), _BLOCK_VALUES // width + 1):
        block = tied[start:stop]
        own, other = (
            sparse.csr_matrix(M != 0) for M in (sources[listing[block]], X[rows[indices[block, -1]]])
        )
        # A row of zeros is just the origin, and its distances are as good as any.
        block = block[(own.multiply(other).getnnz(1) == 0) & (own.getnnz(1) > 0) & (other.getnnz(1) > 0)]
        places, ranks = np.nonzero(distances[block] >= least[block, None])
        indices[block[places], ranks], distances[block[places], ranks] = -1, np.inf
