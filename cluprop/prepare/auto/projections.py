"""Reducing counts and very wide rows to their leading components, where distances tell more."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cluprop.neighbors.recoding import Matrix
from cluprop.prepare.auto import constants
from cluprop.prepare.auto.transform import Transform


def sparse_transform(sample: sparse.csr_matrix, are_counts: bool) -> Transform:
    """Latent semantic analysis: the leading singular vectors of unit rows, under cosine.

    Counts are first scaled to one total, logged, and weighed by inverse document frequency. A column that
    only one row uses relates no rows, and is left out.
    """
    n, users = sample.shape[0], np.bincount(sample.indices, minlength=sample.shape[1])
    columns = np.flatnonzero(users > 1)
    if len(columns) < 2:
        return Transform("cosine")
    steps = Transform("cosine", columns=columns, unit_rows=True)
    if are_counts:
        totals = np.asarray(sample.sum(axis=1))
        steps = replace(
            steps,
            summary=["the rows are counts: scaled to one total and logged; rare columns count more"],
            total=float(np.median(totals[totals > 0])),
            factor=1 + np.log((1 + n) / (1 + users[columns])),
        )
    axes = _leading_axes(steps.rescaled(sample), min(int(2 * n**0.5), constants.MOST_COMPONENTS))[0]
    return replace(steps, summary=[*steps.summary, _reduced(sample, axes)], axes=axes)


def wide_transform(sample: Matrix, steps: Transform) -> Transform:
    """After ``steps``, the principal components, partly whitened.

    Among few rows, one or two components, such as the lighting of faces, would otherwise decide all.
    """
    steps = replace(steps, unit_rows=steps.metric == "cosine")
    rows = steps.rescaled(sample)
    centre = rows.mean(axis=0)
    axes, spreads = _leading_axes(rows - centre, constants.WIDE_COMPONENTS)
    if not len(spreads):
        return Transform()
    axes = axes / (spreads / spreads[0]) ** constants.WHITENING
    summary = [*steps.summary, _reduced(sample, axes)]
    return replace(steps, metric="cosine", summary=summary, centre=centre, axes=axes)


def _leading_axes(rows: Matrix, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Up to ``count`` right singular vectors as columns, and their singular values, none of which is 0."""
    from sklearn.utils.extmath import randomized_svd

    _, values, axes = randomized_svd(rows.astype(np.float32), count, n_iter=4, random_state=0)
    kept = values > 1e-4 * values[0]
    return np.ascontiguousarray(axes[kept].T), values[kept]


def _reduced(sample: Matrix, axes: np.ndarray) -> str:
    return f"the {sample.shape[1]:,} columns were reduced to their {axes.shape[1]} leading components"
