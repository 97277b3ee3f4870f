"""Density peak advanced (d'Errico, Facco, Laio and Rodriguez 2021), with the fixed-k density."""

import heapq
import math
from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common.costs import all_pairs_seconds
from baselines.common.distinct import distinct_space
from baselines.common.peaks import density_ranks, first_listed, follow, nearest_denser
from baselines.common.sharing import grouped, timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting

Saddles = list[dict[int, float]]  # for each cluster, the log-density of its pass to each adjacent one


def intrinsic_dimension(distances: np.ndarray) -> float:
    """The two-nearest-neighbours estimate, without the largest tenth of the ratios."""
    n = len(distances)
    ratios = np.sort(np.log(distances[:, 1] / distances[:, 0]))[: int(0.9 * n)]
    levels = -np.log1p(-np.arange(1, len(ratios) + 1) / n)
    return float(ratios @ levels / (ratios @ ratios)) if ratios.any() else 1.0


def climb(space: Space, indices: np.ndarray, density: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    """The peaks, and the number of each point's peak."""
    ranks = density_ranks(density)
    denser = ranks[indices] < ranks[:, None]
    is_peak = ~denser[:, :k].any(axis=1)
    is_peak[indices[:, :k][~denser[:, :k]]] = False
    parents = first_listed(indices, denser | is_peak[indices])
    unlisted = np.flatnonzero((parents < 0) & ~is_peak)
    parents[unlisted] = nearest_denser(space, ranks, unlisted)
    peaks = np.flatnonzero(is_peak)
    return peaks, follow(parents, peaks)


def find_saddles(
    indices: np.ndarray, density: np.ndarray, peaks: np.ndarray, labels: np.ndarray, k: int
) -> Saddles:
    facing = first_listed(indices[:, :k], labels[indices[:, :k]] != labels[:, None])
    facing[peaks] = -1
    points = np.flatnonzero(facing >= 0)
    their_lists = indices[facing[points]]
    first_back = first_listed(their_lists, labels[their_lists] == labels[points, None])
    border = points[(first_back == points) | (first_back < 0)]
    saddles: Saddles = [{} for _ in peaks]
    for point in border[np.argsort(density[border])]:
        a, b = int(labels[point]), int(labels[facing[point]])
        saddles[a][b] = saddles[b][a] = float(density[point])
    return saddles


def merge(heights: np.ndarray, saddles: Saddles, depth: float) -> np.ndarray:
    """Join clusters whose lower peak is less than ``depth`` above their saddle, highest saddle first."""
    parents = np.arange(len(heights))
    queue = [(-saddle, a, b) for a, passes in enumerate(saddles) for b, saddle in passes.items() if a < b]
    heapq.heapify(queue)
    while queue:
        _, a, b = heapq.heappop(queue)
        high, low = (a, b) if heights[a] >= heights[b] else (b, a)
        if low not in saddles[high] or heights[low] - saddles[high][low] >= depth:
            continue
        parents[low] = high
        for other, saddle in saddles[low].items():
            del saddles[other][low]
            if other != high and saddle > saddles[high].get(other, -math.inf):
                saddles[high][other] = saddles[other][high] = saddle
                heapq.heappush(queue, (-saddle, high, other))
        saddles[low] = {}
    return follow(parents, np.flatnonzero(parents == np.arange(len(heights))))


def cluster(space: Space, indices: np.ndarray, distances: np.ndarray, setting: Setting) -> np.ndarray:
    k = min(setting["k"], indices.shape[1])
    distances = np.maximum(distances.astype(np.float64), 1e-30)
    density = -intrinsic_dimension(distances) * np.log(distances[:, k - 1])
    peaks, labels = climb(space, indices, density, k)
    saddles = find_saddles(indices, density, peaks, labels, k)
    return merge(density[peaks], saddles, 2 * setting["z"] / math.sqrt(k))[labels]


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    if not all(2 <= setting["k"] <= setting["max_k"] for setting in settings):
        raise ValueError("k must lie between 2 and max_k")
    (space, places), preparation = timed(distinct_space, problem)
    if space.n < 3:
        yield from (Run(setting, seeds[0], places, preparation) for setting in settings)
        return
    for group in grouped(settings, "max_k"):
        indices, distances, searching = space.neighbors(group[0]["max_k"])
        for setting in group:
            labels, seconds = timed(cluster, space, indices, distances, setting)
            yield Run(setting, seeds[0], labels[places], preparation + searching + seconds)


BASELINE = Baseline(
    sweep,
    defaults={"k": 10, "max_k": 100, "z": 1.65},
    estimate=lambda n, d, s: Cost(2 * all_pairs_seconds(n, d), n * (16 * d + 40 * s["max_k"])),
    metrics=ALL_METRICS,
    deterministic=True,
    list_length=lambda setting: setting["max_k"],
)
