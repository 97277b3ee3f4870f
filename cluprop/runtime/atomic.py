"""Writing a file so that a failure leaves the old one as it was, and nothing else behind."""

import os
import stat
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO


def _is_stream(path: Path) -> bool:
    return (path.exists() and not path.is_file()) or path.parent in (Path("/dev"), Path("/dev/fd"))


def check_writable(path: Path, sources: Sequence[Path] = ()) -> None:
    """Fail now rather than after the work. Among the ``sources``, ``-`` is standard input."""
    folder = path.resolve().parent
    for source in sources if path.is_file() else ():
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.stat(sys.stdin.fileno() if str(source) == "-" else source)):
                raise ValueError(f"{path} is the input; write the result to another file")
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if _is_stream(path):
        return
    if not folder.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {folder}")
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise ValueError(f"cannot write {path}: permission denied")


@contextmanager
def replacing(path: Path, sources: Sequence[Path] = ()) -> Iterator[IO[bytes]]:
    """A stream that replaces ``path`` if the block succeeds. Pipes and devices are written directly.

    The file is open to no one who cannot read all of the ``sources`` that it is made from.
    """
    target = path.resolve()
    draft = target.with_name(f".cluprop-{uuid.uuid4().hex}.tmp")
    try:
        if _is_stream(path):
            with path.open("ab") as stream:
                yield stream
            return
        for left in target.parent.glob(".cluprop-*.tmp"):  # by a writer that was killed, and so holds no lock
            with suppress(OSError):
                with left.open("r+b") as stream:
                    _lock(stream)
                left.unlink()
        # Nobody else may open the draft before its mode is settled.
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else 0o666
        opener = partial(os.open, mode=mode & _allowed_modes(sources, _new_files_group(target.parent)))
        with open(draft, "x+b", opener=opener) as stream:
            with suppress(OSError):
                _lock(stream)
            if target.exists():
                draft.chmod(mode & _allowed_modes(sources, draft.stat().st_gid))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if sys.platform == "win32":
                stream.close()
            draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):  # a full disk names no file
            raise OSError(error.errno, error.strerror or str(error), str(path)) from error
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def locked(path: Path) -> Iterator[Callable[[], None]]:
    """Wait until no other command is changing this file, and keep them waiting until the block ends.

    It gives a check to call before the file is replaced, which notices a writer that took no lock.
    """

    def stamp(found: os.stat_result) -> tuple[int, int]:
        return found.st_ino, found.st_mtime_ns

    def check_unchanged() -> None:
        if stamp(path.stat()) != first:
            raise ValueError(f"{path} was changed meanwhile, so nothing is replaced: run this again")

    while True:
        with path.open("rb") as stream:
            first = stamp(os.fstat(stream.fileno()))
            with suppress(OSError):  # some network file systems have no locks
                _lock(stream, wait=True)
            if sys.platform == "win32":  # where an open file cannot be replaced
                stream.close()
            if stamp(path.stat()) == first:  # or the command that we waited for has replaced it
                yield check_unchanged
                return


def _allowed_modes(sources: Sequence[Path], group: int) -> int:
    """The permission bits that a file of this group may have. Among the sources, ``-`` is standard input."""
    allowed = 0o777
    for source in sources:
        with suppress(OSError):  # a public data set has no file
            found = os.stat(sys.stdin.fileno() if str(source) == "-" else source)
            is_stored = stat.S_ISREG(found.st_mode) or stat.S_ISDIR(found.st_mode)
            if is_stored and not found.st_mode & stat.S_IROTH:
                allowed &= 0o770 if found.st_mode & stat.S_IRGRP and found.st_gid == group else 0o700
    return allowed


def _new_files_group(folder: Path) -> int:
    found = folder.stat()
    return os.getegid() if sys.platform == "linux" and not found.st_mode & stat.S_ISGID else found.st_gid


def _lock(stream: IO[bytes], wait: bool = False) -> None:
    """Until the stream is closed or its process ends. Windows keeps an open file by itself."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
