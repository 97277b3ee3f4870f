"""Gene counts, prepared by Scanpy as its clustering tutorial does."""

from typing import Any

import numpy as np
from scipy import sparse

GENES, COMPONENTS = 2000, 50


def principal_components(counts: Any) -> np.ndarray:
    """Of the most variable genes, after each cell is scaled to the median total and logarithms are taken."""
    import scanpy  # slow to import

    if counts.min() < 0:
        raise ValueError("counts: some values are negative, so they are no raw counts")
    cells = scanpy.AnnData(sparse.csr_matrix(counts, dtype=np.float32))
    scanpy.pp.normalize_total(cells)
    scanpy.pp.log1p(cells)
    scanpy.pp.highly_variable_genes(cells, n_top_genes=min(GENES, cells.n_vars), subset=True)
    scanpy.pp.pca(cells, min(COMPONENTS, min(cells.shape) - 1))
    return cells.obsm["X_pca"]
