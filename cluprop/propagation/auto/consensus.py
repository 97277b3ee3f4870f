"""Letting several seeds vote on few rows, where that is cheap and one close call can change everything."""

from collections.abc import Callable

import numpy as np

from cluprop.propagation.labels import entropy

_RUNS = 5
_MOST_ROWS = 2000


def most_typical(partition: Callable[[int], np.ndarray], n: int, seed: int) -> np.ndarray:
    """The partition of ``n`` nodes that is nearest to the other seeds'."""
    found, distances = [partition(seed)], np.zeros((_RUNS, _RUNS))
    for run in range(1, _RUNS if n <= _MOST_ROWS else 1):
        labels = partition(int(np.random.default_rng([seed, run]).integers(2**31)))
        distances[run, :run] = distances[:run, run] = [_distance(labels, other) for other in found]
        if np.sum(distances[run, : run + 1] < 1e-9) > _RUNS / 2:  # a majority already
            return labels
        found.append(labels)
    return found[distances.sum(axis=0)[: len(found)].argmin()]


def _distance(a: np.ndarray, b: np.ndarray) -> float:
    """The variation of information over the joint entropy: 0 for equal partitions, 1 for independent ones."""
    joint = entropy(np.unique(a.astype(np.int64) * (b.max() + 1) + b, return_counts=True)[1])
    return 2 - (entropy(np.bincount(a)) + entropy(np.bincount(b))) / joint if joint else 0.0
