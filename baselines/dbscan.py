"""DBSCAN (Ester, Kriegel, Sander and Xu 1996), with scikit-learn's labels, in one pass over the pairs."""

from collections.abc import Iterator, Sequence

from baselines.common import radius
from baselines.common.core_clusters import cluster_edges
from baselines.common.costs import all_pairs_seconds
from baselines.common.edges import exact_edges
from baselines.common.sharing import grouped, timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    for group in grouped(settings, "chord"):
        space, preparation = timed(Space, problem, group[0]["chord"])
        radii = list(map(radius.Radii(space), group))
        for result in cluster_edges(space.n, exact_edges(space, max(radii)), group, radii):
            yield Run(result.setting, seeds[0], result.labels, preparation + result.seconds)


BASELINE = Baseline(
    sweep,
    defaults={**radius.DEFAULTS, "chord": False},
    estimate=lambda n, d, s: Cost(all_pairs_seconds(n, d), n * (20 * d + 4 * s["min_samples"])),
    metrics=ALL_METRICS,
    deterministic=True,
)
