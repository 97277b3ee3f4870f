"""All that a fit learns about turning a user's rows into the matrix that is searched."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.io.names import list_names, quoted
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.undefined import undefined_rows
from cluprop.prepare import auto, gaps
from cluprop.prepare.checks import as_matrix, as_points, check_values
from cluprop.prepare.columns import Columns
from cluprop.prepare.given import Given
from cluprop.prepare.meaning import check_meaning
from cluprop.prepare.originals import by_weight, detached
from cluprop.prepare.scaling import SCALES, Scaling, widest_column
from cluprop.runtime import Workers
from cluprop.runtime.checks import check_choice

AUTO = "auto"

_NAMED_ROWS = 5


class Learnt(NamedTuple):
    preparation: "Preparation"
    values: Matrix  # the rows in the user's units, with their gaps filled
    points: Matrix  # the rows to search among
    gaps: sparse.csr_matrix | None  # marks the numbers that were filled in


@dataclass(frozen=True, repr=False)
class Preparation:
    """Rows -> ``values`` in the user's units -> ``points`` to search among. ``str()`` says what is done.

    Attributes
    ----------
    columns : Columns
        Which columns count, and how categories and texts become numbers.
    transform : Transform or Scaling
        From values to points: what ``metric="auto"`` chose, or the scaling that the user named.
    missing : str
        What happens to gaps: "error", "skip", "mean", "median", or "auto", which fills them from the
        ``donors`` or else with the median, but refuses infinities.
    fill : array of shape (columns.width,) or None
        What goes into each column's gaps.
    donors : array of shape (rows, columns.width) or None
        A sample of a table's numbers. A gap is filled from those that are most like its row.
    constant : list of int
        The positions of the values that have been the same in all rows, and are kept from ``transform``.
    reading : dict
        How the first rows were read: a file's sheet and header row, a decimal mark, the columns' units.
    is_from_file : bool
        Whether the command read them.
    notes : list of str
        What there was to say about the first rows.
    """

    columns: Columns
    transform: auto.Transform | Scaling
    missing: str = "error"
    fill: np.ndarray | None = None
    donors: np.ndarray | None = None
    constant: list[int] = field(default_factory=list)
    reading: dict[str, Any] = field(default_factory=dict)
    is_from_file: bool = False
    notes: list[str] = field(default_factory=list)

    @classmethod
    def learn(
        cls,
        X: Any,
        metric: str,
        scale: str | None = None,
        weights: np.ndarray | None = None,
        copy: bool = False,
        workers: Workers | None = None,
    ) -> Learnt:
        """Choose the preparation for the rows of ``X``, and apply it to them.

        The values are a copy if they are few, or with ``copy``; otherwise they may be ``X`` itself.
        """
        check_choice("scale", "none" if scale is None else scale, SCALES)
        named = "euclidean" if metric == AUTO else metric
        metric_facts(named)  # refuses an unknown one before any slow step
        given = Given.of(X)
        columns = given.columns or Columns.learn(given, metric, workers)
        named = "cosine" if metric == AUTO and columns.text_model else named
        missing = given.options.missing or (AUTO if metric == AUTO else "error")
        if missing == "error" and columns.text_model:  # said before the slow step, not after it
            for row in np.flatnonzero(~columns.complete_rows(given))[:1]:
                raise ValueError(f"{given.cell(row, columns.used[0])} is missing; {_remedy(given)}")
        values = columns.values(given) if given.is_file else detached(columns.values(given), copy)
        if columns.text_model:
            columns = replace(columns, width=values.shape[1], vectors={columns.used[0]: values.shape[1]})
        self = cls(columns, Scaling(named), missing, reading=given.reading, is_from_file=given.is_file)
        counted = (
            values[by_weight(weights, len(given))] if missing == "mean" and weights is not None else values
        )
        self = replace(self, fill=self._learn_fill(counted))
        if missing == AUTO and self.fill is not None and not columns.are_embeddings:
            self = replace(self, donors=gaps.choose_donors(self.fill, values))
        if (
            given.is_file
            and self.donors is not None
            and (at := gaps.unguessable_column(self.donors)) is not None
        ):
            raise ValueError(
                f"column {quoted(columns.features()[1][at])} has many gaps, and splits the rows in a way "
                f"that no other column shows, so they cannot be filled; {_remedy(given)}, or --drop it"
            )
        values, marks = self.without_gaps(values, given, workers)
        gapped = 0 if marks is None else int(np.count_nonzero(marks.getnnz(axis=1)))
        notes = [self.note_of_gaps(gapped, len(given))] if gapped else []
        self, weights = replace(self, notes=notes), self.silencing_blanks(weights, marks)
        if weights is not None and not weights.any():
            raise ValueError("no row has a value: all are missing (NaN)")
        if metric == AUTO and scale is None and not columns.text_model:
            self = self._chosen_for(values, weights)
        elif scale not in (None, "none"):
            self = replace(self, transform=Scaling.learn(self._split(values)[0], str(scale), named, weights))
        elif given.is_frame and len(columns.used) > 1 and named not in ("canberra", "precomputed"):
            self = replace(self, notes=notes + widest_column(values, columns.features()[1]))
        points = self.points(values, given, workers)
        if self.is_automatic and points is not values:  # a list of edges is not known once it is scaled
            check_meaning(values, named)
        return Learnt(self, values, points, marks)

    @property
    def metric(self) -> str:
        """The distance between points, which is never "auto"."""
        return self.transform.metric

    @property
    def is_automatic(self) -> bool:
        return not isinstance(self.transform, Scaling)

    def apply(self, X: Any) -> Matrix:
        """The points of any rows. Each depends on its own row alone."""
        given = Given.of(X, self.reading)
        return self.points(self.values(given), given)

    def queries(self, values: Matrix, given: Given) -> Matrix:
        """The checked points of ``values`` that may have gaps. A blank or skipped row becomes NaN."""
        is_skipping = (given.options.missing or self.missing) == "skip" and not sparse.issparse(values)
        if len(skipped := gaps.flagged_rows(values, gaps.is_gap) if is_skipping else np.empty(0, int)):
            values = gaps.filled(values, np.ones(values.shape[1]))
        values, marks = self.without_gaps(values, given)
        points = as_points(self.points(values, given), self.metric)
        if len(unlabelled := np.append(skipped, self.blank_rows(marks))):  # filling has made a copy
            points[unlabelled] = np.nan
        return points

    def blank_rows(self, marks: sparse.csr_matrix | None) -> np.ndarray:
        """Given the ``marks`` of the gaps, the rows with no value at all, such as a missing vector.

        They get no cluster, unless the user asked for a fill.
        """
        if marks is None or self.missing != AUTO or self.columns.categories:
            return np.empty(0, int)
        return np.flatnonzero(marks.getnnz(axis=1) == marks.shape[1])

    def silencing_blanks(self, weights: np.ndarray | None, marks: Any) -> np.ndarray | None:
        """The rows' weights, with 0 for the ``blank_rows``."""
        if len(blank := self.blank_rows(marks)):
            weights = np.ones(marks.shape[0], np.int64) if weights is None else weights.copy()
            weights[blank] = 0
        return weights

    def values(self, given: Given) -> Matrix:
        """The numbers of further rows, with their gaps filled, and the 0/1 columns of their categories."""
        return self.without_gaps(self.columns.values(given), given)[0]

    def points(self, values: Matrix, given: Given | None = None, workers: Workers | None = None) -> Matrix:
        """Where there is nothing to do, this is ``values`` itself. A file's empty rows are named by line."""
        if isinstance(self.transform, Scaling):
            points = values if self.transform.divisor is None else self.transform.apply(*self._split(values))
        else:
            points = self.transform.apply(*self._split(values), workers)
        if (
            given
            and given.is_file
            and not given.is_part  # the fit of shards names them all at once
            and len(rows := np.flatnonzero(undefined_rows(as_matrix(points), self.metric)))
        ):
            places = list_names(list(map(given.place, rows.tolist())), _NAMED_ROWS)
            warnings.warn(
                f"empty rows have no {self.metric} distance and get cluster -1: {places}", stacklevel=2
            )
        return points

    def learn_again(self, values: Matrix, weights: np.ndarray | None) -> "Preparation":
        """The preparation once rows were added. A scaling that the user named stays as it was."""
        return self._chosen_for(values, weights) if self.is_automatic else self

    def filling(self, given: Given, earlier: Matrix) -> "Preparation":
        """With a fill from the ``earlier`` values, if only the ``given`` rows ask for one."""
        if given.options.missing not in ("mean", "median") or given.options.missing == self.missing:
            return self
        asked = replace(self, missing=str(given.options.missing))
        return replace(asked, fill=asked._learn_fill(earlier))

    def warn_of_new_categories(self, given: Given) -> None:
        for name, new in self.columns.new_categories(given).items():
            message = f"column {quoted(name)} has new categories, which count as none: {list_names(new)}"
            warnings.warn(message, stacklevel=4)

    def warn_of_slicing(self, positions: tuple[int, ...]) -> None:
        """Name the user's columns behind these columns of the points, unless we have weighed them."""
        if not positions or (self.is_automatic and self.transform.summary):
            return
        varying = self._varying()
        warnings.warn(
            "columns of few values, unrelated to the others, cut the clusters apart: "
            f"{list_names(list(dict.fromkeys(varying[at] for at in positions)))}; "
            "drop or shrink them, unless each value should have its own clusters",
            stacklevel=4,
        )

    def steps(self) -> list[str]:
        """A line for each thing that is done to the columns."""
        return [*self.columns.summary(self._idle()), *self.notes, *self.transform.summary]

    def __str__(self) -> str:
        idle = self._idle()
        used = [name for name in self.columns.used if name not in idle] if idle else self.columns.used
        listed = "" if self.columns.numbers is None else f": {list_names(used)}"
        heading = f"{len(used):,} column{'s' * (len(used) != 1)}{listed}"
        return "\n".join([heading, *self.steps(), f"distance: {self.metric}"])

    __repr__ = __str__

    def _idle(self) -> dict[str, str]:
        """The user's columns of which nothing varies."""
        if not self.constant:
            return {}
        varying = set(self._varying())
        return {name: "constant" for name in self.columns.features()[1] if name not in varying}

    def _varying(self) -> Sequence[str]:
        """The user's column behind each one that the transform takes."""
        sources = self.columns.features()[1]
        return np.delete(np.array(sources, object), self.constant).tolist() if self.constant else sources

    def _split(self, values: Matrix) -> tuple[Matrix, np.ndarray | None]:
        """The numbers and the 0/1 columns that the transform takes."""
        width = self.columns.width
        if values.shape[1] == width and not self.constant:
            return values, None
        varying = np.setdiff1d(np.arange(values.shape[1]), self.constant)
        numbers, flags = values[:, varying[varying < width]], values[:, varying[varying >= width]]
        numbers = numbers if sparse.issparse(numbers) else np.ascontiguousarray(numbers)
        flags = flags.toarray() if sparse.issparse(flags) else np.ascontiguousarray(flags)
        return numbers, flags if flags.shape[1] else None

    def _chosen_for(self, values: Matrix, weights: np.ndarray | None) -> "Preparation":
        constant: list[int] = []
        if self.columns.numbers is not None and not sparse.issparse(values):
            is_constant = values.min(axis=0) == values.max(axis=0)
            is_constant &= [source not in self.columns.vectors for source in self.columns.features()[1]]
            constant = [] if is_constant.all() else np.flatnonzero(is_constant).tolist()
        self = replace(self, constant=constant)
        return replace(self, transform=auto.choose(*self._split(values), weights, self._varying()))

    def _learn_fill(self, values: Matrix) -> np.ndarray | None:
        columns = self.columns
        if self.missing in ("error", "skip") or not columns.width:
            return None
        numbers = values[:, : columns.width] if columns.categories else values
        if self.missing == AUTO and sparse.issparse(values):
            return None
        if self.missing == AUTO and columns.are_embeddings:
            return np.zeros(columns.width)
        if self.missing == AUTO:
            fill = gaps.sample_medians(numbers)
            unknown = np.flatnonzero(gaps.is_gap(fill))
            fill[unknown] = np.nan_to_num(gaps.averages(numbers[:, unknown], "median")) if len(unknown) else 0
            return fill
        fill = gaps.averages(numbers, self.missing)
        for at in np.flatnonzero(np.isnan(fill))[:1]:
            name = quoted(columns.features()[0][at])
            raise ValueError(f"column {name} has no value to take the {self.missing} of; --drop it")
        return fill

    def without_gaps(
        self, values: Matrix, given: Given, workers: Workers | None = None
    ) -> tuple[Matrix, sparse.csr_matrix | None]:
        """The values with their gaps filled, and where those were. Any other gap is an error."""
        rule = given.options.missing or self.missing
        is_filled = self.fill is not None and rule not in ("error", "skip")
        if not is_filled and not given.is_file:
            if (given.is_frame or rule == AUTO) and self.metric != "precomputed":  # else the search checks
                check_values(values, "euclidean", given.names and self.columns.features()[0])
            return values, None
        if not is_filled and self.metric == "precomputed":  # a gap is no edge, or the other triangle
            return values, None
        is_scaled = given.options.scale == "minmax" or self.transform.summary
        if given.is_file and self.metric == "jensen_shannon" and not is_scaled:
            self._refuse(values, given, lambda cells: cells < 0, "which jensen_shannon does not allow")
        rows = (
            gaps.flagged_rows(values, gaps.is_gap, workers) if values.dtype.kind == "f" else np.empty(0, int)
        )
        if not len(rows):
            return values, None
        count = "" if given.is_part else f"and {len(rows):,} of {len(given):,} rows lack a value"
        if rule == AUTO or not is_filled:
            flag = np.isinf if is_filled else gaps.is_gap
            self._refuse(values, given, flag, f"{count or 'as may be others'}; {_remedy(given)}")
        assert self.fill is not None
        if rule == AUTO and self.donors is not None:
            filled = gaps.filled_from(self.donors, values, rows)
        else:
            filled = gaps.filled(values, np.pad(self.fill, (0, self.columns.indicators)))
        return filled, gaps.marks_of(values)[:, : self.columns.width]

    def note_of_gaps(self, rows: int, total: int) -> str:
        fill = f"the column's {self.missing.replace(AUTO, 'median')}"
        fill = "the values of similar rows" if self.donors is not None else fill
        if self.missing == AUTO and self.columns.are_embeddings:
            return f"{rows:,} of {total:,} rows have gaps; those without a vector get no cluster"
        return f"the gaps in {rows:,} of {total:,} rows were filled with {fill}"

    def _refuse(self, values: Matrix, given: Given, flag: gaps.Flag, ending: str) -> None:
        for row in gaps.flagged_rows(values, flag)[:1]:
            at, value = gaps.first_flagged(values, row, flag)
            what = (
                "missing" if np.isnan(value) else "infinite" if np.isinf(value) else f"negative ({value:g})"
            )
            if given.names is None:
                raise ValueError(f"X contains infinity at row {row}, column {at}: fill it in or drop the row")
            raise ValueError(f"{given.cell(row, self.columns.features()[1][at])} is {what}, {ending}")


def _remedy(given: Given) -> str:
    return given.advice("give --missing skip, mean or median", "fill it in or drop the row")
