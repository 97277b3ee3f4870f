"""How far methods agree with each other, which needs no true labels."""

from itertools import combinations

import numpy as np
import pandas as pd

from experiments.formatting import OK
from experiments.report.selection import Pick
from experiments.scores import compare
from experiments.store.timed import load_labels


def first_labels(pick: Pick) -> np.ndarray:
    """The labels that the picked setting gave with its first seed."""
    return load_labels(pick.rows["labels_file"].iloc[0])


def pairwise_agreement(picks: dict[str, Pick]) -> pd.DataFrame:
    """The AMI in percent between each two methods that finished; NaN on the diagonal."""
    labels = {name: first_labels(pick) for name, pick in picks.items() if pick.status == OK}
    matrix = pd.DataFrame(np.nan, index=list(labels), columns=list(labels))
    for a, b in combinations(labels, 2):
        matrix.loc[a, b] = matrix.loc[b, a] = compare(labels[a], labels[b])["ami"]
    return matrix
