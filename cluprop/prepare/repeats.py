"""Noticing rows that a model has been given before, as when a file comes twice or an export has grown."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom

from cluprop.neighbors.copies import row_hashes
from cluprop.neighbors.recoding import Matrix, as_array
from cluprop.prepare.given import Given
from cluprop.prepare.originals import Originals
from cluprop.prepare.preparation import Preparation
from cluprop.runtime import Workers

_BY_CHANCE = 0.01
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 2000, 4  # more columns would not be independent


def repeated_rows(preparation: Preparation, originals: Originals, points: Matrix, given: Given) -> np.ndarray:
    """A mask of the ``given`` rows that equal one of the model's, by their values and any ids.

    Ratings and short texts can be equal by chance. So rows count as repeated only where there are many
    more such than the model's own rows lead one to expect, or where they recur in the same order.
    """
    columns, earlier = preparation.columns, originals.values_beside(points)
    texts, ids = columns.captions(given)
    if columns.text_model and texts and originals.texts:
        old, new, coincidence = _text_hashes(originals.texts), _text_hashes(texts), 1.0
    else:
        columns, earlier = columns.widened(given, earlier)
        values, gaps = preparation.filling(given, earlier).without_gaps(columns.values(given), given)
        marks = (None, None) if preparation.donors is None else (originals.gaps, gaps)
        old, new = _value_hashes(earlier, marks[0]), _value_hashes(values, marks[1])
        coincidence = _coincidence(earlier)
    shares = np.unique(old, return_counts=True)[1] / len(old)
    if ids and originals.ids:
        old, new = old + _text_hashes(originals.ids), new + _text_hashes(ids)
    # How often a new row equals an old one: as often as old ones do, and ids may start anew in each file.
    chance = max(pd.Series(old).duplicated(keep=False).mean(), min(float(shares @ shares), coincidence))
    is_known = np.isin(new, old)
    if is_known.mean() > 2 * chance and binom.sf(is_known.sum() - 1, len(new), chance) < _BY_CHANCE:
        return is_known
    run = min(len(old), len(new))  # the whole file came before, or it begins with all of the model's rows
    if new[:run].tobytes() in old.tobytes():
        frequencies = pd.Series(old).value_counts(normalize=True)[new[:run]]
        if np.log(frequencies).sum() + np.log(len(old)) < 2 * np.log(_BY_CHANCE):
            return np.arange(len(new)) < run
    return np.zeros(len(new), bool)


def _coincidence(values: Matrix) -> float:
    """The chance that a new row equals one of these, if the columns were independent."""
    sample = as_array(values[:_SAMPLE_ROWS, :_SAMPLE_COLUMNS])
    # The share of the pairs of rows that agree in each column, with one more pair for what went unseen.
    counts = (np.unique(column, return_counts=True)[1] for column in sample.T)
    return float(values.shape[0] * np.prod([(ties @ (ties - 1) + 2) / len(sample) ** 2 for ties in counts]))


def _value_hashes(values: Matrix, gaps: Any) -> np.ndarray:
    """Gaps count as zeros, since other rows may have filled them the first time."""
    values = values.astype(np.float32, copy=gaps is not None)
    if gaps is not None:
        values[gaps.nonzero()] = 0
    return row_hashes(values, Workers(1))


def _text_hashes(texts: list[str]) -> np.ndarray:
    return pd.util.hash_array(np.array(texts, object))
