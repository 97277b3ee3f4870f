"""Which columns a model takes, and how they become one matrix in the user's own units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, repeat
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.io.names import NumberedNames, folded, list_names, quoted
from cluprop.neighbors.recoding import Matrix, as_array
from cluprop.prepare import cells, roles
from cluprop.prepare.checks import as_matrix
from cluprop.prepare.embedding import TextModel
from cluprop.prepare.gaps import flagged_rows, is_gap
from cluprop.prepare.given import Given
from cluprop.prepare.identifiers import IDENTIFIER
from cluprop.prepare.vectors import LONGEST_POINT, read_vectors
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory

MISSING = "(missing)"  # the category of gaps, where they have one

_SAMPLE = 1000  # rows


@dataclass(frozen=True)
class Columns:
    """The columns that are clustered. Their numbers come first, and then a 0/1 column for each category.

    Attributes
    ----------
    offered : list of str or None
        The names of all columns that the fit was given. None for a matrix without names, taken whole.
    numbers : list of str or None
        The columns of numbers, of vectors and of embedded text. None as above.
    width : int
        How many numbers those give for each row.
    vectors : dict
        How many numbers each column of vectors or of embedded text gives.
    categories : dict
        The names of each column's categories.
    text_model : TextModel or None
        Embeds the one column in ``numbers``, if that holds text.
    left_out : dict
        Why each of the other columns is not clustered.
    texts, ids : str or None
        The columns that hold what embeddings stand for, and what the user calls each row.
    entries : list of int or None
        Only these positions among the numbers count. Format 1 could hold a part of a vector.
    """

    offered: list[str] | None = None
    numbers: list[str] | None = None
    width: int = 0
    vectors: dict[str, int] = field(default_factory=dict)
    categories: dict[str, list[str]] = field(default_factory=dict)
    text_model: TextModel | None = None
    left_out: dict[str, str] = field(default_factory=dict)
    texts: str | None = None
    ids: str | None = None
    entries: list[int] | None = None

    @classmethod
    def learn(cls, given: Given, metric: str, workers: Workers | None = None) -> "Columns":
        """Choose the columns. Texts are not embedded yet, so their ``width`` is still to be set."""
        count = given.data.shape[1]
        if roles.is_plain_matrix(given, metric):
            named = None if given.is_nameless and not given.options.drop else list(given.names or ())
            return cls(named, named, count, ids=_id_column(given, {}))
        names = list(given.names or (f"x{at}" for at in range(count)))
        found = roles.find_roles(given, names, metric, workers)
        left_out = {name: role for name, role in found.items() if role not in roles.CLUSTERED}
        if len(left_out) == count:
            remedy = given.advice(
                "give --text-column, --categorical or --columns",
                "to cluster a column of texts, pass it alone",
            )
            raise ValueError(f"no column of numbers to cluster, only {_with_reasons(left_out)}; {remedy}")
        numbers = [name for name in names if name not in left_out and found[name] != cells.CATEGORIES]
        if given.is_nameless and len(numbers) == count and not given.options.drop:
            return cls(width=count, ids=_id_column(given, {}))
        vectors = {name: _length(given, name) for name in numbers if found[name] in roles.VECTORS}
        columns = cls(
            names, numbers, sum(vectors.get(name, 1) for name in numbers), vectors, left_out=left_out
        )
        for at, name in enumerate(names):
            if found[name] == cells.CATEGORIES:
                columns.categories[name] = _categories(given, at, name, names_gaps=metric != "auto")
        if roles.EMBEDDED in found.values():
            columns = replace(columns, text_model=_text_model(given, numbers[0]), texts=numbers[0])
        elif given.is_file and numbers and len(vectors) == len(numbers):
            columns = replace(columns, texts=_longest_texts(given, left_out))
        return replace(columns, ids=_id_column(given, left_out))

    @property
    def used(self) -> Sequence[str]:
        """The user's columns that are clustered."""
        return NumberedNames(range(self.width)) if self.numbers is None else [*self.numbers, *self.categories]

    @property
    def indicators(self) -> int:
        """How many 0/1 columns follow the numbers."""
        return sum(map(len, self.categories.values()))

    @property
    def are_embeddings(self) -> bool:
        """Whether the numbers are long vectors, whose single entries mean nothing to a user."""
        lengths = [self.vectors.get(name, 1) for name in self.numbers or ()]
        return bool(self.text_model) or min(lengths, default=0) > LONGEST_POINT

    def features(self) -> tuple[Sequence[str], Sequence[str]]:
        """The matrix's column names (age, colour=red, place[0]), and the user's column behind each."""
        if self.numbers is None:
            return self.used, self.used
        pairs = []
        for name in self.numbers:
            length = self.vectors.get(name)
            pairs += [(f"{name}[{at}]", name) for at in range(length)] if length else [(name, name)]
        pairs = pairs if self.entries is None else [pairs[at] for at in self.entries]
        pairs += [(f"{name}={kind}", name) for name, kinds in self.categories.items() for kind in kinds]
        return [pair[0] for pair in pairs], [pair[1] for pair in pairs]

    def summary(self, idle: dict[str, str]) -> list[str]:
        """Lines for a user. ``idle`` names further columns that do not count, each with the reason."""
        lines = [f"left out: {_with_reasons(self.left_out | idle)}"] if self.left_out or idle else []
        if counts := [
            f"{name} ({len(kinds)})" for name, kinds in self.categories.items() if name not in idle
        ]:
            lines.append(f"categories became one 0/1 column each: {list_names(counts)}")
        if self.text_model:
            lines.append(f"each text was embedded as {self.width} numbers by {self.text_model}")
        return lines

    def values(self, given: Given) -> Matrix:
        """The numbers and the 0/1 columns side by side. A gap among the numbers is NaN."""
        positions = self._positions(given)
        if positions is None:
            return as_matrix(given.data)
        count = len(positions) - len(self.categories)
        numbers = self._numbers(given, positions[:count])
        if not self.categories:
            return numbers
        require_memory(16 * len(given) * self.indicators, f"{self.indicators:,} columns of categories")
        flags = []
        for at, kinds in zip(positions[count:], self.categories.values(), strict=True):
            codes, names = cells.category_codes(given.column(at))
            known = cells.find_categories([*names, MISSING], kinds)
            flags.append(known[codes, None] == np.arange(len(kinds)))
        return beside(numbers, np.hstack(flags))

    def complete_rows(self, given: Given) -> np.ndarray:
        """A mask of the rows without a gap. Texts are not embedded for this."""
        if self.text_model and given.is_frame:
            return np.array(list(map(bool, self.captions(given)[0] or ())))
        return ~np.isin(np.arange(len(given)), flagged_rows(self.values(given), is_gap))

    def widened(self, given: Given, values: Matrix) -> tuple["Columns", Matrix]:
        """The columns with the new categories of these rows, and earlier ``values`` with zeros for those."""
        if not (new := self.new_categories(given)):
            return self, values
        wider = replace(
            self, categories={name: kinds + new.get(name, []) for name, kinds in self.categories.items()}
        )
        require_memory(16 * values.shape[0] * wider.indicators, f"{wider.indicators:,} columns of categories")
        flags = values[:, self.width :]
        ends = np.cumsum([len(kinds) for kinds in self.categories.values()])
        places = np.repeat(ends, [len(new.get(name, ())) for name in self.categories])
        flags = np.insert(as_array(flags), places, 0, axis=1)
        return wider, beside(values[:, : self.width], flags)

    def new_categories(self, given: Given) -> dict[str, list[str]]:
        """The categories of these rows that are not among the model's."""
        positions = self._positions(given) if self.categories else None
        found = {}
        for name, at in zip(self.categories, (positions or [])[-len(self.categories) :], strict=False):
            kinds = cells.without_respellings(cells.category_codes(given.column(at))[1])
            if new := list(compress(kinds, cells.find_categories(kinds, self.categories[name]) < 0)):
                found[name] = new
        return found

    def captions(self, given: Given) -> tuple[list[str] | None, list[str] | None]:
        """The rows' texts and their ids, from no other columns than those of the first fit."""
        if given.is_frame and self.text_model:
            texts = given.column((self._positions(given) or [0])[0])
        else:
            texts = given.data.get(self.texts) if given.is_frame else None
        ids = given.data.get(self.ids) if given.is_frame else None
        if ids is None and given.row_names is not None:
            ids = given.row_names.get(self.ids)
        return (
            None if texts is None else cells.texts_of(texts),
            None if ids is None else cells.texts_of(ids),
        )

    def _positions(self, given: Given) -> list[int] | None:
        """Where ``used`` stand among the given columns. None for a matrix that is ``values`` already."""
        count, names = given.data.shape[1], given.names
        if not given.is_frame and (self.numbers is None or given.is_nameless):
            if count == self.width + self.indicators:
                return None
            names = self.offered if count == len(self.offered or ()) else names
            if names is None or self.numbers is None:
                raise self._wrong_width(given, count)
        assert names is not None
        if self.numbers is None:  # the numbers of a table, for a model that knows no names
            found = names if count == self.width else Columns.learn(given, "euclidean").used
            return list(given.data.columns.get_indexer(found))
        if count == 1 and len(self.used) == 1 and self.vectors:
            return [0]
        key: Any = str if set(self.used) <= set(names) else folded
        places = {key(name): at for at, name in enumerate(names)}
        if lacking := [name for name in self.used if key(name) not in places]:
            raise ValueError(
                f"{given.advice('the file', 'X')} lacks the model's column {list_names(lacking)}"
            )
        return [places[key(name)] for name in self.used]

    def _numbers(self, given: Given, positions: list[int]) -> Matrix:
        if not given.is_frame:
            if positions == list(range(given.data.shape[1])):
                return as_matrix(given.data)
            require_memory(
                given.data.size * given.data.dtype.itemsize, "choosing columns, which copies them,"
            )
            return as_matrix(given.data[:, positions]) if positions else np.empty((len(given), 0))
        if self.text_model:
            return self.text_model.embed(cells.texts_of(given.column(positions[0])))
        if not positions:
            return np.empty((len(given), 0))
        frame = given.data if positions == list(range(given.data.shape[1])) else given.data.iloc[:, positions]
        for name in given.faults.keys() & set(frame):
            raise ValueError(given.faults[name])
        if not self.vectors and all(
            isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in frame.dtypes
        ):
            numbers = frame.to_numpy()
        else:
            lengths = [self.vectors.get(name, 1) for name in self.numbers] if self.numbers else repeat(None)
            parts = [
                _column_numbers(given, name, column, length)
                for (name, column), length in zip(frame.items(), lengths, strict=False)
            ]
            numbers = parts[0] if len(parts) == 1 else np.hstack(parts)
        numbers = numbers if self.entries is None else numbers[:, self.entries]
        if numbers.shape[1] != self.width:
            raise self._wrong_width(given, numbers.shape[1])
        return as_matrix(numbers)

    def _wrong_width(self, given: Given, count: int) -> ValueError:
        expected = self.width if self.vectors or self.offered is None else len(self.offered)
        return ValueError(
            given.advice(
                f"the file gives {count:,} numbers for each row, and the model has {expected:,}",
                f"X has {count} features, but CluProp is expecting {expected} features as input",
            )
        )


