"""Local moving: nodes change community while that raises modularity.

Each node keeps its *slack*, by how much its community beats the next best. A neighbour's move uses some of
it up, and the node is looked at again only once none is left.

A large graph is cut into blocks of consecutive nodes. In a *round*, first the even blocks move and then the
odd ones. A block sees its own moves at once, and those of the others only when its half of the round is over.
So 32 blocks can move at the same time, and the result does not depend on which is first. Neighbours that move
at the same time can trade places for ever, so the last few moves are made in one block of all the nodes.
"""

from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from cluprop.propagation.network import BALL, Network, weight
from cluprop.runtime import Workers, kernel, subroutine
from cluprop.runtime.grouping import group_sums

_BLOCKS, _LEAST_BLOCKS = 64, 8
_LEAST_BLOCK_EDGES = 1 << 13
_MOST_BLOCK_EDGES = 1 << 18  # beyond that, there is a multiple of _BLOCKS
_TASK_BLOCKS = 8
_MOST_SWEEPS = 200
_ROUGH_ROUNDS = 3  # with fewer, misplaced nodes tie small clusters together
_STALLED = 0.8  # of the last round's moves: with so many, nodes are trading places
# Shares of the nodes that move:
_RESTLESS = 0.3  # singletons go on growing by many sweeps of small moves, which the next levels make in a few
_MANY = 0.03  # it is quicker to look at all nodes again than to track their slack
_FEW = 0.001  # not worth another round

_ROUNDING = 1e-7  # a gain below this share of a node's strength is none
_LEAST_SLOTS = 4096
_VACANT = 0xFFFFFFFF


class _State(NamedTuple):
    labels: np.ndarray  # (2, n): as all blocks see them, and as their own block does
    volumes: np.ndarray  # of each community, as all blocks see them; n + v is where v goes to be alone
    slack: np.ndarray


class _Scratch(NamedTuple):
    """A task's own hash tables, both indexed by the low bits of a community's number."""

    communities: np.ndarray  # those beside the current node, by linear probing
    weight_to: np.ndarray  # from the node to each of them
    used: np.ndarray  # the slots that they fill
    # The volume that the block has moved into each community. Two may share a slot unless there is one block
    # only, which misleads less than not seeing the other blocks' moves does.
    growth: np.ndarray

    @classmethod
    def of(cls, degree: int, nodes: int) -> "_Scratch":
        """For blocks of at most so many ``nodes``, none with more than ``degree`` edges."""
        slots, volumes = (max(2 << size.bit_length(), _LEAST_SLOTS) for size in (degree, nodes))
        table = np.full(slots, _VACANT, np.uint32), np.zeros(slots, np.float32)
        return cls(*table, np.empty(degree + 1, np.uint32), np.empty(volumes))


def move_nodes(
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    start: np.ndarray | None,
    workers: Workers,
    in_blocks: bool,
    rough: bool = False,
) -> np.ndarray:
    """Communities reached from ``start``, or from singletons. ``penalty`` is resolution / 2m.

    ``rough`` stops early, for a caller who goes on moving nodes at a coarser level.
    """
    n, degree = network.n, int(np.diff(network.indptr).max())
    labels = np.arange(n, dtype=np.uint32) if start is None else start
    volumes = group_sums(labels, strengths, 2 * n)
    state = _State(np.array([labels, labels]), volumes, np.full(n, -1, np.float32))
    restless = _RESTLESS if rough and start is None and n > BALL else 0.0

    def settle(blocks: np.ndarray, sweeps: int) -> int:
        nodes = int(np.diff(blocks).max())

        def task(first: int, last: int) -> int:
            scratch = _Scratch.of(degree, nodes)
            return _settle(blocks[first:last], sweeps, restless, network, strengths, penalty, state, scratch)

        return sum(workers.share_rows(task, len(blocks), _TASK_BLOCKS))

    def move_together(blocks: np.ndarray) -> int:
        moves = settle(blocks, 1 if rough else _MOST_SWEEPS)
        if many := moves > _MANY * n:
            state.slack.fill(-1)
        if moves:
            _publish(blocks, not many, rough, network, strengths, state)
        return moves

    blocks, before = _blocks(network) if in_blocks else np.empty(0), np.inf
    for rounds in count(1) if len(blocks) >= _LEAST_BLOCKS else ():
        moves = move_together(blocks[0::2].copy()) + move_together(blocks[1::2].copy())
        if moves <= restless * n or (rough and rounds == _ROUGH_ROUNDS):
            return state.labels[1]
        if not rough and not _FEW * n < moves < _STALLED * before:
            break
        before = moves
    settle(np.array([[0, n]]), _MOST_SWEEPS)
    return state.labels[1]


