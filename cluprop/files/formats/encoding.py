"""Decoding a text file into lines."""

import codecs
import io
import re
import warnings
from dataclasses import dataclass

from charset_normalizer import from_bytes

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_WINDOWS_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]
BYTE_ORDER_MARK = "\ufeff"


@dataclass(frozen=True)
class Text:
    """Lines with their endings, and what it takes to write them back as they were."""

    lines: list[str]
    encoding: str
    marked: bool


def decode(content: bytes, encoding: str | None) -> Text:
    """Decode by the byte-order mark, else by ``encoding``, else by a guess."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _detect(content)
    try:
        lines = io.TextIOWrapper(io.BytesIO(content), encoding, newline="").readlines()
    except (UnicodeError, LookupError) as error:
        raise ValueError(f"the file is not valid {encoding}; name its encoding with --encoding") from error
    for number, line in enumerate(lines if b"\0" in content else (), 1):
        if "\0" in line:
            raise ValueError(
                f"line {number} holds a NUL byte, at character {line.index(chr(0)) + 1}; "
                "remove it, or give --encoding if the file is UTF-16"
            )
    if lines:
        lines[0] = lines[0].lstrip(BYTE_ORDER_MARK)
        lines[-1] = lines[-1].removesuffix("\x1a")  # the end-of-file mark of DOS
    return Text(lines, encoding, marked is not None)


def _detect(content: bytes) -> str:
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Binary data has control bytes all through. Damaged text has a stray one, or a run of NULs.
    if len(re.findall(rb"\x00+|[\x01-\x08]", head)) > max(2, len(head) / 100):
        raise ValueError("the file is not text, nor in a format that `cluprop cluster --help` lists")
    if content.isascii() or _decodes(content, "utf-8"):
        return "utf-8"
    page = _guess_code_page(content)
    warnings.warn(
        f"the file is not UTF-8 and was read as {page}; if letters look wrong, give --encoding", stacklevel=2
    )
    return page


def _guess_code_page(content: bytes) -> str:
    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:200])
    # Western text has an accent here and there. Too little of it misleads the statistics.
    if _decodes(content, "cp1252") and not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    guesses = [match.encoding for match in from_bytes(sample, cp_isolation=_WINDOWS_PAGES)]
    return next(page for page in [*guesses, *_WINDOWS_PAGES, "latin-1"] if _decodes(content, page))


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
