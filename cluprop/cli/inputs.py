"""Reading the command's file as its flags say."""

import warnings
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from cluprop.cli.console import Console
from cluprop.io import ReadOptions
from cluprop.prepare.dataset import Dataset, read_dataset
from cluprop.prepare.options import ColumnOptions
from cluprop.prepare.preparation import Preparation

STANDARD_STREAM = Path("-")

Options = TypeVar("Options", ReadOptions, ColumnOptions)


def options_of(arguments: Namespace, kind: type[Options]) -> Options:
    """Those of the flags that are fields of ``kind``."""
    given: dict[str, Any] = {}
    for name in (field.name for field in fields(kind) if field.name in arguments):
        value = getattr(arguments, name)
        given[name] = tuple(value) if isinstance(value, list) else value
    return kind(**given)


def read_input(
    arguments: Namespace, console: Console, metric: str, preparation: Preparation | None = None
) -> Dataset:
    """The file as the flags say, and otherwise as the first file of the ``preparation`` was read."""
    warnings.filterwarnings("ignore", ".* distance, and are left out")  # the preparation names their lines
    reading, options = options_of(arguments, ReadOptions), options_of(arguments, ColumnOptions)
    # Someone may be typing standard input.
    with nullcontext() if arguments.file == STANDARD_STREAM else console.working("reading"):
        return read_dataset(arguments.file, reading, options, metric, preparation)
