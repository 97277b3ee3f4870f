"""Exact spectral clustering with a Gaussian kernel: scikit-learn's embedding, without its n x n matrix."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from baselines.common.centroids import k_means
from baselines.common.costs import all_pairs_seconds
from baselines.common.nystrom import median_gamma
from baselines.common.sharing import timed
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Run, Setting

MAX_PASSES = 30
SPARE_VECTORS = 32
TOLERANCE = 1e-5  # on residuals, as the largest eigenvalue is 1


def kernel_product(space: Space, gamma: float, vectors: np.ndarray) -> np.ndarray:
    """The kernel matrix, with a zero diagonal, times ``vectors``."""
    single, product = vectors.astype(np.float32), np.zeros(vectors.shape)

    def multiply(
        rows: np.ndarray, columns: np.ndarray, tile: np.ndarray
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        np.square(tile, out=tile)
        tile *= np.float32(-gamma)
        np.putmask(tile, tile < -50, -np.inf)  # subnormal weights are slow
        weights = np.exp(tile, out=tile)
        return [(rows, weights @ single[columns]), (columns, weights.T @ single[rows])]

    for batch in space.tiles(multiply):
        for rows, part in (side for sides in batch for side in sides):
            product[rows] += part
    return product


def leading_eigenvectors(apply: Callable[[np.ndarray], np.ndarray], n: int, count: int) -> np.ndarray:
    """By block Lanczos. A pass over the data costs the same for a block as for one of ARPACK's vectors."""
    width = count + SPARE_VECTORS
    if n <= MAX_PASSES * width:
        return np.linalg.eigh(apply(np.eye(n)))[1][:, -count:]
    basis, images = np.empty((n, 0)), np.empty((n, 0))
    block = np.random.default_rng(0).standard_normal((n, width))
    for _ in range(MAX_PASSES):
        for _ in range(2):
            block = np.linalg.qr(block - basis @ (basis.T @ block))[0]
        basis, images = np.hstack([basis, block]), np.hstack([images, apply(block)])
        values, mixtures = (part[..., -width:] for part in np.linalg.eigh(basis.T @ images))
        vectors = basis @ mixtures
        block = images @ mixtures - vectors * values
        if np.linalg.norm(block[:, -count:], axis=0).max() < TOLERANCE:
            break
    return vectors[:, -count:]


def embed(problem: Problem, gamma: float | None) -> np.ndarray:
    assert problem.n_classes is not None
    space = Space(problem, chord=True)
    width = gamma or median_gamma(space, np.random.default_rng(0))
    degrees = kernel_product(space, width, np.ones((space.n, 1)))
    scales = 1 / np.sqrt(np.where(degrees > 0, degrees, 1))

    def normalized(vectors: np.ndarray) -> np.ndarray:
        return scales * kernel_product(space, width, scales * vectors)

    return scales * leading_eigenvectors(normalized, space.n, problem.n_classes)


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    for setting in settings:
        embedding, shared = timed(embed, problem, setting["gamma"])
        for seed in seeds:
            model, seconds = timed(k_means, embedding, problem.n_classes, seed, n_init=10)
            yield Run(setting, seed, model.labels_, shared + seconds)


BASELINE = Baseline(
    sweep,
    defaults={"gamma": None},
    estimate=lambda n, d, s: Cost(7 * all_pairs_seconds(n, d + 200), n * (8 * d + 10_000)),
    needs_classes=True,
)
