"""Nested partitions above and below given labels, from the default propagation's other scales."""

from collections.abc import Iterator

import numpy as np

from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.labels import by_falling_size, common_refinement, majorities, relabel


def coarser_levels(ensemble: Ensemble | None, labels: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
    """Ever larger scales, each with the last one's clusters joined as in its consensus."""
    for scale, coarser in _octaves(ensemble, labels, 1):
        labels = by_falling_size(relabel(labels, majorities(labels, coarser, labels.max() + 1)))
        yield scale, labels


def finer_levels(ensemble: Ensemble | None, labels: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
    """Ever smaller scales, each with the last one's clusters cut as in its consensus."""
    for scale, finer in _octaves(ensemble, labels, -1):
        # A sliver of a part that lies mostly in another cluster joins its own cluster's largest part.
        at_home = majorities(finer, labels, finer.max() + 1)[finer] == labels
        largest = majorities(labels, np.where(at_home, finer, -1), labels.max() + 1)
        finer = np.where(at_home, finer, relabel(labels, largest))
        labels = by_falling_size(np.where(labels < 0, -1, common_refinement([labels, finer])))
        yield scale, labels


def count_at(resolution: float, ensemble: Ensemble | None, labels: np.ndarray) -> int:
    """The number of clusters at the scale 1 / ``resolution``. Past the known scales it goes as the root."""
    scales, counts = [1.0], [labels.max(initial=-1) + 1]
    if counts[0] == 0:
        return 0
    for scale, level in (finer_levels if resolution > 1 else coarser_levels)(ensemble, labels):
        scales.append(scale)
        counts.append(level.max() + 1)
        if abs(np.log(scale)) >= abs(np.log(resolution)):
            break
    known, wanted = abs(np.log(scales)), abs(np.log(resolution))
    beyond = np.sign(np.log(resolution)) * max(wanted - known[-1], 0) / 2
    count = np.exp(np.interp(wanted, known, np.log(counts)) + beyond)
    return int(np.clip(np.round(count), 1, np.count_nonzero(labels >= 0)))


def _octaves(
    ensemble: Ensemble | None, labels: np.ndarray, direction: int
) -> Iterator[tuple[float, np.ndarray]]:
    """The consensus at each power of 2, on one side of 1, that has a partition."""
    if ensemble is None or labels.max(initial=-1) < 0:
        return
    steps = np.unique(np.round(direction * np.log2(ensemble.scales) - 0.01))
    for scale in (2.0 ** (direction * steps[steps > 0])).tolist():
        yield scale, ensemble.consensus(scale)
