"""What a user can state about a file, in place of what the readers would detect."""

import codecs
import re
import sys
from dataclasses import dataclass

BLANK = " "
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "blank": BLANK, "space": BLANK}


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command's flag of the same name. None means: detect it."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    rows: str | None = None
    na_values: tuple[str, ...] = ()
    sheet: str | None = None
    array: str | None = None

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            character = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(character) != 1 or character in '"\r\n':
                raise ValueError(f"--delimiter must be one character, tab or blank, not {self.delimiter!r}")
            object.__setattr__(self, "delimiter", character)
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
