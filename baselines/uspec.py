"""U-SPEC (Huang, Wang, Wu, Lai and Kwoh 2020): spectral clustering through ``p`` representatives."""

from collections.abc import Iterator, Sequence

from baselines.common.bipartite import Representatives, transfer_cut, uspec_seconds
from baselines.common.sharing import grouped, timed
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Run, Setting


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    space, preparation = timed(Space, problem, chord=True)
    for seed in seeds:
        for group in grouped(settings, "p"):
            representatives, choosing = timed(Representatives, space, group[0]["p"], seed)
            for setting in group:
                graph, linking = timed(representatives.graph, setting["k"])
                labels, cutting = timed(transfer_cut, graph, problem.n_classes, seed)
                yield Run(setting, seed, labels, preparation + choosing + linking + cutting)


BASELINE = Baseline(
    sweep,
    defaults={"p": 1000, "k": 5},
    estimate=lambda n, d, s: Cost(uspec_seconds(n, d, s["p"], s["k"]), n * (80 * s["k"] + 200)),
    needs_classes=True,
)
