"""The reading options. Each field is a flag of the command and a key of a data set's YAML file."""

import codecs
import re
import sys
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

BLANK = " "
WHOLE_LINE = "\n"
NO_QUOTE = "none"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "blank": BLANK, "space": BLANK, "none": WHOLE_LINE}


def option(default: Any, metavar: str | None, help: str, **argparse_options: Any) -> Any:
    """A field of a dataclass, with what the command's help says of it."""
    return field(default=default, metadata={"metavar": metavar, "help": help, **argparse_options})


def is_catalog_name(source: str | Path) -> bool:
    """Whether this names a public data set, as ``sklearn:iris`` and ``openml:61`` do, and not a file."""
    return str(source).startswith(("sklearn:", "openml:")) and not Path(source).exists()


@dataclass(frozen=True)
class ReadOptions:
    """What a user can state about a file's layout. None means: detect it."""

    delimiter: str | None = option(None, "C", "a character, tab, blank, or none for a text on each line")
    quote: str | None = option(
        None, "C", 'stands round a cell that holds the delimiter, or none (default: ")'
    )
    decimal: str | None = option(None, "C", "the decimal mark: . or ,")
    encoding: str | None = option(None, "NAME", "such as utf-8 or cp1251")
    header_row: int | None = option(None, "N", "the line or row with the names; 0 if there is none", type=int)
    rows: str | None = option(None, "ROWS", "the lines or rows that hold data, such as 3-100,102-")
    na_values: tuple[str, ...] = option((), "TEXT", "also means 'missing'; may be repeated")
    sheet: str | None = option(None, "NAME", "of a workbook, by name or number")
    array: str | None = option(None, "NAME", "of an .npz, .mat, HDF5, .h5ad or JSON file")
    transpose: bool = option(False, None, "the file has a column, not a row, for each item")

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            character = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(character) != 1 or character in '"\r':
                raise ValueError(
                    f"--delimiter must be one character, tab, blank or none, not {self.delimiter!r}"
                )
            object.__setattr__(self, "delimiter", character)
        if self.quote not in (None, NO_QUOTE) and (len(self.quote) != 1 or self.quote == self.delimiter):
            raise ValueError("--quote must be one character other than the delimiter, or none")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"--decimal must be '.' or ',', not {self.decimal!r}")
        if self.header_row is not None and self.header_row < 0:
            raise ValueError("--header-row must be a row's number, or 0 for a file with no header")
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
            except LookupError:
                raise ValueError(f"--encoding {self.encoding!r} is unknown; try utf-8 or cp1252") from None
        self.row_ranges()

    def row_ranges(self) -> list[range]:
        """The row numbers that ``rows`` names, as in ``3-100,102,104-``."""
        ranges = []
        for part in [] if self.rows is None else self.rows.split(","):
            match = re.fullmatch(r"(\d+)(-(\d*))?", part.strip())
            if not match:
                raise ValueError(f"--rows must look like 3-100,102-, not {self.rows!r}")
            last = int(match[3] or sys.maxsize - 1) if match[2] else int(match[1])
            ranges.append(range(int(match[1]), last + 1))
        return ranges

    def stated(self) -> dict[str, Any]:
        """The options that were given."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {
            name: value for name, value in values.items() if value not in (getattr(ReadOptions, name), [])
        }


@dataclass(frozen=True)
class Request:
    """All that a format's reader is told: the options, and the other arguments of ``read``."""

    options: ReadOptions = ReadOptions()
    like: dict[str, Any] = field(default_factory=dict)
    text_column: str | int | None = None
    distances: bool = False

    def delimiter(self, lines: list[str]) -> str | None:
        """The delimiter that was stated for this file, or for an earlier one if this one has it too."""
        earlier = self.like.get("delimiter")
        is_there = earlier and earlier in "".join(lines[len(lines) // 2 :][:2]) + WHOLE_LINE
        return self.options.delimiter or (earlier if is_there else None)
