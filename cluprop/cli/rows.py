"""A model's rows as their owner knows them: by their texts or names, and in the file's units."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cluprop.prepare.dataset import Dataset
from cluprop.report.telling import Telling, telling_columns, telling_words


@dataclass(frozen=True)
class Rows:
    """If the rows of ``dataset`` are all of the model's, they can be named by their lines."""

    model: Any  # the fitted estimator
    dataset: Dataset | None = None

    @property
    def are_texts(self) -> bool:
        return bool(self.model._originals.texts)

    @property
    def metric(self) -> str:
        return self.model.preparation_.metric

    @property
    def have_columns(self) -> bool:
        """Whether single columns mean something, as those of embeddings and of distances do not."""
        return not self.model.preparation_.columns.are_embeddings and self.metric != "precomputed"

    @property
    def values(self) -> Any:
        return self.model._originals.values_beside(self.points)

    @property
    def points(self) -> Any:
        return self.model._model.fit.points

    @cached_property
    def features(self) -> Any:
        return self.model.preparation_.columns.features()

    @property
    def captions(self) -> list[str] | None:
        """Each row's text or name, if any row has one."""
        return self.model._originals.texts or self.model._originals.ids

    def caption(self, row: int) -> str:
        if self.captions and self.captions[row]:
            return self.captions[row]
        if self.dataset and len(self.dataset.given) == len(self.model.labels_) == len(self.model.all_labels_):
            return self.dataset.given.place(row)
        return f"row {row + 1} of the model"

    def telling(self, labels: np.ndarray, clusters: Any) -> list[Telling]:
        if self.are_texts:
            return telling_words(self.captions or [], labels, clusters)
        if self.have_columns:
            return telling_columns(self.values, labels, clusters, *self.features)
        return [Telling("", "")] * len(clusters)


def shortened(text: str, characters: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= characters else text[: characters - 3] + "..."