def _blocks(network: Network) -> np.ndarray:
    """A row for each block, with its first node and its end. They have about as many edges as each other."""
    edges = len(network.indices)
    wanted = _BLOCKS * (edges // (_BLOCKS * _MOST_BLOCK_EDGES) + 1)
    size = max(edges // wanted + 1, _LEAST_BLOCK_EDGES)
    starts = np.searchsorted(network.indptr, np.arange(size, edges, size, dtype=np.uint64))
    return np.array(list(pairwise(sorted({0, *starts.tolist(), network.n}))))


@kernel(_nrt=False)
def _settle(
    blocks: np.ndarray,
    sweeps: int,
    restless: float,
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    state: _State,
    scratch: _Scratch,
) -> int:
    """Sweep each block until at most the share ``restless`` of it moves. Returns the first sweeps' moves."""
    total = 0
    for block in range(len(blocks)):
        low, high = blocks[block, 0], blocks[block, 1]
        for slot in range(len(scratch.growth)):
            scratch.growth[slot] = 0
        for sweep in range(sweeps):
            moves = 0
            for v in range(np.uint64(low), np.uint64(high)):
                own = state.labels[1, v]
                if state.slack[v] < 0 and _move(v, low, high, network, strengths[v], penalty, state, scratch):
                    moves += 1
                    if sweeps > 1:  # otherwise there is no hurry, and often no need
                        _use_slack(v, own, low, high, True, network, state)
            total += 0 if sweep else moves
            if moves <= restless * (high - low):
                break
    return total


@subroutine
def _move(
    v: int,
    low: int,
    high: int,
    network: Network,
    strength: float,
    penalty: float,
    state: _State,
    scratch: _Scratch,
) -> bool:
    """Put a node of the block in its best community, and renew its slack. Returns whether it moved."""
    (labels, volumes, slack), (communities, weight_to, used, growth) = state, scratch
    mask, growth_mask = np.uint64(len(communities) - 1), np.uint64(len(growth) - 1)
    filled = np.uint64(0)
    for e in range(network.indptr[v], network.indptr[v + np.uint64(1)]):
        u = network.indices[e]
        if u != v:
            label = labels[np.uint64(np.uint32(u - low) < np.uint32(high - low)), u]
            slot = label & mask
            while (communities[slot] != label) & (communities[slot] != _VACANT):
                slot = slot + np.uint64(1) & mask
            used[filled] = slot
            filled += np.uint64(communities[slot] == _VACANT)
            communities[slot] = label
            weight_to[slot] += weight(network, e)
    own, cost, inside = labels[1, v], penalty * strength, np.float32(0)
    target = np.uint32(len(slack) + np.int64(v))
    best = -cost * (volumes[target] + growth[target & growth_mask]) if target != own else -np.inf
    second = 0.0 if target == own else best
    for place in range(filled):
        slot = used[place]
        label, tie = communities[slot], weight_to[slot]
        communities[slot], weight_to[slot] = _VACANT, 0
        gain = tie - cost * (volumes[label] + growth[label & growth_mask])
        inside, gain = tie if label == own else inside, -np.inf if label == own else gain
        lower = best if gain > best else gain
        second = lower if lower > second else second
        target = label if gain > best else target
        best = gain if gain > best else best
    stay = inside - cost * (volumes[own] + growth[own & growth_mask] - strength)
    if best <= stay + _ROUNDING * strength:
        margin = stay - (best if best > second else second)
        slack[v] = margin if margin > 0 else 0
        return False
    margin = best - (stay if stay > second else second)
    slack[v] = margin if margin > 0 else 0
    labels[1, v] = target
    growth[own & growth_mask] -= strength
    growth[target & growth_mask] += strength
    return True


@subroutine
def _use_slack(v: int, left: int, low: int, high: int, inside: bool, network: Network, state: _State) -> None:
    """Tell v's neighbours ``inside`` a block, or else outside it, that v has ``left`` a community."""
    labels, joined = state.labels[1], state.labels[1, v]
    for e in range(network.indptr[v], network.indptr[v + np.uint64(1)]):
        u = network.indices[e]
        if (np.uint32(u - low) < np.uint32(high - low)) == inside:
            state.slack[u] -= weight(network, e) * np.float32((labels[u] != joined) + (labels[u] == left))


@kernel(_nrt=False)
def _publish(
    blocks: np.ndarray, outside: bool, inside: bool, network: Network, strengths: np.ndarray, state: _State
) -> None:
    """Make these blocks' moves known to all. They may use up slack ``outside`` it, and ``inside`` too."""
    labels, volumes, _ = state
    for block in range(len(blocks)):
        low, high = blocks[block, 0], blocks[block, 1]
        for v in range(np.uint64(low), np.uint64(high)):
            own, target = labels[0, v], labels[1, v]
            if outside:  # with many moves this test would cost more than it saves
                if own == target:
                    continue
                _use_slack(v, own, low, low if inside else high, False, network, state)
            labels[0, v] = target
            volumes[own] -= strengths[v]
            volumes[target] += strengths[v]
