"""Opening a file or standard input, unpacking it, and telling its format from its first bytes."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from cluprop.files.limits import check_unpacked
from cluprop.files.selection import list_names
from cluprop.runtime.memory import require_memory

_PACKERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_SIGNATURES = {
    b"\x93NUMPY": "npy",
    b"\x89HDF": "HDF5",
    b"MATLAB 7.3 MAT": "HDF5",
    b"MATLAB 5.0 MAT": "MATLAB",
    b"%%MatrixMarket": "Matrix Market",
}
_BESIDE_THE_DATA = re.compile(r"__MACOSX/.*|(?:.*/)?(?:\..*|(?:readme|licen[cs]e)(?:\.\w+)?|)", re.IGNORECASE)
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as plain .xlsx or CSV",
    b"%PDF": "a PDF document, not a table",
    b"SQLite format": "an SQLite database; export a table as CSV",
    **{
        bytes([0x80, protocol]): "a pickle, which could run code and is never loaded; save it as .npy or CSV"
        for protocol in range(2, 6)
    },
}


@dataclass(frozen=True)
class Source:
    """A file on disk, or the bytes of one that was piped in or unpacked."""

    content: Path | bytes
    path: Path = Path()  # where it came from

    def open(self) -> IO[bytes]:
        return self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)

    def read(self, size: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    @property
    def size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)


def open_source(path: str | Path) -> Source:
    """The unpacked content of ``path``; ``-`` is standard input."""
    if str(path) == "-":
        source = Source(_read_stream(sys.stdin.buffer))
    elif Path(path).is_file():
        source = Source(Path(path))
    else:
        with open(path, "rb") as pipe:
            source = Source(_read_stream(pipe))
    if source.read(4) == b"PK\x03\x04" and _zip_format(source) == "zip":
        source = _only_member(source)
    for magic, unpack in _PACKERS.items():
        if re.match(magic, source.read(16)):
            try:
                with source.open() as packed, unpack(packed) as stream:
                    source = Source(_read_stream(stream, source.size))
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"the compressed file is damaged or cut short: {error}") from error
    if source.size == 0:
        raise ValueError("the input is empty")
    return Source(source.content, Path(path))


def _read_stream(stream: IO[bytes], packed: int | None = None) -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**24):
        content.write(block)
        check_unpacked(content.tell(), packed or content.tell())
        require_memory(content.tell(), "reading the input")
    return content.getvalue()


def detect_format(source: Source) -> str:
    """The name of a binary format, or else text."""
    head = source.read(16)
    for magic, kind in _SIGNATURES.items():
        if head.startswith(magic):
            return kind
    if head.startswith(b"PAR1") and not head[4:5].decode("latin-1").isprintable():
        return "parquet"
    if head.startswith(b"PK\x03\x04"):
        if (kind := _zip_format(source)) == "zip":
            raise ValueError("the file is a zip archive inside another archive; unpack it")
        return kind
    for magic, description in _UNSUPPORTED.items():
        if head.startswith(magic):
            raise ValueError(f"the file is {description}")
    return "text"


def _zip_format(source: Source) -> str:
    with damage_reported("xlsx, npz or zip"), source.open() as stream, zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    # zipfile never reads past a member's declared size, so the declarations can be trusted.
    check_unpacked(sum(member.file_size for member in members), source.size)
    names = [member.filename for member in members]
    if all(name.endswith(".npy") for name in names):
        return "npz"
    if any(name.endswith("workbook.xml") for name in names):
        return "xlsx"
    if "mimetype" in names or "[Content_Types].xml" in names:
        raise ValueError("the file is an office document, but not .xlsx; save it as .xlsx or CSV")
    return "zip"


def _only_member(source: Source) -> Source:
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        names = [name for name in archive.namelist() if not _BESIDE_THE_DATA.fullmatch(name)]
        if len(names) != 1:
            held = list_names(names) or "no file"
            raise ValueError(f"the zip archive holds {held}, not one table; unpack the file that you want")
        require_memory(archive.getinfo(names[0]).file_size, "reading the input")
        with damage_reported("zip"):
            return Source(archive.read(names[0]))


@contextmanager
def damage_reported(format_name: str) -> Iterator[None]:
    """Turn whatever another library's reader raises on a bad file into one ValueError."""
    try:
        yield
    except (MemoryError, ImportError):
        raise
    except Exception as error:
        raise ValueError(f"the file is damaged or not valid {format_name}: {error}") from error