def vectors_in(X: Any) -> Matrix | None:
    """The rows of a table or column that has vectors in its cells, or else None."""
    given = Given.of(X)
    if not given.is_frame or not set(roles.find_roles(given, list(given.data), "euclidean").values()) & set(
        roles.VECTORS
    ):
        return None
    return Columns.learn(given, "euclidean").values(given)


def beside(numbers: Matrix, indicators: np.ndarray | None) -> Matrix:
    if indicators is None:
        return numbers
    if sparse.issparse(numbers):
        return sparse.hstack([numbers, sparse.csr_matrix(indicators)], format="csr")
    return np.hstack([numbers, indicators], dtype=np.result_type(numbers, np.float32))


def _with_reasons(left_out: dict[str, str]) -> str:
    return list_names([f"{name} ({reason})" for name, reason in left_out.items()])


def _length(given: Given, name: str) -> int:
    sample = roles.first_vectors(given, name, given.data[name])
    return 1 if sample is None else sample.shape[1]


def _column_numbers(given: Given, name: str, column: pd.Series, length: int | None) -> np.ndarray:
    """An array of shape (rows, 1), or wider for vectors. A word among numbers is an error."""
    if column.dtype.kind in "OU":
        vectors = read_vectors(name, column.tolist(), given.place)
        if vectors is not None and length not in (None, vectors.shape[1]):
            raise ValueError(f"column {quoted(name)} has {vectors.shape[1]} entries, and the model {length}")
        if vectors is not None:
            return vectors
    numbers, words = cells.numbers_of(column)
    if (length or 1) > 1 and not len(words) and np.isnan(numbers).all():
        return np.full((len(column), length or 1), np.nan, np.float32)
    if len(words):
        remedy = given.advice(
            "give --na-values if it means 'missing', --categorical or --text-column, or --drop the column",
            "make it NaN if it means 'missing', make the column categorical, or drop it",
        )
        raise ValueError(f"{cells.not_a_number(column, words, given.cell(words[0], name))}; {remedy}")
    return numbers[:, None]


