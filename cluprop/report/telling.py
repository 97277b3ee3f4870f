"""What sets each cluster apart: its words, or its columns with their typical values."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.membership.medoids import only, sample_by_cluster

_COLUMNS, _WORDS = 3, 5
_ROWS, _OTHER_TEXTS = 5000, 2000  # in the samples
_LEAST_ROWS = 80  # of a cluster in a sample
_CELLS = 2**21
_WORD = r"\b[^\W\d][\w-]*\w\b(?!['\u2019]t)"  # "top-up", but not the "don" of "don't"
_STEM = 5  # letters that two forms of a word have in common, unless one is shorter
_LEAST_DIFFERENCE = 0.5  # between a cluster and the other rows, in the column's standard deviations


class Telling(NamedTuple):
    name: str  # a few words, or none
    detail: str


_NOTHING = Telling("", "no single column stands out")


def telling_words(texts: Sequence[str], labels: np.ndarray, clusters: Sequence[int]) -> list[Telling]:
    """Words rank by p log(p / q): p is the share of the cluster's texts that have one, q that of the rest."""
    from sklearn.feature_extraction.text import CountVectorizer

    labels = only(labels, clusters)
    others = np.random.default_rng(0).permutation(np.flatnonzero(labels < 0))[:_OTHER_TEXTS]
    rows = np.append(others, sample_by_cluster(labels, max(_ROWS // max(len(clusters), 1), _LEAST_ROWS)))
    vectorizer = CountVectorizer(binary=True, stop_words="english", token_pattern=_WORD)
    try:
        present = vectorizer.fit_transform([texts[row] for row in rows])
    except ValueError:  # there are no words
        return [Telling("", "")] * len(clusters)
    words, everywhere = vectorizer.get_feature_names_out(), np.ravel(present.sum(axis=0))
    found = []
    for start, stop in _spans(labels[rows], clusters):
        used, inside = np.unique(present[start:stop].indices, return_counts=True)
        p, q = inside / max(stop - start, 1), (everywhere[used] - inside + 1) / (len(rows) - stop + start + 2)
        scores = np.where((inside > 1) & (p > 1.5 * q), p * np.log(np.maximum(p, q) / q), 0)
        best: list[str] = []
        for word in words[
            used[np.argsort(-scores, kind="stable")[: min(3 * _WORDS, np.count_nonzero(scores))]]
        ]:
            if not any(_are_one_word(word, other) for other in best):
                best.append(word)
        found.append(Telling(", ".join(best[:3]), ", ".join(best[:_WORDS])))
    return found


def telling_columns(
    values: Any,
    labels: np.ndarray,
    clusters: Sequence[int],
    names: Sequence[str] | None,
    sources: Sequence[str] | None = None,
) -> list[Telling]:
    """Each cluster's median in its telling columns, and the other rows'. Those of one source count once."""
    per_row = values.nnz // len(labels) + 1 if sparse.issparse(values) else values.shape[1]
    most = int(np.clip(_CELLS // per_row, 1000, _ROWS))
    anywhere = np.sort(np.random.default_rng(0).permutation(len(labels))[:most])
    each = max(min(_CELLS // per_row // max(len(clusters), 1), most), _LEAST_ROWS)
    members = sample_by_cluster(only(labels, clusters), each)
    columns = np.arange(values.shape[1])
    sample, by_cluster = values[anywhere].astype(np.float64), values[members].astype(np.float64)
    if sparse.issparse(values):
        columns = np.union1d(sample.indices, by_cluster.indices)
        sample, by_cluster = sample[:, columns], by_cluster[:, columns]
    totals = _sums(sample)
    means, deviations = _moments(totals + _sums(by_cluster))
    constant = deviations <= 1e-7 * np.abs(means)  # but for rounding
    deviations = np.where(constant, np.inf, np.maximum(_moments(totals)[1], deviations / 2))

    def name_of(at: int) -> str:
        return f"x{columns[at]}" if names is None else names[columns[at]]

    def describe(inside: Any, others: np.ndarray) -> Telling:
        if inside.shape[0] == 0 or not others.any():
            return _NOTHING
        mean, spread = _moments(_sums(inside))
        other_mean, other_spread = _moments(totals - _sums(sample[~others]))
        phrases: dict[str, Telling] = {}
        for at in _standing_out(np.abs(mean - other_mean) / deviations):
            name = name_of(at)
            source = name if sources is None else sources[int(columns[at])]
            is_absent_category = name.startswith(f"{source}=") and mean[at] < other_mean[at]
            if source not in phrases and not is_absent_category:
                phrases[source] = _phrase(name, _column(inside, at), _column(sample, at)[others])
            if len(phrases) == _COLUMNS:
                break
        if phrases:
            short, long = zip(*phrases.values(), strict=True)
            return Telling(", ".join(short[:2]), ", ".join(long))
        narrow = _standing_out((other_spread - spread) / deviations)[:_COLUMNS]
        middles = [f"{name_of(at)} {_figure(mean[at])}" for at in narrow]
        return Telling("", f"between the others: {', '.join(middles)}") if middles else _NOTHING

    spans, sampled = _spans(labels[members], clusters), labels[anywhere]
    return [describe(by_cluster[slice(*span)], sampled != c) for c, span in zip(clusters, spans, strict=True)]


def _are_one_word(first: str, second: str) -> bool:
    """As "rate" and "rates" are, or "currency" and "currencies"."""
    short, long = sorted((first, second), key=len)
    return (
        len(short) > 2
        and len(long) <= len(short) + 3
        and long.startswith(short[: max(len(short) - 1, _STEM)])
    )


def _figure(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def _spans(labels: np.ndarray, clusters: Sequence[int]) -> np.ndarray:
    """Where each cluster starts and stops among sorted labels."""
    return np.column_stack([np.searchsorted(labels, clusters), np.searchsorted(labels, clusters, "right")])


def _sums(rows: Any) -> np.ndarray:
    """For each column the number of rows, their sum, and the sum of their squares."""
    squares = rows.power(2) if sparse.issparse(rows) else rows * rows
    sums = np.ravel(rows.sum(axis=0)), np.ravel(squares.sum(axis=0))
    return np.array([np.full(rows.shape[1], rows.shape[0]), *sums])


def _moments(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's mean and standard deviation."""
    means = sums[1] / sums[0]
    return means, np.sqrt(np.maximum(sums[2] / sums[0] - means**2, 0))


def _column(rows: Any, at: int) -> np.ndarray:
    return rows[:, [at]].toarray().ravel() if sparse.issparse(rows) else rows[:, at]


def _standing_out(scores: np.ndarray) -> np.ndarray:
    found = np.flatnonzero(scores >= _LEAST_DIFFERENCE)
    return found[np.argsort(-scores[found], kind="stable")]


def _phrase(name: str, inside: np.ndarray, outside: np.ndarray) -> Telling:
    if all(((side == 0) | (side == 1)).all() for side in (inside, outside)):
        flag = int(inside.mean() > outside.mean())
        said = name if "=" in name and flag else f"{name}={flag}"
        return Telling(said, f"{said} in {np.mean(inside == flag):.0%} ({np.mean(outside == flag):.0%})")
    kind, own, other = "", np.median(inside), np.median(outside)
    if own == other:
        kind, own, other = " mean", inside.mean(), outside.mean()
    return Telling(
        f"{'high' if own > other else 'low'} {name}", f"{name}{kind} {_figure(own)} ({_figure(other)})"
    )
