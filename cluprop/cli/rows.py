"""A model's rows as their owner knows them: by their texts or names, and in the file's units."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from cluprop.files import Dataset, unscale
from cluprop.report.telling import Telling, telling_columns, telling_words


@dataclass(frozen=True)
class Rows:
    """The rows of ``dataset`` came last. Those before them are known from the model's file alone."""

    dataset: Dataset
    model: Any  # the fitted estimator
    earlier_captions: list[str] | None = None

    @property
    def are_texts(self) -> bool:
        return bool(self.dataset.texts)

    @property
    def have_columns(self) -> bool:
        """Whether single columns mean something, as those of embeddings and of distances do not."""
        names, sources = self.dataset.names, self.dataset.sources
        is_vector = len(names) > 1 and sources[0] == sources[-1] and "[" in names[0]
        return not is_vector and self.model.metric != "precomputed"

    @cached_property
    def values(self) -> Any:
        return unscale(self.dataset.recipe, self.points) if self._earlier else self.dataset.unscaled

    @property
    def points(self) -> Any:
        return self.model._model.fit.points

    @cached_property
    def captions(self) -> list[str] | None:
        """Each row's text or name, if any row has one."""
        dataset = self.dataset
        latest = list(compress(dataset.texts, dataset.kept)) if dataset.texts else dataset.row_names()
        if not latest and not self.earlier_captions:
            return None
        return (self.earlier_captions or [""] * self._earlier) + (latest or [""] * len(self._places))

    def caption(self, row: int) -> str:
        if self.captions and self.captions[row]:
            return self.captions[row]
        if self._earlier:
            return f"row {row + 1} of the model"
        place = int(self._places[row])
        return self.dataset.table.place(place) if self.dataset.table else f"row {place + 1}"

    def telling(self, labels: np.ndarray, clusters: Any) -> list[Telling]:
        if self.are_texts:
            return telling_words(self.captions or [], labels, clusters)
        if self.have_columns:
            return telling_columns(self.values, labels, clusters, self.dataset.names, self.dataset.sources)
        return [Telling("", "")] * len(clusters)

    @property
    def _earlier(self) -> int:
        return len(self.model.all_labels_) - len(self.model.labels_)

    @cached_property
    def _places(self) -> np.ndarray:
        return np.flatnonzero(self.dataset.kept)


def shortened(text: str, characters: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= characters else text[: characters - 3] + "..."