def _categories(given: Given, at: int, name: str, names_gaps: bool) -> list[str]:
    codes, kinds = cells.category_codes(given.column(at))
    if not cells.can_be_categories(len(kinds), len(codes)):
        raise ValueError(
            f"column {quoted(name)} has {len(kinds):,} different values in {len(codes):,} rows, too many "
            "for categories; --drop it, or for sentences give --text-column"
        )
    return cells.without_respellings(kinds) + [MISSING] * bool(names_gaps and (codes < 0).any())


def _text_model(given: Given, name: str) -> TextModel:
    options = given.options
    if not given.is_frame or cells.kind_of(given.data[name]) in (cells.NUMBERS, cells.EMPTY):
        raise ValueError(f"--text-column: column {quoted(name)} holds no text")
    texts = cells.texts_of(given.data[name])
    return TextModel.choose(texts, options.text_model, options.text_revision, options.text_prompt)


def _longest_texts(given: Given, left_out: dict[str, str]) -> str | None:
    """The column with the most text, if that is phrases and not mere names or codes."""
    samples = {
        name: [cell for cell in given.data[name].iloc[:_SAMPLE] if isinstance(cell, str)]
        for name, reason in left_out.items()
        if reason == cells.TEXT
    }
    longest = max(samples, key=lambda name: sum(map(len, samples[name])), default=None)
    return (
        longest if longest and any(re.search(r"\s|[^\x00-\x7f]", text) for text in samples[longest]) else None
    )


def _id_column(given: Given, left_out: dict[str, str]) -> str | None:
    """The table's index, first column or first identifier, if that is left out and tells the rows apart.

    In Python only an index counts, so that a model never holds a column that was not meant for it.
    """
    candidates = [] if given.row_names is None else list(given.row_names.items())[:1]
    for name, reason in left_out.items() if given.is_frame and given.is_file else ():
        if reason in ("index", IDENTIFIER) or name == given.data.columns[0]:
            candidates.append((name, given.data[name]))
    return next((name for name, ids in candidates if cells.are_distinct(ids)), None)
