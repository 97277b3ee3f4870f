"""A column whose cells are vectors, however they are wrapped: as lists, arrays or tensors, or printed."""

import base64
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from cluprop.io.cells import MISSING_WORDS
from cluprop.runtime import spans
from cluprop.runtime.memory import require_memory

LONGEST_POINT = 3  # a longer list of numbers is an embedding, not a place
_SAMPLE, _BLOCK = 20, 1000  # cells
# Such as [[1, 2]], {1,2}, {'values': [1, 2]} and tensor([1., 2.], device='cuda:0').
_PRINTED = re.compile(
    r"""(?:[\w.]*\(|[\[{\s]|["']\w+["']:){0,20}[\[{]([^\[\]{}]*)[\]}][\])}\s]*(?:,\s*\w+=.*\))?""", re.DOTALL
)
_BETWEEN_NUMBERS = str.maketrans(dict.fromkeys(",;|'\"()", " "))
_NOT_DIGITS = re.compile(r"np\.\w+|^c(?=\()")  # of NumPy's np.float32(0.5) and R's c(0.5, 2)
_FRACTION = r"-?\d+\.\d*(?:[eE][-+]?\d+)?"
_FRACTIONS = re.compile(
    rf"(?<!\d){_FRACTION}(?:([,;|])\s*{_FRACTION}(?:\1\s*{_FRACTION}){{2}}|(?:\s+{_FRACTION}){{3}})"
)


class UnreadVectors(ValueError):
    """``is_embedding`` is false for short lists and lists of whole numbers, which may be mere tags."""

    def __init__(self, name: str, cause: str, is_embedding: bool) -> None:
        super().__init__(f"the vectors in column {name!r} cannot be read: {cause}")
        self.is_embedding = is_embedding


def read_vectors(
    name: str,
    cells: Sequence[Any],
    place: Callable[[int], str] = "row {}".format,
) -> np.ndarray | None:
    """A row for each cell, and NaN for a missing one. None if the cells are no vectors.

    ``place`` names a cell's row.
    """

    def is_present(cell: Any) -> bool:
        if isinstance(cell, str):
            return cell.strip().lower() not in MISSING_WORDS and cell.strip() not in ("[]", "{}")
        if isinstance(cell, list | np.ndarray):
            return len(cell) > 0
        return str(cell) not in ("None", "nan", "<NA>")

    sample = list(islice(filter(is_present, cells), _SAMPLE))
    found = [vector for vector in map(_vector, sample) if vector is not None]
    is_embedding = 2 * sum(map(_looks_like_an_embedding, sample)) > len(sample)
    if 2 * len(found) <= len(sample):
        if is_embedding:
            cell = next(cell for cell in sample if _vector(cell) is None)
            raise UnreadVectors(name, _fault(cell), is_embedding)
        return None
    usual = sorted(found, key=len)[len(found) // 2]
    dtype = np.float32 if usual.dtype in (np.float16, np.float32) else np.float64
    require_memory(len(cells) * len(usual) * np.dtype(dtype).itemsize, f"reading the vectors in {name!r}")
    if all(type(cell) is np.ndarray and cell.shape == usual.shape and cell.dtype == dtype for cell in cells):
        return _stacked_arrays(cells)
    values = np.full((len(cells), len(usual)), np.nan, dtype)
    for row, cell in enumerate(cells):
        vector = _vector(cell)
        if vector is not None and len(vector) == len(usual):
            values[row] = vector
        elif is_present(cell):
            sizes = sorted([len(usual), 0 if vector is None else len(vector)])
            cause = _fault(cell) if vector is None else f"they have {sizes[0]} to {sizes[1]} entries"
            raise UnreadVectors(name, f"{cause} ({place(row)})", is_embedding)
    return values


def _stacked_arrays(cells: Sequence[np.ndarray]) -> np.ndarray:
    """Arrays of one shape and type, as rows. If they are those of one array, as from Parquet, it is that."""
    first, whole = cells[0], cells[0].base
    if isinstance(whole, np.ndarray) and whole.dtype == first.dtype and whole.size == len(cells) * first.size:
        rows = whole.reshape(len(cells), -1)
        if all(
            np.array_equal(cells[start:stop], rows[start:stop]) for start, stop in spans(len(rows), _BLOCK)
        ):
            return rows
    return np.array(cells)


def _vector(cell: Any) -> np.ndarray | None:
    numbers = _numbers(cell)
    return numbers.ravel() if numbers is not None and 0 < numbers.size == max(numbers.shape) else None


def _numbers(cell: Any) -> np.ndarray | None:
    """The array that a cell holds, of one axis or more."""
    if isinstance(cell, str):
        if match := _PRINTED.fullmatch(text := cell.strip()):
            text = match[1]
        elif not _FRACTIONS.search(text):  # without brackets, it may be a date or a phone number
            return None
        cell = _NOT_DIGITS.sub("", text).translate(_BETWEEN_NUMBERS).replace("null", "nan").split()
    elif isinstance(cell, dict):  # such as a record of an API's answer
        inner = [value for value in cell.values() if isinstance(value, list | np.ndarray) and len(value)]
        return _numbers(inner[0]) if len(inner) == 1 else None
    elif isinstance(cell, list | tuple) and len(cell) == 1 and (only := _numbers(cell[0])) is not None:
        return only
    elif hasattr(cell, "detach"):
        cell = cell.detach().cpu().float()
    elif hasattr(cell, "toarray"):
        cell = cell.toarray()
    with suppress(ValueError, TypeError, OverflowError):
        array = np.array(cell, np.float64) if isinstance(cell, list | tuple) else np.asarray(cell)
        if array.ndim and array.dtype.hasobject:
            return _numbers(array.tolist())
        if array.ndim and array.dtype.kind in "biuf":
            return array
    return None


def _looks_like_an_embedding(cell: Any) -> bool:
    """It is mostly digits, with four fractions in a row, or it is packed floats."""
    numbers = _numbers(cell)
    if numbers is not None:
        return numbers.shape[-1] > LONGEST_POINT and bool(
            np.any(np.isfinite(numbers) & (numbers != numbers.round()))
        )
    text = str(cell)
    runs = _FRACTIONS.search(text.replace("..., ", "").replace("... ", ""))
    return bool(runs and sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))) or _is_packed(cell)


def _is_packed(cell: Any) -> bool:
    """The bytes of floats, bare or in base64. Those of a hash would be of every magnitude."""
    for dtype in ("<f4", "<f8"):
        with suppress(ValueError, TypeError):
            packed = base64.b64decode(cell, validate=True) if isinstance(cell, str) else cell
            values = np.frombuffer(packed, dtype)
            values = values[values != 0]
            if (
                len(values) >= 8
                and np.signbit(values).any()
                and np.all((abs(values) > 1e-9) & (abs(values) < 1e4))
            ):
                return True
    return False


def _fault(cell: Any) -> str:
    text = str(cell)
    if (numbers := _numbers(cell)) is not None:
        return f"a cell holds an array of shape {numbers.shape}; pool it to one vector"
    if "..." in text or text.count("[") > text.count("]"):
        return "they were cut short when they were saved as text"
    if _is_packed(cell):
        return "they are packed as bytes or base64; save them as lists of numbers"
    return f"{text[:40]!r} is no list of numbers"
