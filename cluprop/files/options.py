"""The reading options. Each field is a flag of the command and a key of a data set's YAML file."""

# ruff: noqa: RUF009

import codecs
import re
import sys
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, get_args

BLANK = " "
WHOLE_LINE = "\n"
TEXT_MODEL = "sentence-transformers/all-MiniLM-L6-v2"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "blank": BLANK, "space": BLANK, "none": WHOLE_LINE}

ColumnSpec = str | int
Scaling = Literal["none", "standard", "minmax"]
MissingRule = Literal["error", "skip", "mean", "median"]


def _option(default: Any, metavar: str | None, help: str, **argparse_options: Any) -> Any:
    """A field, with what the command's help says of it."""
    return field(default=default, metadata={"metavar": metavar, "help": help, **argparse_options})


def is_catalog_name(source: str | Path) -> bool:
    """Whether this names a public data set, as ``sklearn:iris`` and ``openml:61`` do, and not a file."""
    return str(source).startswith(("sklearn:", "openml:")) and not Path(source).exists()


@dataclass(frozen=True)
class ColumnOptions:
    """Which columns are clustered, and how they become numbers."""

    columns: tuple[ColumnSpec, ...] = _option((), "COLS", "cluster on these alone")
    drop: tuple[ColumnSpec, ...] = _option((), "COLS", "carry these along without clustering them")
    categorical: tuple[ColumnSpec, ...] = _option(
        (), "COLS", "cluster these too, as a 0/1 column for each category"
    )
    text_column: ColumnSpec | None = _option(None, "COL", "cluster this column of text by its meaning")
    text_model: str = _option(
        TEXT_MODEL, "NAME", "embeds the text: a Hugging Face name or a folder (default: %(default)s)"
    )
    text_prompt: str | None = _option(None, "TEXT", "goes before each text, as E5 expects 'query: '")
    text_revision: str | None = _option(None, "REV", "the model's commit or tag (default: as downloaded)")
    label_column: ColumnSpec | None = _option(
        None, "COL", "known classes: not clustered, only used for scores"
    )
    labels: str | None = _option(None, "FILE", "known classes in a second file, one for each row")
    scale: Scaling = _option(
        "none",
        None,
        "standard: mean 0 and variance 1; minmax: 0 to 1 (default: none)",
        choices=get_args(Scaling),
    )
    missing: MissingRule = _option(
        "error",
        None,
        "skip such rows, which get cluster -1, or fill the cells (default: error)",
        choices=get_args(MissingRule),
    )

    def __post_init__(self) -> None:
        for name, rule in (("scale", Scaling), ("missing", MissingRule)):
            if (value := getattr(self, name)) not in get_args(rule):
                raise ValueError(f"--{name} must be one of {', '.join(get_args(rule))}, not {value!r}")
        if self.text_column is not None and (self.columns or self.categorical):
            raise ValueError("--text-column is clustered alone: leave out --columns and --categorical")
        if self.text_column is None and (
            self.text_model != TEXT_MODEL or self.text_prompt or self.text_revision
        ):
            raise ValueError("--text-model, --text-prompt and --text-revision need --text-column")


@dataclass(frozen=True)
class ReadOptions:
    """What a user can state about a file's layout. None means: detect it."""

    delimiter: str | None = _option(None, "C", "a character, tab, blank, or none for a text on each line")
    quote: str | None = _option(None, "C", 'stands round a cell that holds the delimiter (default: ")')
    decimal: str | None = _option(None, "C", "the decimal mark: . or ,")
    encoding: str | None = _option(None, "NAME", "such as utf-8 or cp1251")
    header_row: int | None = _option(
        None, "N", "the line or row with the names; 0 if there is none", type=int
    )
    rows: str | None = _option(None, "ROWS", "the lines or rows that hold data, such as 3-100,102-")
    na_values: tuple[str, ...] = _option((), "TEXT", "also means 'missing'; may be repeated")
    sheet: str | None = _option(None, "NAME", "of a workbook, by name or number")
    array: str | None = _option(None, "NAME", "of an .npz, .mat, HDF5, .h5ad or JSON file")
    transpose: bool = _option(False, None, "the file has a column, not a row, for each item")

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            character = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(character) != 1 or character in '"\r':
                raise ValueError(
                    f"--delimiter must be one character, tab, blank or none, not {self.delimiter!r}"
                )
            object.__setattr__(self, "delimiter", character)
        if self.quote is not None and (len(self.quote) != 1 or self.delimiter in (None, self.quote)):
            raise ValueError("--quote must be one character, and needs --delimiter")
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


def flags_as_keys(message: str) -> str:
    """A message of the readers, for someone who sets keys in a YAML file in place of flags."""
    for options, prefix in ((ColumnOptions, ""), (ReadOptions, "read.")):
        for option in fields(options):
            flag = rf"(?<![\w-])--{option.name.replace('_', '-')}(?![\w-])"
            message = re.sub(flag, f"`{prefix}{option.name}`", message)
    return message
