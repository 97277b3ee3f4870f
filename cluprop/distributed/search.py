"""Neighbour lists from overlapping parts, each of which fits in memory."""

import math
from functools import partial
from typing import Any

import numpy as np

from cluprop.distributed.blocks import Blocks
from cluprop.distributed.partition import partition
from cluprop.distributed.sizes import block_rows, whole_rows
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.shortlist import EMPTY, Lists, unpack
from cluprop.nodes.searching import list_length
from cluprop.runtime import Workers
from cluprop.runtime.spilling import spilled


def search_blocks(
    blocks: Blocks,
    k: int,
    *,
    rows: np.ndarray,
    workers: Workers,
    queries: np.ndarray | None = None,
    **options: Any,
) -> Lists:
    """As ``search`` on all rows would give them, but for neighbours that share no part. ``rows`` ascend."""
    if k == 0 or len(rows) <= whole_rows(blocks.shape[1]):
        return _search_part(blocks[rows], k, queries, workers, **options)
    if queries is None:
        parts = partition(blocks, rows, options["metric"], np.random.default_rng(options["random_state"]))
    else:
        parts = np.array_split(np.arange(len(rows)), math.ceil(len(rows) / block_rows(blocks.shape)))
    listed = len(rows if queries is None else queries)
    lists = Lists(np.full((listed, k), -1, np.int32), np.full((listed, k), np.inf, np.float32))

    def collect(number: int, found: Lists) -> None:
        members = parts[number]
        indices = np.append(members, -1)[found[0]]
        merge_lists(lists, members if queries is None else np.arange(listed), Lists(indices, found[1]))

    task = partial(_search_part, k=k, queries=queries, workers=Workers(1), of_rows=len(rows), **options)
    blocks.over_parts(task, [rows[members].astype(np.int32) for members in parts], collect)
    return Lists(spilled(lists[0]), spilled(lists[1]))


def _search_part(
    X: np.ndarray, k: int, queries: np.ndarray | None, workers: Workers, **options: Any
) -> Lists:
    return search(X, list_length(k, X), queries=queries, workers=workers, **options)


def merge_lists(lists: Lists, listing: np.ndarray, more: Lists) -> None:
    """Put in the rows ``listing`` the nearest of both. The order of such calls does not matter."""
    indices, distances = (np.hstack([old[listing], new]) for old, new in zip(lists, more, strict=True))
    # First by index, to find the neighbours that both name. Floats without a sign sort as their bits do.
    keys = np.sort(indices.astype(np.int64) << 32 | np.abs(distances).view(np.int32), axis=1)
    named = keys >> 32
    keys = keys << 32 | named & 0xFFFFFFFF
    keys[:, 1:][named[:, 1:] == named[:, :-1]] = EMPTY
    lists[0][listing], lists[1][listing] = unpack(np.sort(keys, axis=1)[:, : lists[0].shape[1]])
