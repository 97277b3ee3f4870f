"""Methods across data sets: mean ranks, and Wilcoxon's signed-rank test with Holm's correction."""

from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

ALPHA = 0.05


def comparable(values: pd.DataFrame, better: str) -> pd.DataFrame:
    """Of a row for each data set, the columns that have no gap, with higher values the better."""
    complete = values.astype(float).dropna(axis="columns").round(5)  # a table's file keeps no more digits
    return -complete if better == "lower" else complete


def mean_ranks(values: pd.DataFrame) -> pd.Series:
    """The best has rank 1, and ties share their ranks."""
    return values.rank(axis="columns", ascending=False).mean()


def p_values(values: pd.DataFrame) -> pd.DataFrame:
    """For each two methods; two-sided, and corrected for the number of pairs."""
    from statsmodels.stats.multitest import multipletests  # slow to import

    scores, matrix = values.to_numpy().T, np.ones((values.shape[1],) * 2)
    gaps = {(a, b): (scores[a] - scores[b]).round(5) for a, b in combinations(range(len(scores)), 2)}
    plain = [_wilcoxon(tuple(gap[gap != 0])) for gap in gaps.values()]
    for (a, b), p in zip(gaps, multipletests(plain, method="holm")[1] if plain else (), strict=True):
        matrix[a, b] = matrix[b, a] = p
    return pd.DataFrame(matrix, index=values.columns, columns=values.columns)


@cache  # with ties, SciPy tries every permutation
def _wilcoxon(gaps: tuple[float, ...]) -> float:
    from scipy.stats import wilcoxon

    return wilcoxon(gaps).pvalue if len(gaps) > 1 else 1.0


def power_note(datasets: int, methods: int) -> str:
    """A warning where even a win on every data set would not be significant."""
    if methods * (methods - 1) / 2 * 2.0 ** (1 - datasets) < ALPHA:
        return ""
    return f"With {datasets} data sets and {methods} methods, no difference can reach p < {ALPHA}."
