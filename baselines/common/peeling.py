"""DBHD's kernels: peel clusters off until some point's neighbour list runs short.

Removing points can only raise a point's radius (the distance to its m-th remaining neighbour) and its spread
(the mean distance to the first m). Old values are thus lower bounds, renewed only when they might matter.
"""

from typing import NamedTuple

import numpy as np

from cluprop.stages import runtime

FREE = -1


class Peeling(NamedTuple):
    indices: np.ndarray
    distances: np.ndarray
    labels: np.ndarray  # FREE until peeled off
    radii: np.ndarray
    spreads: np.ndarray


@runtime.subroutine
def _renew(state: Peeling, i: int, m: int) -> bool:
    """Update the point's radius and spread. False if its list has run short, so that they are only bounds."""
    last = state.distances[i, -1]
    found, total, radius, lost = 0, 0.0, last, False
    for slot in range(state.indices.shape[1]):
        j = state.indices[i, slot]
        if j < 0 or state.labels[j] != FREE:
            lost = True
        elif found < m:
            found += 1
            total += state.distances[i, slot]
            if found == m:
                radius = state.distances[i, slot]
                if radius < last:
                    break
    state.radii[i] = radius
    state.spreads[i] = (total + (m - found) * np.float64(last) if found < m else total) / m
    return radius < last or not lost


@runtime.kernel
def short_lists(state: Peeling, m: int) -> np.ndarray:
    """Which free points need a new list. Renews every free point."""
    short = np.zeros(len(state.labels), np.bool_)
    for i in range(len(short)):
        short[i] = state.labels[i] == FREE and not _renew(state, i, m)
    return short


@runtime.subroutine
def _lowest(state: Peeling, values: np.ndarray, points: np.ndarray, m: int) -> int:
    """The free point of least radius or spread; ties go to the lexicographically smallest coordinates."""
    best, least = -1, np.inf
    for i in range(len(values)):
        if values[i] > least or state.labels[i] != FREE:
            continue
        _renew(state, i, m)
        if values[i] < least:
            best, least = i, values[i]
        elif values[i] == least:
            t = 0
            while t < points.shape[1] - 1 and points[i, t] == points[best, t]:
                t += 1
            if points[i, t] < points[best, t]:
                best = i
    return best


@runtime.subroutine
def _admit(state: Peeling, p: int, eps: float, inside: np.ndarray, wave: np.ndarray, size: int) -> int:
    """Append p's free neighbours within eps that are not yet inside to the wave. Returns its size."""
    for slot in range(state.indices.shape[1]):
        j = state.indices[p, slot]
        if state.distances[p, slot] > eps:
            break
        if state.labels[j] == FREE and not inside[j]:
            inside[j], wave[size] = True, j
            size += 1
    return size


@runtime.subroutine
def _balanced(state: Peeling, p: int, eps: float, inside: np.ndarray, rho: float) -> bool:
    within, without = 1, 0
    for slot in range(state.indices.shape[1]):
        j = state.indices[p, slot]
        if state.distances[p, slot] > eps:
            break
        if state.labels[j] == FREE:
            within += inside[j]
            without += not inside[j]
    return within >= rho * without


@runtime.kernel
def peel(state: Peeling, points: np.ndarray, m: int, rho: float, beta: float) -> bool:
    """Label clusters, each by its seed. True when at most m points are left, False if lists ran short."""
    n, free = len(state.labels), 0
    for label in state.labels:
        free += label == FREE
    inside, accepted = np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    wave, following, members = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    while free > m:
        tightest, seed = _lowest(state, state.radii, points, m), _lowest(state, state.spreads, points, m)
        if not (_renew(state, tightest, m) and _renew(state, seed, m)):
            return False
        eps, count = state.radii[tightest], 0
        inside[seed], wave[0] = True, seed
        size = _admit(state, seed, eps, inside, wave, np.int64(1))
        while size:
            for p in wave[:size]:
                if not _renew(state, p, m):
                    return False
                dense = beta * state.spreads[p] <= state.spreads[seed]
                accepted[p] = dense and _balanced(state, p, eps, inside, rho)
            next_size = np.int64(0)
            for p in wave[:size]:
                if accepted[p]:
                    members[count] = p
                    count += 1
                    next_size = _admit(state, p, eps, inside, following, next_size)
            for p in wave[:size]:
                inside[p] = accepted[p]
            wave, following, size = following, wave, next_size
        for p in members[:count]:
            state.labels[p] = seed
        free -= count
    return True
