"""Writing a file so that a failure leaves the old one as it was, and nothing else behind."""

import os
import sys
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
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
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream that replaces ``path`` if the block succeeds. Pipes and devices are written directly."""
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
        with draft.open("x+b") as stream:
            with suppress(OSError):
                _lock(stream)
            if target.exists():
                draft.chmod(target.stat().st_mode)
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


def _lock(stream: IO[bytes]) -> None:
    """Until the stream is closed or its process ends. Windows keeps an open file by itself."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
