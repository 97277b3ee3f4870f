"""Local moving: nodes change community while that raises modularity.

Each node keeps its *slack*, by how much its community beats the next best. A neighbour's move uses some of
it up, and the node is looked at again only once none is left.
"""

from functools import partial

import numpy as np

from cluprop.propagation.network import BALL, Network, weight
from cluprop.runtime import STEP_NODES, Workers, kernel, spans

_BLOCK = 32 * BALL  # large, since communities tend to end at the border of a block
_MOST_SWEEPS = 200


def move_nodes(
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    start: np.ndarray | None,
    workers: Workers,
    restless: float = 0.0,
    shares: np.ndarray | None = None,
) -> np.ndarray:
    """Communities reached from ``start``, or from singletons. ``penalty`` is resolution / 2m.

    It ends with a sweep in which at most the share ``restless`` of the nodes move.
    No edge joins nodes whose ``shares`` differ, so they can move at the same time, with the same result.
    """
    n = network.n
    labels = np.arange(n, dtype=np.uint32) if start is None else start.copy()
    volumes = np.bincount(labels, strengths, 2 * n)  # community n + v is where node v goes to be alone
    slack = np.full(n, -1, np.float32)
    weight_to = np.zeros(2 * n, np.float32)
    room = int(np.diff(network.indptr).max()) + 1
    state = (network, strengths, penalty, labels, volumes)

    def sweep(low: int, high: int, slack: np.ndarray) -> int:
        scratch = slack, weight_to, np.empty(room, np.uint32)
        return sum(_sweep(*span, low, high, True, *state, *scratch) for span in spans(high, STEP_NODES, low))

    def settle(low: int, high: int, slacks: list[np.ndarray]) -> None:
        for _ in range(_MOST_SWEEPS):
            if sum(workers.map(partial(sweep, low, high), slacks)) <= restless * (high - low):
                break

    def settle_block(low: int, high: int) -> None:
        settle(low, high, [slack])
        _discount_outside(low, high, network, slack)

    def screen(low: int, high: int) -> None:
        _sweep(low, high, 0, n, False, *state, slack, np.zeros(2 * n, np.float32), np.empty(room, np.uint32))

    if start is None and n > _BLOCK:
        # Blocks that see only their own nodes share no community, so they can run at the same time.
        blocks = 2 * min(32, -(-n // (2 * _BLOCK)))
        workers.over_rows(settle_block, n, -(-n // blocks))
    elif n > 2 * BALL:
        workers.over_rows(screen, n, min(STEP_NODES, n // workers.threads + 1))
    if shares is None or n <= 2 * BALL or not np.ptp(shares):
        settle(0, n, [slack])
    else:  # a thread passes over the others' nodes, as those have slack without end
        settle(0, n, [np.where(shares == share, slack, np.inf) for share in range(shares.max() + 1)])
    return labels


@kernel(_nrt=False)
def _sweep(
    start: int,
    stop: int,
    low: int,
    high: int,
    may_move: bool,
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    labels: np.ndarray,
    volumes: np.ndarray,
    slack: np.ndarray,
    weight_to: np.ndarray,
    touched: np.ndarray,
) -> int:
    """Visit the nodes without slack, seeing neighbours from ``low`` to ``high`` only. Returns the moves."""
    moves, width = 0, np.uint32(high - low)
    for v in range(np.uint64(start), np.uint64(stop)):
        if slack[v] >= 0:
            continue
        first, last = network.indptr[v], network.indptr[v + np.uint64(1)]
        count = np.uint64(0)
        for e in range(first, last):
            u = network.indices[e]
            if (np.uint32(u - low) < width) & (u != v):
                label = labels[u]
                touched[count] = label
                count += np.uint64(weight_to[label] == 0)
                weight_to[label] += weight(network, e)
        own, strength = labels[v], strengths[v]
        cost = penalty * strength
        stay = weight_to[own] - cost * (volumes[own] - strength)
        target = np.uint32(len(labels) + np.int64(v))
        best = -cost * volumes[target] if target != own else -np.inf
        second = 0.0 if target == own else best
        for slot in range(count):
            label = touched[slot]
            gain = weight_to[label] - cost * volumes[label] if label != own else -np.inf
            weight_to[label] = 0
            lower = best if gain > best else gain
            second = lower if lower > second else second
            target = label if gain > best else target
            best = gain if gain > best else best
        if best <= stay + 1e-7 * strength:
            margin = stay - (best if best > second else second)
            slack[v] = margin if margin > 0 else 0
        elif may_move:
            moves += 1
            margin = best - (stay if stay > second else second)
            slack[v] = margin if margin > 0 else 0
            labels[v] = target
            volumes[own] -= strength
            volumes[target] += strength
            for e in range(first, last):
                u = network.indices[e]
                if np.uint32(u - low) < width:
                    slack[u] -= weight(network, e) * np.float32((labels[u] != target) + (labels[u] == own))
    return moves


@kernel(_nrt=False)
def _discount_outside(low: int, high: int, network: Network, slack: np.ndarray) -> None:
    for v in range(low, high):
        outside = np.float32(0)
        for e in range(network.indptr[v], network.indptr[v + 1]):
            outside += weight(network, e) * np.float32(np.uint32(network.indices[e] - low) >= high - low)
        slack[v] -= outside
