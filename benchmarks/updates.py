"""What comes after a fit, against the fit itself: adding rows, and finding medoids."""

import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sklearn.metrics import roc_auc_score

from benchmarks.data import ami, mixture, real
from benchmarks.timing import Part, Row, Timed, clock, compare
from cluprop import CluProp

_ROWS, _ADDED = 100_000, 1000


def updates(repeats: int) -> list[Part]:
    return [partial(_generated, repeats), partial(_new_topics, repeats)]


def _generated(repeats: int) -> list[Row]:
    X, y = mixture(_ROWS + 5 * _ADDED)
    known = X[y > 0][:_ROWS]
    CluProp(knn="fast").fit(X[:5000]).partial_fit(X[-100:]).medoid_indices_  # noqa: B018
    batches = {"like the others": X[y > 0][-_ADDED:], "of a new cluster": X[y == 0][:_ADDED]}
    work = f"`partial_fit` of {_ADDED:,} rows to {_ROWS:,} x {X.shape[1]},"
    steps = {f"{work} {name}": lambda model, B=batch: model.partial_fit(B) for name, batch in batches.items()}
    rows = [_against_fit(name, known, step, repeats, 5) for name, step in steps.items()]

    rng = np.random.default_rng(0)
    small = np.repeat(10 * rng.normal(size=(10_000, 16)), 20, axis=0) + rng.normal(size=(200_000, 16))
    medoids = _against_fit(
        "`medoid_indices_` of 10,000 clusters", small, lambda m: m.medoid_indices_, repeats, 1
    )
    return [*rows, medoids]


def _against_fit(
    work: str, X: np.ndarray, step: Callable[[CluProp], Any], repeats: int, target: float
) -> Row:
    fits = [clock(CluProp(random_state=seed).fit, X) for seed in range(repeats)]
    times = {
        "ours": Timed(statistics.median(clock(step, model)[0] for _, model in fits), []),
        "the fit": Timed(statistics.median(seconds for seconds, _ in fits), []),
    }
    return compare(work, times, lambda _: "", {"the fit": target})[0]


def _new_topics(repeats: int) -> list[Row]:
    """Every eighth class and a quarter of the other rows are held back, and then come in four batches."""
    X, y = real("banking77")
    seconds, shares, results, fits = [], [], [], []
    for seed in range(repeats):
        rng, new = np.random.default_rng(seed), y % 8 == 0
        held = new | (rng.random(len(y)) < 0.25)
        order = np.append(np.flatnonzero(~held), rng.permutation(np.flatnonzero(held)))
        model = CluProp(metric="cosine", random_state=seed).fit(X[~held])
        before, count = model.labels_, model.n_clusters_
        auroc = roc_auc_score(~new[held], model.score_samples(X[held]))
        seconds.append(
            sum(clock(model.partial_fit, X[rows])[0] for rows in np.array_split(order[len(before) :], 4))
        )
        results.append(labels := model.all_labels_[np.argsort(order)])
        shares.append([np.mean(labels[~held] == before), np.mean(labels[new] >= count), auroc])
        fits.append(clock(CluProp(metric="cosine", random_state=seed).fit_predict, X))
    kept, opened, auroc = np.mean(shares, axis=0)
    work = (
        f"banking77, new classes (AUROC {auroc:.2f}) in four batches: {kept:.0%} of the old rows keep their "
        f"number, {opened:.0%} of the new classes' are in new clusters"
    )
    times = {
        "ours": Timed(statistics.median(seconds), results),
        "one fit of all": Timed(statistics.median(fit[0] for fit in fits), [fit[1] for fit in fits]),
    }
    return compare(work, times, lambda found: ami(y, found), {"one fit of all": None})
