"""The ``cluprop`` command."""

import os
import sys
import warnings
from collections.abc import Sequence
from pkgutil import resolve_name

from cluprop.cli.arguments import build_parser
from cluprop.cli.console import Console

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    arguments = build_parser().parse_args(argv)
    console = Console(quiet=arguments.quiet)
    try:
        from cluprop.runtime import progress

        with warnings.catch_warnings(), progress.quiet(arguments.quiet):
            warnings.showwarning = console.show_warning
            resolve_name(arguments.command)(arguments, console)  # imported now, so that --help is quick
    except KeyboardInterrupt:
        console.error("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # Or Python would complain again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except Exception as error:
        console.error(_explain(error))
        return 1
    return 0


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, ValueError | ImportError | MemoryError | OSError):
        return str(error) or "out of memory"
    return f"unexpected {type(error).__name__}: {error}"
