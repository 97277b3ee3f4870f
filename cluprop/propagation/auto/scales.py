"""Running the rule at other scales: on shorter lists, on longer ones, and on ever smaller samples."""

from collections.abc import Iterator
from itertools import chain, count

import numpy as np

from cluprop.graph import Neighborhood
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.searching import SAMPLE_ENTRIES, Search
from cluprop.propagation.auto.consensus import Ballots
from cluprop.propagation.auto.rule import Partition, partition
from cluprop.propagation.labels import majorities
from cluprop.runtime import Workers

_THOROUGH = 750_000  # entries of the lists, from which on only small samples are worth their time


def cast_ballots(
    neighborhood: Neighborhood, own: Partition, weights: str, seed: int, search: Search | None
) -> Ballots:
    """``own`` and the rule's other partitions, at scales a factor of √2 apart, or of 2 from 16 on."""
    (n, k), rng = neighborhood.indices.shape, np.random.default_rng(seed)
    thorough, everyone = n * k < _THOROUGH, np.arange(n)
    tasks: list[tuple[float, np.ndarray, Lists]] = []
    if thorough:
        lists = neighborhood.indices, neighborhood.distances
        widths = sorted({round(k * 2 ** (-step / 2)) for step in range(1, 5)} - {0, 1, 2})
        tasks += [(width / k, everyone, _narrow(lists, width)) for width in widths]
    if search:
        tasks += _coarser(n, k, thorough, search, seed)

    def run(task: tuple[Lists, int]) -> np.ndarray:
        return partition(Neighborhood(*task[0], Workers(1), neighborhood.squared), weights, task[1]).labels

    seeds = rng.integers(2**31, size=len(tasks)).tolist()
    found = neighborhood.workers.map(
        run, [(task[2], seed) for task, seed in zip(tasks, seeds, strict=True)], "scales"
    )
    firsts = np.unique(own.pieces, return_index=True)[1]
    partitions = [own.labels if thorough else own.labels[firsts]]
    for (_, sample, _), labels in zip(tasks, found, strict=True):
        if search and len(sample) < n:
            of_pieces = _of_pieces(own.pieces, firsts, sample, labels, search)
            labels = _of_nodes(neighborhood, sample, labels, of_pieces[own.pieces]) if thorough else of_pieces
        partitions.append(labels)
    return Ballots.of(everyone if thorough else own.pieces, partitions, [1.0, *(task[0] for task in tasks)])


def longest_list(n: int) -> int:
    """Longer lists would span several clusters of so few nodes."""
    return max(int(1.5 * n**0.5), 4)


def _narrow(lists: Lists, width: int) -> Lists:
    return lists[0][:, :width], lists[1][:, :width]


def _coarser(
    n: int, k: int, thorough: bool, search: Search, seed: int
) -> Iterator[tuple[float, np.ndarray, Lists]]:
    """Scales above 1, each with its nodes and their lists. A sample of a tenth reaches ten times as far."""
    if 2 * n * k <= SAMPLE_ENTRIES and k < longest_list(n):
        wide = search(np.arange(n), k=min(2 * k, longest_list(n)))
        for width in (round(2**0.5 * k), 2 * k):
            if width <= min(wide[0].shape[1], n / 2 - 1) and np.mean(wide[0][:, width - 1] >= 0) > 0.5:
                yield width / k, np.arange(n), _narrow(wide, width)
    for step in chain(range(1, 8) if thorough else (), count(8, 2)):
        size = int(n * 2 ** (-step / 2))
        if size < 3 * k:
            return
        if size * k <= SAMPLE_ENTRIES / 2:
            # One row more changes a sample by one row at most.
            sample = np.sort(np.argpartition(np.random.default_rng([seed, step]).random(n), size)[:size])
            lists = search(sample, k=min(k, longest_list(size)))
            if np.mean(lists[0][:, -1] >= 0) <= 0.5:  # a given graph holds no farther neighbours
                return
            yield n / size, sample, lists


def _of_pieces(
    pieces: np.ndarray, firsts: np.ndarray, sample: np.ndarray, labels: np.ndarray, search: Search
) -> np.ndarray:
    """Each piece's label: that of most of its sampled nodes, or else of the one nearest to its first node."""
    found = majorities(pieces[sample], labels, len(firsts))
    if len(missed := np.flatnonzero(found < 0)):
        found[missed] = np.append(labels, -1)[search(sample, firsts[missed], k=1)[0][:, 0]]
    return found


def _of_nodes(
    neighborhood: Neighborhood, sample: np.ndarray, labels: np.ndarray, others: np.ndarray
) -> np.ndarray:
    """Each node's label: its own, that of the first sampled node in its list, or else one of ``others``."""
    known = np.full(len(others) + 1, -1)
    known[sample] = labels
    offered = np.column_stack([known[:-1], known[neighborhood.indices], others])
    return offered[np.arange(len(others)), (offered >= 0).argmax(axis=1)]
