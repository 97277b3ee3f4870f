"""Pairs of close points, found in batches."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from baselines.common.space import Space
from cluprop.stages import runtime


class Edges(NamedTuple):
    heads: np.ndarray
    tails: np.ndarray
    lengths: np.ndarray


def edges_within(radius: float, rows: np.ndarray, partners: np.ndarray, distances: np.ndarray) -> Edges:
    """The entries of ``distances`` within ``radius``. ``partners`` names its columns, or each entry."""
    row, column = np.divmod(np.flatnonzero(distances <= radius), distances.shape[1])
    tails = np.broadcast_to(partners, distances.shape)[row, column]
    return Edges(rows[row].astype(np.int32), tails.astype(np.int32), distances[row, column])


def exact_edges(space: Space, radius: float) -> Iterator[list[Edges]]:
    """Every pair within ``radius``, once."""
    return space.tiles(lambda *tile: edges_within(radius, *tile), radius)


def proposed_edges(
    space: Space, radius: float, propose: Callable[[int, int], np.ndarray], per_row: int
) -> Iterator[list[Edges]]:
    """The pairs within ``radius`` among the partners (-1 for none) that ``propose(start, stop)`` gives."""

    def check(span: tuple[int, int]) -> Edges:
        partners = propose(*span)
        return edges_within(radius, np.arange(*span), partners, space.to_partners(slice(*span), partners))

    blocks = runtime.spans(space.n, max(1, 2**18 // per_row))
    for start, stop in runtime.spans(len(blocks), 8 * space.workers.threads):
        yield space.workers.map(check, blocks[start:stop])
