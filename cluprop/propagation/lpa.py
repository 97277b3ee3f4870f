"""Label propagation (Raghavan, Albert and Kumara, 2007)."""

from typing import Any

import numpy as np

from cluprop.propagation.network import Network, compact
from cluprop.runtime import STEP_NODES, Workers, kernel, spans

_MOST_SWEEPS = 200


def lpa(graph: Any, *, seed: int = 0, workers: Workers | None = None) -> np.ndarray:
    """Nodes take, one by one in random order, a heaviest label around them, until each has one."""
    network, rng = Network.of(graph), np.random.default_rng(seed)
    labels, active = np.arange(network.n, dtype=np.uint32), np.ones(network.n, bool)
    scratch = np.zeros(network.n), np.empty(int(np.diff(network.indptr).max()) + 1, np.uint32)

    def sweep(break_ties: bool) -> int:
        order, draws = rng.permutation(network.n), rng.random(network.n)
        steps = spans(network.n, STEP_NODES)
        return sum(
            _sweep(network, order[a:b], draws[a:b], break_ties, labels, active, *scratch) for a, b in steps
        )

    for _ in (workers or Workers()).track(iter(range(_MOST_SWEEPS)), "sweeps"):
        # A label that was swapped for an equal one may unsettle its neighbours, hence the second sweep.
        if not sweep(True) and not sweep(False):
            break
    return compact(labels)[0].view(np.int32)


@kernel(_nrt=False)
def _sweep(
    network: Network,
    order: np.ndarray,
    draws: np.ndarray,
    break_ties: bool,
    labels: np.ndarray,
    active: np.ndarray,
    weight_to: np.ndarray,
    touched: np.ndarray,
) -> int:
    """Returns how many nodes lacked a heaviest label."""
    unsettled = 0
    for step in range(len(order)):
        v = order[step]
        if not active[v]:
            continue
        count, heaviest = 0, 0.0
        for e in range(network.indptr[v], network.indptr[v + 1]):
            if network.indices[e] != v and network.weights[e] > 0:
                label = labels[network.indices[e]]
                touched[count] = label
                count += weight_to[label] == 0
                weight_to[label] += network.weights[e]
                heaviest = weight_to[label] if weight_to[label] > heaviest else heaviest
        settled, ties = weight_to[labels[v]] == heaviest, 0
        for slot in range(count):
            label = touched[slot]
            touched[ties] = label
            ties += weight_to[label] == heaviest
            weight_to[label] = 0
        unsettled += not settled
        active[v] = ties > 1
        if ties and (break_ties or not settled) and touched[int(draws[step] * ties)] != labels[v]:
            labels[v] = touched[int(draws[step] * ties)]
            for e in range(network.indptr[v], network.indptr[v + 1]):
                active[network.indices[e]] = True
    return unsettled
