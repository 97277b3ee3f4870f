"""Fetching one file: resumed, retried and checked before it gets its name."""

import bz2
import gzip
import hashlib
import lzma
import shutil
import time
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TextIO
from zipfile import is_zipfile

import requests
import urllib3
from tqdm import tqdm

OPENERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}
ATTEMPTS = 5  # in a row that bring nothing new
TIMEOUT_SECONDS = 30
LONGEST_WAIT_SECONDS = 900
CHUNK_BYTES = 2**16
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class DownloadError(OSError):
    """A source cannot supply the file."""


class _Interrupted(Exception):
    """A fault that may pass. ``seconds`` is how long the server asks us to wait."""

    def __init__(self, message: str, seconds: float = 0) -> None:
        super().__init__(message)
        self.seconds = seconds


def download(
    sources: Sequence[str],
    target: Path,
    sha256: str | None,
    *,
    pause_seconds: float = 1.0,
    progress: TextIO | None = None,
) -> str:
    """Fetch ``target`` from the first of the URLs or local paths that has it whole, and return its hash.

    ``sha256`` is that of the content after decompression, or of the file. Without one, the first download's
    is recorded beside the file, and later ones must match it.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{target.name}.part")
    record = target.with_name(f"{target.name}.sha256")
    recorded = record.read_text().strip() if sha256 is None and record.exists() else None
    if not (sha256 or recorded or target.suffix in OPENERS):
        partial.unlink(missing_ok=True)  # nothing would show that an old piece is of another file
    faults = []
    for source in sources:
        try:
            content_hash = _obtain(
                source, partial, target.suffix, sha256 or recorded, pause_seconds, progress
            )
        except DownloadError as error:
            faults.append(f"{source}: {error}")
            continue
        if sha256 is None:
            record.write_text(content_hash + "\n")
        partial.replace(target)
        return content_hash
    hint = f" (the expected hash is an earlier download's; delete {record} to drop it)" if recorded else ""
    raise DownloadError(f"could not get {target.name} from {'; '.join(faults)}{hint}")


def _obtain(
    source: str, partial: Path, suffix: str, sha256: str | None, pause: float, progress: TextIO | None
) -> str:
    had_a_piece = partial.exists()
    if source.startswith(("http://", "https://")):
        _fetch_with_retries(source, partial, pause, progress)
        _undo_content_encoding(partial, suffix, sha256)
    elif Path(source).is_file():
        shutil.copyfile(source, partial)
    else:
        raise DownloadError("there is no such file")
    try:
        return verify(partial, suffix, sha256)
    except DownloadError:
        partial.unlink()
        if had_a_piece:  # the old piece may be at fault
            return _obtain(source, partial, suffix, sha256, pause, progress)
        raise


def _fetch_with_retries(url: str, partial: Path, pause: float, progress: TextIO | None) -> None:
    furthest, failures = _size(partial), 0
    while True:
        try:
            return _fetch(url, partial, progress)
        except (_Interrupted, requests.RequestException, urllib3.exceptions.HTTPError) as error:
            failures = 1 if _size(partial) > furthest else failures + 1
            furthest = max(furthest, _size(partial))
            print(f"{url}: stopped at byte {_size(partial)}: {error}")
            if failures == ATTEMPTS:
                cause = error if isinstance(error, _Interrupted) else "the connection failed"
                raise DownloadError(f"{cause}, {ATTEMPTS} times in a row") from error
            asked = error.seconds if isinstance(error, _Interrupted) else 0
            if asked > LONGEST_WAIT_SECONDS:
                raise DownloadError(f"{error}; it asks to be tried again in {asked / 60:.0f} min") from error
            time.sleep(max(asked, pause * 2 ** (failures - 1)))


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _fetch(url: str, partial: Path, progress: TextIO | None) -> None:
    offset = _size(partial)
    headers = {"Accept-Encoding": "identity", **({"Range": f"bytes={offset}-"} if offset else {})}
    with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as response:
        if offset and response.status_code == requests.codes.range_not_satisfiable:
            return  # there is no more to get, and the check decides
        status = f"HTTP {response.status_code} {response.reason}"
        if response.status_code in PASSING_STATUSES:
            raise _Interrupted(status, _retry_after(response))
        if not response.ok:
            raise DownloadError(status)
        if response.status_code != requests.codes.partial_content:
            offset = 0
        length = response.headers.get("Content-Length", "")
        bar = tqdm(
            desc=partial.stem,
            initial=offset,
            total=offset + int(length) if length.isdigit() else None,
            unit="B",
            unit_scale=True,
            file=progress,
            mininterval=0.2 if progress else 30,
        )
        with bar, open(partial, "ab" if offset else "wb") as file:
            while chunk := response.raw.read1(CHUNK_BYTES, decode_content=False):
                bar.update(file.write(chunk))


def _retry_after(response: requests.Response) -> float:
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except urllib3.exceptions.InvalidHeader:
        return 0


def _undo_content_encoding(partial: Path, suffix: str, sha256: str | None) -> None:
    """Take off a gzip layer that the server added, though it was asked not to.

    Bytes are saved as they are sent, so that a piece can be resumed. The header cannot tell an added
    layer from a .gz file's own, which many servers also announce, so the content decides.
    """
    if not _is_gzip(open, partial) or sha256 == _hash(open, partial):
        return
    unpacked = partial.with_suffix(".unpacked")
    try:
        if suffix not in (".gz", ".tgz") or _is_gzip(gzip.open, partial):
            with gzip.open(partial) as source, open(unpacked, "wb") as target:
                shutil.copyfileobj(source, target)
            unpacked.replace(partial)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        partial.unlink()
        raise DownloadError(f"its gzip encoding is broken ({error})") from error
    finally:
        unpacked.unlink(missing_ok=True)


def _is_gzip(opener: Callable[..., Any], path: Path) -> bool:
    with opener(path, "rb") as file:
        return file.read(2) == b"\x1f\x8b"


def verify(path: Path, suffix: str, sha256: str | None) -> str:
    """The hash of the file's content, unless it is not the file that was wanted."""
    with open(path, "rb") as file:
        start = file.read(512).lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    if start.startswith((b"<!doctype html", b"<html", b"<head", b"<body")):
        raise DownloadError("it is a web page, not the data")
    if _size(path) == 0:
        raise DownloadError("it is empty")
    if suffix == ".zip" and not is_zipfile(path):
        raise DownloadError("it is not a whole .zip file")
    try:
        content_hash = _hash(OPENERS.get(suffix, open), path)
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise DownloadError(f"it is not a whole {suffix} file ({error})") from error
    if sha256 not in (None, content_hash) and sha256 != _hash(open, path):
        raise DownloadError(f"its sha256 is {content_hash}, not {sha256}")
    return content_hash


def _hash(opener: Callable[..., Any], path: Path) -> str:
    with opener(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
