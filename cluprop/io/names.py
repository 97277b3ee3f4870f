"""Names of columns and arrays: finding those that a user means, and showing them in messages."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

ColumnSpec = str | int


class NumberedNames(Sequence[str]):
    """column1, column2 and so on, without storing millions of them."""

    def __init__(self, positions: Sequence[int]) -> None:
        self.positions = positions

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, at):  # type: ignore[no-untyped-def]
        found = self.positions[at]
        return NumberedNames(found) if isinstance(at, slice) else f"column{found + 1}"


def find_columns(specs: Sequence[ColumnSpec], names: Sequence[str], option: str) -> list[int]:
    """Positions for names, numbers from 1 (-1 is the last), ranges like 3-7, and lists of those."""
    return list(dict.fromkeys(at for spec in specs for at in _find(str(spec), names, option)))


def find_column(spec: ColumnSpec, names: Sequence[str], option: str) -> int:
    found = find_columns([spec], names, option)
    if len(found) != 1:
        raise ValueError(f"{option} takes one column, but {quoted(spec)} names {len(found)}")
    return found[0]


def _find(spec: str, names: Sequence[str], option: str) -> list[int]:
    if isinstance(names, NumberedNames):
        spec = re.sub("(?i)column", "", spec)
    elif found := _by_name(spec, names):
        if len(found) > 1:
            numbers = " and ".join(str(at + 1) for at in found)
            raise ValueError(f"{option}: {quoted(spec)} is the name of columns {numbers}; give its number")
        return found
    if "," in spec:
        return [at for part in spec.split(",") if part.strip() for at in _find(part.strip(), names, option)]
    if match := re.fullmatch(r"(-?\d+)(?:-(\d+))?", spec.strip()):
        first = int(match[1]) + (len(names) + 1 if match[1].startswith("-") else 0)
        last = int(match[2] or first)
        if not 1 <= first <= last <= len(names):
            raise ValueError(f"{option}: there is no column {spec}; they are numbered 1 to {len(names):,}")
        return list(range(first - 1, last))
    close = difflib.get_close_matches(spec, names[:1000], n=1)
    hint = f"did you mean {quoted(close[0])}?" if close else f"the columns are {list_names(names)}"
    raise ValueError(f"{option}: there is no column {quoted(spec)}; {hint}")


def _by_name(spec: str, names: Sequence[str]) -> list[int]:
    exact = [at for at, name in enumerate(names) if name == spec]
    wanted = folded(spec)
    return exact or [at for at, name in enumerate(names) if folded(name) == wanted]


def folded(name: str) -> str:
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


def list_names(names: Sequence[str], most: int = 12) -> str:
    """The first few names for a message, safe to print on a terminal."""
    shown = ", ".join(
        name if name.isprintable() and len(name) <= 60 else quoted(name) for name in names[:most]
    )
    return shown + (f" and {len(names) - most:,} more" if len(names) > most else "")


def quoted(cell: Any) -> str:
    """A cell for a message: in quotes, on one line, and short."""
    text = "" if cell is None else str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def find_array(wanted: str, names: Iterable[str]) -> str | None:
    """The one name that is ``wanted``, or else is so in another letter case, or else without its group."""
    wanted, names = wanted.strip("/"), list(names)
    for form in (str, str.casefold, lambda name: name.casefold().rpartition("/")[2]):
        found = [name for name in names if form(name) in (wanted, form(wanted))]
        depth = min((name.count("/") for name in found), default=0)
        if len(found := [name for name in found if name.count("/") == depth]) == 1:
            return found[0]
    return None


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a second ``x`` as ``x.1`` and a third as ``x.2``, as pandas has them."""
    names = list(names)
    taken = set(names)
    numbers: dict[str, Iterable[int]] = {}
    for at, name in enumerate(names):
        if name in numbers:
            names[at] = next(new for number in numbers[name] if (new := f"{name}.{number}") not in taken)
        else:
            numbers[name] = count(1)
    return names


def free_names(taken: Iterable[str], wanted: Sequence[str]) -> list[str]:
    """Names for new columns that clash with none of ``taken``, in any letter case.

    The first of ``wanted`` is the stem of the others, and all are numbered together: if either ``group`` or
    ``group_size`` is taken, they become ``group_2`` and ``group_2_size``.
    """
    used, stem = {name.casefold() for name in taken}, wanted[0]
    names, numbers = list(wanted), count(2)
    while not used.isdisjoint(map(str.casefold, names)):
        number = next(numbers)
        names = [f"{stem}_{number}{name.removeprefix(stem)}" for name in wanted]
    return names
