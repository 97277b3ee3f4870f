"""Density peak clustering (Rodriguez and Laio 2014).

The form ``thresholds`` truncates the Gaussian at the cutoff, and takes as centres the points whose density
and gap both pass a threshold. The form ``top`` does not truncate, and takes one centre for each class.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common.costs import all_pairs_seconds
from baselines.common.peaks import density_ranks, first_listed, follow, nearest_denser
from baselines.common.sharing import grouped, timed, timed_steps
from baselines.common.space import TILE, Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting
from cluprop.stages import runtime

LIST_LENGTH = 64
QUANTILE_PAIRS = 2**24


def sampled_distances(space: Space) -> np.ndarray:
    """All distances, or if they are too many, those within random groups that cover every row."""
    n_groups = min(math.ceil(space.n**2 / 2 / QUANTILE_PAIRS), space.n // 2)
    groups = np.array_split(np.random.default_rng(0).permutation(space.n), n_groups)

    def later_distances(rows: np.ndarray) -> np.ndarray:
        points = space.rows(rows)
        tile = space.between(points[:TILE], points)
        return tile[~np.tri(len(tile), len(points), dtype=np.bool)]

    tails = [group[start:] for group in groups for start, _ in runtime.spans(len(group), TILE)]
    with runtime.serial_blas():
        return np.concatenate(space.workers.map(later_distances, tails))


@runtime.kernel
def _gaussian_sums(tile: np.ndarray, cutoff: float, reach: float) -> tuple[np.ndarray, np.ndarray]:
    by_row, by_column = np.zeros(tile.shape[0]), np.zeros(tile.shape[1])
    for i in range(tile.shape[0]):
        for j in range(tile.shape[1]):
            if tile[i, j] < reach:
                weight = math.exp(-((tile[i, j] / cutoff) ** 2))
                by_row[i] += weight
                by_column[j] += weight
    return by_row, by_column


def densities(space: Space, cutoffs: list[float], truncated: bool) -> tuple[np.ndarray, np.ndarray]:
    """A row of densities for each cutoff, from one pass, and the seconds that each would take alone."""
    sums, seconds = np.zeros((len(cutoffs), space.n)), np.zeros(len(cutoffs))

    def add(batch: list[tuple[np.ndarray, ...]], cutoff: float, density: np.ndarray) -> None:
        reach = cutoff if truncated else np.inf
        parts = space.workers.map(lambda tile: _gaussian_sums(tile[2], cutoff, reach), batch)
        for (rows, columns, _), (by_row, by_column) in zip(batch, parts, strict=True):
            density[rows] += by_row
            density[columns] += by_column

    for batch, measuring in timed_steps(
        space.tiles(lambda *tile: tile, max(cutoffs) if truncated else np.inf)
    ):
        seconds += [measuring + timed(add, batch, *pair)[1] for pair in zip(cutoffs, sums, strict=True)]
    return sums, seconds


def parents_and_gaps(space: Space, indices: np.ndarray, density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's nearest denser point and its distance, which for the densest is its farthest."""
    ranks = density_ranks(density)
    parents = first_listed(indices, ranks[indices] < ranks[:, None])
    unlisted = np.flatnonzero(parents < 0)
    parents[unlisted] = nearest_denser(space, ranks, unlisted)
    gaps = space.to_partners(slice(None), parents[:, None])[:, 0]
    top = np.array([density.argmax()])
    gaps[top] = space.to_partners(top, np.arange(space.n)[None]).max()
    return parents, gaps


def assign(
    density: np.ndarray, parents: np.ndarray, gaps: np.ndarray, setting: Setting, n_classes: int | None
) -> np.ndarray:
    if setting["form"] == "top":
        centres = np.argsort(-density * gaps, kind="stable")[:n_classes]
    else:
        dense, far = density > setting["rho_min"] * density.max(), gaps > setting["delta_min"] * gaps.max()
        centres = np.flatnonzero(dense & far)
    return follow(parents, np.union1d(centres, [density.argmax()]))


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    for setting in settings:
        if setting["form"] not in ("thresholds", "top"):
            raise ValueError(f"form must be 'thresholds' or 'top', not {setting['form']!r}")
        if setting["form"] == "top" and problem.n_classes is None:
            raise ValueError("the form 'top' needs the number of classes")
    space, preparation = timed(Space, problem, chord=True)
    indices, _, searching = space.neighbors(LIST_LENGTH)
    sample, sampling = timed(sampled_distances, space)
    for same_form in grouped(settings, "form"):
        groups = grouped(same_form, "fraction")
        quantiles = [timed(np.quantile, sample, group[0]["fraction"]) for group in groups]
        cutoffs = [max(float(cutoff), 1e-30) for cutoff, _ in quantiles]
        sums, summing = densities(space, cutoffs, truncated=same_form[0]["form"] == "thresholds")
        shared = preparation + searching + sampling + summing + [seconds for _, seconds in quantiles]
        for group, density, seconds in zip(groups, sums, shared, strict=True):
            (parents, gaps), linking = timed(parents_and_gaps, space, indices, density)
            for setting in group:
                labels, assigning = timed(assign, density, parents, gaps, setting, problem.n_classes)
                yield Run(setting, seeds[0], labels, seconds + linking + assigning)


BASELINE = Baseline(
    sweep,
    defaults={"form": "thresholds", "fraction": 0.02, "rho_min": 0.2, "delta_min": 0.2},
    estimate=lambda n, d, s: Cost(3 * all_pairs_seconds(n, d), n * (20 * d + 2048) + 12 * QUANTILE_PAIRS),
    metrics=ALL_METRICS,
    deterministic=True,
    list_length=lambda setting: LIST_LENGTH,
    asks_classes=lambda setting: setting["form"] == "top",
)
