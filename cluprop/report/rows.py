"""The clustered rows as their owner knows them: by their texts and ids, and in their own units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Column(NamedTuple):
    """One column of a matrix of values."""

    name: str  # age, colour=red, place[0]
    source: str  # the user's column that it comes from: age, colour, place

    @property
    def category(self) -> str | None:
        """The category that this 0/1 column stands for, if it does."""
        return self.name[len(self.source) + 1 :] if self.name.startswith(f"{self.source}=") else None

    @property
    def title(self) -> str:
        """The heading under which its values are shown. The categories of one column share it."""
        return self.name if self.category is None else self.source


@dataclass(frozen=True)
class Rows:
    """All that a report knows of the rows. A column that is not in here cannot reach it.

    Attributes
    ----------
    points : array or CSR matrix
        The prepared rows, between which ``metric`` measures.
    values : array, CSR matrix or None
        The rows in the user's units. None where one column means nothing, as for embeddings and distances.
    names, sources : sequences of str, or None
        Those of each ``Column`` of the values. None stands for x0, x1 and so on.
    gaps : boolean CSR matrix or None
        Which cells were filled in, among the first columns of the values.
    texts, ids : sequences of str, or None
        The text that each row stands for, and what the user calls it.
    place : function
        What to call the row at a position, if it has no id.
    """

    points: Any
    metric: str
    values: Any = None
    names: Sequence[str] | None = None
    sources: Sequence[str] | None = None
    gaps: Any = None
    texts: Sequence[str] | None = None
    ids: Sequence[str] | None = None
    place: Callable[[int], str] = "row {}".format

    def column(self, at: int) -> Column:
        name = f"x{at}" if self.names is None else self.names[at]
        return Column(name, name if self.sources is None else self.sources[at])

    def id(self, row: int) -> str:
        return (self.ids[row] if self.ids else "") or self.place(row)

    def caption(self, row: int) -> str:
        return (self.texts[row] if self.texts else "") or self.id(row)


def shortened(text: str, characters: int) -> str:
    """The text on one line of at most this length."""
    text = " ".join(text.split())
    return text if len(text) <= characters else text[: characters - 3] + "..."
