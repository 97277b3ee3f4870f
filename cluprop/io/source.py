"""Opening a file or standard input, unpacking it, and refusing what is too large."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

from cluprop.io.names import list_names
from cluprop.runtime.memory import require_memory

MAX_COLUMNS, MAX_SPARSE_COLUMNS = 100_000, 100_000_000
_MAX_UNPACKED_BYTES = 4 * 2**30
_MAX_PACKING, _ALWAYS_ALLOWED_BYTES = 500, 256 * 2**20  # real data packs far less tightly than a bomb
_PACKERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_BESIDE_THE_DATA = re.compile(r"__MACOSX/.*|(?:.*/)?(?:\..*|(?:readme|licen[cs]e)(?:\.\w+)?|)", re.IGNORECASE)
_UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
_WINDOWS_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]
_BETWEEN_WORDS = bytes.maketrans(b'0123456789.,;-"', b" " * 15)


class Text(NamedTuple):
    """A file's lines with their endings, and the encoding to write them back in."""

    lines: list[str]
    encoding: str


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

    def members(self) -> list[str]:
        """The files in a zip archive, as xlsx and .npz are too. Empty for any other file."""
        if self.read(4) != b"PK\x03\x04":
            return []
        with damage_reported("xlsx, npz or zip"), self.open() as stream, zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
        # zipfile never reads past a member's declared size, so the declarations can be trusted.
        check_unpacked(sum(member.file_size for member in members), self.size)
        return [member.filename for member in members]

    def text(self, encoding: str | None = None, usual: str | None = None) -> Text:
        """Decoded by ``encoding``, or else as Unicode, the ``usual`` code page or one of Windows'."""
        import chardet

        require_memory(4 * self.size, "reading the text")
        content, choices = self.read(), ["ascii", *_UNICODE, *([usual] if usual else _WINDOWS_PAGES)]
        if encoding is None:
            telling = b"".join(map(_telling, io.BytesIO(content)))
            found = chardet.detect(
                telling, max_bytes=self.size, include_encodings=choices, compat_names=False
            )
            encoding = (found["encoding"] or "ascii").replace("ascii", "utf-8")
        try:
            return Text(io.TextIOWrapper(io.BytesIO(content), encoding, newline="").readlines(), encoding)
        except (UnicodeError, LookupError) as error:
            raise ValueError(
                f"the file is not text in {encoding}, nor in a format that `cluprop cluster --help` lists; "
                "if it is text, name its --encoding"
            ) from error


def _telling(line: bytes) -> bytes:
    """The words that tell of a line's encoding. Plain ASCII would drown out a few accented letters."""
    if b"\0" in line:  # as in UTF-16, whose bytes must stay in pairs
        return line
    words = () if line.isascii() else line.translate(_BETWEEN_WORDS).split()
    return b"".join(word + b" " for word in words if not word.isascii())


def open_source(path: str | Path) -> Source:
    """The unpacked content of ``path``; ``-`` is standard input."""
    if str(path) == "-":
        source = Source(_read_stream(sys.stdin.buffer))
    elif Path(path).is_file():
        source = Source(Path(path))
    elif re.match(r"[a-z][a-z\d]+:/", str(path)) and not Path(path).exists():  # Path leaves one slash of two
        raise ValueError(f"{str(path).partition(':')[0]}:// addresses are not read; download the file first")
    else:
        with open(path, "rb") as pipe:
            source = Source(_read_stream(pipe))
    members = source.members()
    if "[Content_Types].xml" not in members and not all(name.endswith(".npy") for name in members):
        source = _only_member(source, members)
    for magic, unpack in _PACKERS.items():
        if re.match(magic, source.read(16)):
            with source.open() as packed, unpack(packed) as stream:
                source = Source(_read_stream(stream, source.size))
    if source.size == 0:
        raise ValueError("the input is empty")
    return Source(source.content, Path(path))


def _read_stream(stream: IO[bytes], packed: int | None = None) -> bytes:
    content = io.BytesIO()
    while True:
        with damage_reported("input"):
            if not content.write(stream.read(2**24)):
                return content.getvalue()
        check_unpacked(content.tell(), packed or content.tell())
        require_memory(content.tell(), "reading the input")


def _only_member(source: Source, members: list[str]) -> Source:
    names = [name for name in members if not _BESIDE_THE_DATA.fullmatch(name)]
    if "mimetype" in names:
        raise ValueError("the file is an office document, but not .xlsx; save it as .xlsx or CSV")
    if len(names) != 1:
        held = list_names(names) or "no file"
        raise ValueError(f"the zip archive holds {held}, not one table; unpack the file that you want")
    with source.open() as stream, zipfile.ZipFile(stream) as archive, damage_reported("zip"):
        require_memory(archive.getinfo(names[0]).file_size, "reading the input")
        return Source(archive.read(names[0]))


@contextmanager
def damage_reported(format_name: str) -> Iterator[None]:
    """Turn whatever another library's reader raises on a bad file into one ValueError."""
    try:
        yield
    except (MemoryError, ImportError):
        raise
    except Exception as error:
        raise ValueError(f"the file is damaged, cut short or not valid {format_name}: {error}") from error


def check_unpacked(unpacked: int, packed: int) -> None:
    """Refuse a file that grows from ``packed`` to (at least) ``unpacked`` bytes."""
    if unpacked > _MAX_UNPACKED_BYTES:
        raise ValueError(
            f"the file unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 2**30} GiB; "
            "save the numbers as .npy, which is mapped and has no such limit"
        )
    if unpacked > max(_ALWAYS_ALLOWED_BYTES, _MAX_PACKING * packed):
        raise ValueError(
            f"the file unpacks to more than the limit of {_MAX_PACKING} times its size; "
            "if that is right, unpack it first"
        )


def check_shape(rows: int, columns: int, bytes_per_cell: float, most_columns: int = MAX_COLUMNS) -> None:
    """Refuse a table that is too wide, or whose cells would not fit in memory."""
    if columns > most_columns:
        raise ValueError(f"the file has {columns:,} columns, more than the limit of {most_columns:,}")
    require_memory(rows * columns * bytes_per_cell, f"reading {rows:,} rows of {columns:,} columns")
