"""What sets each cluster apart: its columns with their typical values, or its words and a typical text."""

from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files import Dataset
from cluprop.files.tables.cells import text_of

_SAMPLE_CELLS = 2**23
_COLUMNS, _WORDS, _CHARACTERS = 3, 5, 70
_LEAST_DIFFERENCE = 0.5  # between a cluster and the other rows, in the column's standard deviations
_NOTHING = "no single column stands out"


def describe_clusters(dataset: Dataset, clusters: np.ndarray, typical_rows: np.ndarray) -> list[str]:
    """A heading, and a line for each cluster that has an entry in ``typical_rows``."""
    count = len(typical_rows)
    if dataset.texts:
        texts = list(compress(dataset.texts, dataset.kept))
        heading = "telling words, and a typical text"
        details = [
            f'{", ".join(words)} | "{_shortened(texts[row])}"'.removeprefix(" | ")
            for words, row in zip(_telling_words(texts, clusters, count), typical_rows, strict=True)
        ]
    elif len(dataset.names) > 1 and dataset.sources[0] == dataset.sources[-1] and "[" in dataset.names[0]:
        heading, details = "a typical row", [dataset.place(row) for row in typical_rows]
    else:
        heading = "telling columns, with its median (the other rows')"
        details = _telling_columns(dataset, clusters, count)
        if names := _row_names(dataset):
            heading += ", and a typical row"
            details = [
                f"{said} | {_shortened(names[row])}" for said, row in zip(details, typical_rows, strict=True)
            ]
    sizes = [f"{size:,}" for size in np.bincount(clusters[clusters >= 0])[:count]]
    width = max(4, *map(len, sizes))
    lines = [f"{at:>7}  {sizes[at]:>{width}}  {detail}" for at, detail in enumerate(details)]
    return [f"cluster  {'rows':>{width}}  {heading}", *lines]


def _row_names(dataset: Dataset) -> list[str]:
    """The cells of the table's first column, if it is carried along and tells the rows apart."""
    if dataset.table is None or dataset.table.columns[0].source in dataset.used:
        return []
    names = list(map(text_of, compress(dataset.table.written([0])[0], dataset.kept)))
    return names if len(set(names)) == len(names) else []


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _CHARACTERS else text[: _CHARACTERS - 3] + "..."


def _telling_words(texts: list[str], clusters: np.ndarray, count: int) -> list[list[str]]:
    """Words rank by p log(p / q): p is the share of the cluster's texts that have one, q that of the rest."""
    from sklearn.feature_extraction.text import CountVectorizer

    vectorizer = CountVectorizer(binary=True, stop_words="english", token_pattern=r"\b[^\W\d]\w+\b")
    try:
        present = vectorizer.fit_transform(texts)
    except ValueError:  # there are no words
        return [[]] * count
    words, everywhere = vectorizer.get_feature_names_out(), np.ravel(present.sum(axis=0))
    found = []
    for cluster in range(count):
        members = clusters == cluster
        inside = np.ravel(present[members].sum(axis=0))
        p, q = inside / members.sum(), (everywhere - inside + 1) / (np.sum(~members) + 2)
        scores = np.where((inside > 1) & (p > 1.5 * q), p * np.log(np.maximum(p, q) / q), 0)
        found.append([words[at] for at in np.argsort(-scores, kind="stable")[:_WORDS] if scores[at] > 0])
    return found


def _telling_columns(dataset: Dataset, clusters: np.ndarray, count: int) -> list[str]:
    values = dataset.unscaled
    per_row = values.nnz // len(clusters) + 1 if sparse.issparse(values) else values.shape[1]
    rows = np.sort(np.random.default_rng(0).permutation(len(clusters))[: max(1000, _SAMPLE_CELLS // per_row)])
    sample, clusters = values[rows].astype(np.float64), clusters[rows]
    columns = np.unique(sample.indices) if sparse.issparse(sample) else np.arange(sample.shape[1])
    sample = sample[:, columns] if sparse.issparse(sample) else sample
    means, deviations = _moments(sample)
    deviations[deviations <= 1e-7 * np.abs(means)] = np.inf  # constant, but for rounding

    def describe(inside: Any, outside: Any) -> str:
        (mean, spread), (other_mean, other_spread) = _moments(inside), _moments(outside)
        phrases: dict[str, str] = {}
        for at in _standing_out(np.abs(mean - other_mean) / deviations):
            name, source = dataset.names[columns[at]], dataset.sources[columns[at]]
            is_absent_category = name.startswith(f"{source}=") and mean[at] < other_mean[at]
            if source not in phrases and not is_absent_category:
                phrases[source] = _phrase(name, inside[:, [at]], outside[:, [at]])
            if len(phrases) == _COLUMNS:
                break
        if phrases:
            return ", ".join(phrases.values())
        narrow = _standing_out((other_spread - spread) / deviations)[:_COLUMNS]
        middles = [f"{dataset.names[columns[at]]} {_figure(mean[at])}" for at in narrow]
        return f"between the others: {', '.join(middles)}" if middles else _NOTHING

    members = (clusters == cluster for cluster in range(count))
    return [describe(sample[own], sample[~own]) if 0 < own.mean() < 1 else _NOTHING for own in members]


def _moments(rows: Any) -> tuple[np.ndarray, np.ndarray]:
    """Each column's mean and standard deviation."""
    if not sparse.issparse(rows):
        return rows.mean(axis=0), rows.std(axis=0)
    means = np.ravel(rows.mean(axis=0))
    return means, np.sqrt(np.maximum(np.ravel(rows.power(2).mean(axis=0)) - means**2, 0))


def _standing_out(scores: np.ndarray) -> np.ndarray:
    return np.argsort(-scores, kind="stable")[: np.count_nonzero(scores >= _LEAST_DIFFERENCE)]


def _phrase(name: str, *sides: Any) -> str:
    inside, outside = (side.toarray() if sparse.issparse(side) else side for side in sides)
    if np.isin(inside, (0, 1)).all() and np.isin(outside, (0, 1)).all():
        flag = int(inside.mean() > outside.mean())
        said = name if "=" in name and flag else f"{name}={flag}"
        return f"{said} in {np.mean(inside == flag):.0%} ({np.mean(outside == flag):.0%})"
    if np.median(inside) == np.median(outside):
        return f"{name} mean {_figure(inside.mean())} ({_figure(outside.mean())})"
    return f"{name} {_figure(np.median(inside))} ({_figure(np.median(outside))})"


def _figure(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"
