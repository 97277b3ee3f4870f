"""What a user can say about columns. Each field is a flag of the command and a key of a data set's file."""

# ruff: noqa: RUF009

import re
from dataclasses import dataclass, fields
from typing import Literal, get_args

from cluprop.io.options import ReadOptions, option

ColumnSpec = str | int
Scale = Literal["none", "standard", "minmax"]
MissingRule = Literal["error", "skip", "mean", "median"]


@dataclass(frozen=True)
class ColumnOptions:
    """Which columns are clustered, and how they become numbers. None leaves the choice to the metric."""

    columns: tuple[ColumnSpec, ...] = option((), "COLS", "cluster on these alone")
    drop: tuple[ColumnSpec, ...] = option((), "COLS", "keep these out of the clusters, the model and report")
    categorical: tuple[ColumnSpec, ...] = option(
        (), "COLS", "cluster these as a 0/1 column for each category, even if they hold numbers"
    )
    text_column: ColumnSpec | None = option(None, "COL", "cluster this column of text by its meaning")
    text_model: str | None = option(
        None, "NAME", "embeds the text: a Hugging Face name or a folder (default: by the texts' language)"
    )
    text_prompt: str | None = option(None, "TEXT", "goes before each text, as E5 expects 'query: '")
    text_revision: str | None = option(None, "REV", "the model's commit or tag (default: as downloaded)")
    label_column: ColumnSpec | None = option(
        None, "COL", "known classes: not clustered, only used for scores"
    )
    labels: str | None = option(None, "FILE", "known classes in a second file, one for each row")
    scale: Scale | None = option(
        None,
        None,
        "standard: mean 0 and variance 1; minmax: 0 to 1 (default: chosen by --metric auto, else none)",
        choices=get_args(Scale),
    )
    missing: MissingRule | None = option(
        None,
        None,
        "skip such rows, which get cluster -1, or fill the cells (default: filled under --metric auto, "
        "else error)",
        choices=get_args(MissingRule),
    )

    def __post_init__(self) -> None:
        for name, rule in (("scale", Scale), ("missing", MissingRule)):
            if (value := getattr(self, name)) not in (None, *get_args(rule)):
                raise ValueError(f"--{name} must be one of {', '.join(get_args(rule))}, not {value!r}")
        if self.text_column is not None and (self.columns or self.categorical):
            raise ValueError("--text-column is clustered alone: leave out --columns and --categorical")
        if self.text_column is None and (self.text_model or self.text_prompt or self.text_revision):
            raise ValueError("--text-model, --text-prompt and --text-revision need --text-column")


def flags_as_keys(message: str) -> str:
    """A message about a file, for someone who sets keys in a YAML file in place of flags."""
    for options, prefix in ((ColumnOptions, ""), (ReadOptions, "read.")):
        for field in fields(options):
            flag = rf"(?<![\w-])--{field.name.replace('_', '-')}(?![\w-])"
            message = re.sub(flag, f"`{prefix}{field.name}`", message)
    return message
