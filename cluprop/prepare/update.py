"""Preparing the rows that are added to a model, and all its rows anew when they are fitted again."""

from dataclasses import replace

import numpy as np

from cluprop.membership.model import Model
from cluprop.neighbors.recoding import Matrix
from cluprop.prepare.checks import as_points
from cluprop.prepare.gaps import choose_donors
from cluprop.prepare.given import Given
from cluprop.prepare.originals import Originals, stacked
from cluprop.prepare.preparation import Preparation


class Update:
    """One call of ``partial_fit``. It changes nothing that it is given.

    Attributes
    ----------
    batch : matrix
        The new rows, prepared as the earlier ones were.
    weights : array of shape (new rows,) or None
        Their sample weights.
    is_wider : bool
        Whether they bring what that preparation cannot show: a new category, or a second value in a
        constant column. All rows must then be prepared and fitted again.
    """

    def __init__(
        self,
        preparation: Preparation,
        originals: Originals,
        given: Given,
        model: Model,
        weights: np.ndarray | None,
    ) -> None:
        originals.check_unchanged(model.fit.points, wholly=True)
        self._originals, self._given = originals, given
        self._earlier = originals.values_beside(model.fit.points)
        values = preparation.columns.values(given)
        if preparation.donors is not None and preparation.fill is not None:  # the rows may be of a new kind
            preparation = replace(preparation, donors=choose_donors(preparation.fill, self._earlier, values))
        reader = preparation.filling(given, self._earlier)
        self._values, self._gaps = reader.without_gaps(values, given)
        self.batch = as_points(preparation.points(self._values, given), preparation.metric)
        self.weights = reader.silencing_blanks(weights, self._gaps)
        self._is_identity = originals.values is None

        constant = preparation.constant
        self.is_wider = False
        if constant:
            first_row = self._earlier[:1, constant]
            self.is_wider = bool(np.any(stacked(first_row, self._values[:, constant]) != first_row))
        columns, self._earlier = preparation.columns.widened(given, self._earlier)
        if columns is not preparation.columns:
            self._values, self.is_wider = replace(reader, columns=columns).values(given), True
        self._preparation = replace(preparation, columns=columns)

    def prepare_again(self, weights: np.ndarray | None) -> tuple[Matrix, str] | None:
        """All rows under a preparation that is learnt from them all, and its metric. None if it stays."""
        if not (self.is_wider or self._preparation.is_automatic):
            return None
        values = stacked(self._earlier, self._values)
        self._preparation = self._preparation.learn_again(values, weights)
        points = self._preparation.points(values)
        self._is_identity = points is values
        return as_points(points, self._preparation.metric), self._preparation.metric

    def outcome(self) -> tuple[Preparation, Originals]:
        """What the estimator keeps once the rows are added."""
        values = None if self._is_identity else stacked(self._earlier, self._values)
        columns, rows = self._preparation.columns, self._earlier.shape[0] + len(self._given)
        return self._preparation, self._originals.extended(values, self._gaps, self._given, columns, rows)
