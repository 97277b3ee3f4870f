"""What the table, the map and the page are made from: the rows, and one partition of them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cluprop.prepare.originals import by_weight
from cluprop.report.columns import describe_columns
from cluprop.report.names import Description, unique_names
from cluprop.report.rows import Rows
from cluprop.report.words import describe_texts


@dataclass(frozen=True)
class Clusters:
    """Plain values, but for the functions that put off what is costly until it is needed.

    Attributes
    ----------
    labels : array of shape (n_rows,)
        Each row's cluster number, or -1. Some numbers may be unused.
    medoids : function
        Gives the most typical row of each of some sorted clusters.
    measures : function
        Gives the arrays "size", "share", "stability", "medoid" and "nearest", in the order of ``numbers``.
    levels : function
        Gives nested labels from coarse to fine, ``labels`` itself among them.
    typicality : function
        Gives a score for each row, which is higher for one that is more typical of its cluster.
    given_names : mapping
        The user's names, by cluster number.
    new : collection of int
        The clusters that the last update made.
    weights : array of shape (n_rows,) or None
        How many rows each counts as.
    is_sample : bool
        Whether the rows are only a sample, whose weights add up to all that were clustered.
    """

    rows: Rows
    labels: np.ndarray
    medoids: Callable[[np.ndarray], np.ndarray]
    measures: Callable[[], dict[str, np.ndarray]]
    levels: Callable[[], list[np.ndarray]]
    typicality: Callable[[], np.ndarray]
    given_names: Mapping[int, str] = field(default_factory=dict)
    new: Collection[int] = ()
    weights: np.ndarray | None = None
    is_sample: bool = False

    @cached_property
    def sizes(self) -> np.ndarray:
        """By cluster number, the rows or their total weight."""
        return np.bincount(self.labels + 1, self.weights)[1:]

    @property
    def total(self) -> float:
        return len(self.labels) if self.weights is None else self.weights.sum().item()

    @cached_property
    def numbers(self) -> list[int]:
        """The cluster numbers that are in use."""
        return np.flatnonzero(self.sizes).tolist()

    @cached_property
    def descriptions(self) -> list[Description]:
        """In the order of ``numbers``."""
        return self.describe(self.numbers)

    @cached_property
    def names(self) -> list[str]:
        """In the order of ``numbers``: the user's name, or else one from the description. All differ."""
        return unique_names(self.numbers, self.descriptions, self.given_names)

    def describe(self, numbers: Sequence[int]) -> list[Description]:
        """What sets each of these clusters apart: its words if the rows are texts, or else its columns."""
        rows, counted = self.rows, np.arange(len(self.labels))
        if self.weights is not None:  # the first row of each cluster stays, however little it weighs
            repeated = counted[by_weight(self.weights, len(counted))]
            firsts = np.unique(self.labels, return_index=True)[1]
            counted = np.append(repeated, firsts[~np.isin(self.labels[firsts], self.labels[repeated])])
        wanted, found = sorted(numbers), [Description()] * len(numbers)
        if rows.texts is not None:
            found = describe_texts(
                [rows.texts[row] for row in counted.tolist()], self.labels[counted], wanted
            )
        elif rows.values is not None:
            values = rows.values if self.weights is None else rows.values[counted]
            found = describe_columns(values, rows.column, self.labels[counted], wanted)
        return [found[at] for at in np.searchsorted(wanted, numbers)]
