"""Local moving: nodes change community while that raises modularity.

Each node keeps its *slack*, by how much its community beats the next best. A neighbour's move uses some of
it up, and the node is looked at again only once none is left.

A large graph is cut into blocks of consecutive nodes. In a *round*, first the even blocks move and then the
odd ones. A block sees its own moves at once, and those of the others only when its half of the round is over.
So 32 blocks can move at the same time, and the result does not depend on which is first. Neighbours that move
at the same time can trade places for ever, so the last few moves are made in one block of all the nodes.
"""

from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from cluprop.propagation.network import BALL, Network, weight
from cluprop.runtime import Workers, kernel
from cluprop.runtime.grouping import group_sums

_BLOCKS, _LEAST_BLOCKS = 64, 8
_LEAST_BLOCK_EDGES = 1 << 13
_MOST_BLOCK_EDGES = 1 << 22  # between two chances for Ctrl-C
_MOST_SWEEPS = 200
_ROUGH_ROUNDS = 3  # with fewer, misplaced nodes tie small clusters together
_STALLED = 0.8  # of the last round's moves: with so many, nodes are trading places
# Shares of the nodes that move:
_RESTLESS = 0.3  # singletons go on growing by many sweeps of small moves, which the next levels make in a few
_MANY = 0.03  # it is quicker to look at all nodes again than to track their slack
_FEW = 0.001  # not worth another round

_LEAST_SLOTS = 4096
_VACANT = 0xFFFFFFFF

Block = tuple[int, int]  # a range of nodes


class _State(NamedTuple):
    labels: np.ndarray  # (2, n): as all blocks see them, and as their own block does
    volumes: np.ndarray  # of each community, as all blocks see them; n + v is where v goes to be alone
    slack: np.ndarray


class _Scratch(NamedTuple):
    """A block's own hash tables, both indexed by the low bits of a community's number."""

    communities: np.ndarray  # those beside the current node, by linear probing
    weight_to: np.ndarray  # from the node to each of them
    used: np.ndarray  # the slots that they fill
    # The volume that the block has moved into each community. Two may share a slot unless there is one block
    # only, which misleads less than not seeing the other blocks' moves does.
    growth: np.ndarray

    @classmethod
    def of(cls, indptr: np.ndarray) -> "_Scratch":
        degree = int(np.diff(indptr).max())
        slots, volumes = (max(2 << size.bit_length(), _LEAST_SLOTS) for size in (degree, len(indptr)))
        table = np.full(slots, _VACANT, np.uint32), np.zeros(slots, np.float32)
        return cls(*table, np.empty(degree + 1, np.uint32), np.zeros(volumes))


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
    n = network.n
    labels = np.arange(n, dtype=np.uint32) if start is None else start
    state = _State(
        np.array([labels, labels]), group_sums(labels, strengths, 2 * n), np.full(n, -1, np.float32)
    )
    restless = _RESTLESS if rough and start is None and n > BALL else 0.0

    def settle(sweeps: int, block: Block) -> int:
        scratch, calm = _Scratch.of(network.indptr[block[0] : block[1] + 1]), restless * (block[1] - block[0])
        return _settle(*block, sweeps, calm, network, strengths, penalty, state, scratch)

    def move_together(blocks: list[Block]) -> int:
        moves = sum(workers.map(partial(settle, 1 if rough else _MOST_SWEEPS), blocks))
        if many := moves > _MANY * n:
            state.slack.fill(-1)
        if moves:
            _publish(np.array(blocks), not many, network, strengths, state)
        return moves

    blocks, before = _blocks(network) if in_blocks else [], np.inf
    for rounds in count(1) if len(blocks) >= _LEAST_BLOCKS else ():
        moves = move_together(blocks[0::2]) + move_together(blocks[1::2])
        if moves <= restless * n or (rough and rounds == _ROUGH_ROUNDS):
            return state.labels[1]
        if not rough and not _FEW * n < moves < _STALLED * before:
            break
        before = moves
    settle(_MOST_SWEEPS, (0, n))
    return state.labels[1]


def _blocks(network: Network) -> list[Block]:
    """Ranges of nodes, with about as many edges as each other."""
    edges = len(network.indices)
    size = np.clip(edges // _BLOCKS + 1, _LEAST_BLOCK_EDGES, _MOST_BLOCK_EDGES)
    starts = np.searchsorted(network.indptr, np.arange(size, edges, size, dtype=np.uint64))
    return list(pairwise(sorted({0, *starts.tolist(), network.n})))


@kernel(_nrt=False)
def _settle(
    low: int,
    high: int,
    sweeps: int,
    calm: float,
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    state: _State,
    scratch: _Scratch,
) -> int:
    """Sweep a block's nodes without slack until at most ``calm`` move. Returns the first sweep's moves."""
    (labels, volumes, slack), (communities, weight_to, used, growth) = state, scratch
    width, n = np.uint32(high - low), len(slack)
    mask, growth_mask = np.uint64(len(communities) - 1), np.uint64(len(growth) - 1)
    first_moves = 0
    for sweep in range(sweeps):
        moves = 0
        for v in range(np.uint64(low), np.uint64(high)):
            if slack[v] >= 0:
                continue
            first, last = network.indptr[v], network.indptr[v + np.uint64(1)]
            filled = np.uint64(0)
            for e in range(first, last):
                u = network.indices[e]
                if u != v:
                    label = labels[np.uint64(np.uint32(u - low) < width), u]
                    slot = label & mask
                    while (communities[slot] != label) & (communities[slot] != _VACANT):
                        slot = slot + np.uint64(1) & mask
                    used[filled] = slot
                    filled += np.uint64(communities[slot] == _VACANT)
                    communities[slot] = label
                    weight_to[slot] += weight(network, e)
            own, strength = labels[1, v], strengths[v]
            cost, target, inside = penalty * strength, np.uint32(n + np.int64(v)), np.float32(0)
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
            if best <= stay + 1e-7 * strength:
                margin = stay - (best if best > second else second)
                slack[v] = margin if margin > 0 else 0
                continue
            moves += 1
            margin = best - (stay if stay > second else second)
            slack[v] = margin if margin > 0 else 0
            labels[1, v] = target
            growth[own & growth_mask] -= strength
            growth[target & growth_mask] += strength
            for e in range(first, last):
                u = network.indices[e]
                if np.uint32(u - low) < width:
                    slack[u] -= weight(network, e) * np.float32(
                        (labels[1, u] != target) + (labels[1, u] == own)
                    )
        first_moves = first_moves if sweep else moves
        if moves <= calm:
            break
    return first_moves


@kernel(_nrt=False)
def _publish(
    blocks: np.ndarray, use_slack: bool, network: Network, strengths: np.ndarray, state: _State
) -> None:
    """Make the moves in these blocks known to all. They may use up slack in the other blocks."""
    labels, volumes, slack = state
    for block in range(len(blocks)):
        low, high = blocks[block, 0], blocks[block, 1]
        for v in range(np.uint64(low), np.uint64(high)):
            own, target = labels[0, v], labels[1, v]
            if use_slack & (own == target):
                continue
            labels[0, v] = target
            volumes[own] -= strengths[v]
            volumes[target] += strengths[v]
            for e in range(network.indptr[v], network.indptr[v + np.uint64(use_slack)]):
                u = network.indices[e]
                if np.uint32(u - low) >= high - low:
                    slack[u] -= weight(network, e) * np.float32(
                        (labels[1, u] != target) + (labels[1, u] == own)
                    )
