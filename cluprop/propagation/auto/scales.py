"""Running the rule at other scales: on shorter lists, on longer ones, and on ever smaller samples."""

from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from cluprop.graph import Neighborhood
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.searching import SAMPLE_ENTRIES, Search
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.auto.rule import Partition, partition
from cluprop.propagation.labels import majorities
from cluprop.runtime import Workers

Task = tuple[float, np.ndarray, Lists]  # a scale, its nodes, and their lists


class Rule(NamedTuple):
    """What the rule needs beside the lists."""

    weights: str
    seed: int
    squared: bool
    workers: Workers

    def run(self, tasks: list[Task]) -> list[np.ndarray]:
        def labels(task: tuple[Task, int]) -> np.ndarray:
            return partition(
                Neighborhood(*task[0][2], Workers(1), self.squared), self.weights, task[1]
            ).labels

        seeds = np.random.default_rng(self.seed).integers(2**31, size=len(tasks)).tolist()
        return self.workers.map(labels, list(zip(tasks, seeds, strict=True)), "scales")


def full_ensemble(lists: Lists, own: Partition, rule: Rule, search: Search | None) -> Ensemble:
    """``own`` and the rule's other partitions, at scales a factor of √2 apart, or of 2 from 16 on."""
    (n, k), partitions = lists[0].shape, [own.labels]
    widths = sorted({round(k * 2 ** (-(step + 1) / 2)) for step in range(constants.SHORTER_STEPS)})
    widths = [width for width in widths if width >= constants.LEAST_LIST]
    tasks = [(width / k, np.arange(n), _narrow(lists, width)) for width in widths]
    if search:
        tasks += chain(
            _longer_lists(n, k, search), _samples(n, k, range(1, constants.FAR_STEP), search, rule.seed)
        )
    firsts = np.unique(own.pieces, return_index=True)[1]
    for (_, sample, _), labels in zip(tasks, rule.run(tasks), strict=True):
        if search and len(sample) < n:
            of_pieces = _of_pieces(own.pieces, firsts, sample, labels, search)
            labels = _of_nodes(lists[0], sample, labels, of_pieces[own.pieces])
        partitions.append(labels)
    return Ensemble.of(np.arange(n), partitions, [1.0, *(task[0] for task in tasks)])


def far_ensemble(k: int, own: Partition, rule: Rule, search: Search | None) -> Ensemble:
    """The same with the scales from 16 on alone. They move whole pieces."""
    firsts = np.unique(own.pieces, return_index=True)[1]
    partitions, scales = [own.labels[firsts]], [1.0]
    if search:
        tasks = list(_samples(len(own.pieces), k, (), search, rule.seed))
        for (scale, sample, _), labels in zip(tasks, rule.run(tasks), strict=True):
            partitions.append(_of_pieces(own.pieces, firsts, sample, labels, search))
            scales.append(scale)
    return Ensemble.of(own.pieces, partitions, scales)


def longest_list(n: int) -> int:
    """Longer lists would span several clusters of so few nodes."""
    return max(int(constants.LONGEST_LIST * n**0.5), constants.LEAST_LIST + 1)


def _narrow(lists: Lists, width: int) -> Lists:
    return Lists(lists[0][:, :width], lists[1][:, :width])


def _longer_lists(n: int, k: int, search: Search) -> Iterator[Task]:
    if 2 * n * k <= SAMPLE_ENTRIES and k < longest_list(n):
        wide = search(np.arange(n), k=min(2 * k, longest_list(n)))
        for width in (round(k * 2 ** ((step + 1) / 2)) for step in range(constants.LONGER_STEPS)):
            if width <= min(wide[0].shape[1], n / 2 - 1) and np.mean(wide[0][:, width - 1] >= 0) > 0.5:
                yield width / k, np.arange(n), _narrow(wide, width)


def _samples(n: int, k: int, first_steps: Iterable[int], search: Search, seed: int) -> Iterator[Task]:
    """Step s takes one node in √2 ** s. A sample of a tenth reaches ten times as far."""
    for step in chain(first_steps, count(constants.FAR_STEP, 2)):
        size = int(n * 2 ** (-step / 2))
        if size < constants.SAMPLE_LISTS * k:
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


def _of_nodes(indices: np.ndarray, sample: np.ndarray, labels: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Each node's label: its own, that of the first sampled node in its list, or else one of ``others``."""
    known = np.full(len(others) + 1, -1)
    known[sample] = labels
    offered = np.column_stack([known[:-1], known[indices], others])
    return offered[np.arange(len(others)), (offered >= 0).argmax(axis=1)]
