"""What the jobs that download and prepare a data set are given."""

import math
import re
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from experiments.config.compose import ConfigError
from experiments.config.dataset import Dataset
from experiments.plan.fingerprint import file_hash, script_hash
from experiments.store import prepared
from experiments.store.files import CACHE, Damaged, digest

LOADERS = "experiments.data.loaders"
USER_FILE_LOADER = f"{LOADERS}.user_file"
LARGE_ROWS = 500_000  # above this each seed is a job, so that seeds run side by side


@dataclass(frozen=True)
class Preparation:
    """``params`` are those of ``prepare``, and ``downloads`` those of ``fetch``, by its file."""

    params: dict[str, Any]
    downloads: dict[str, dict[str, Any]]


@dataclass(eq=False)
class Data:
    """A data set that is to be prepared."""

    name: str
    described: Dataset

    @property
    def folder(self) -> str:
        return prepared.folder_of(self.name).as_posix()

    @cached_property
    def preparation(self) -> Preparation:
        return plan_dataset(self.name, self.described)

    @cached_property
    def info(self) -> dict[str, Any]:
        """Empty unless the folder is whole, and was made from today's files in today's way."""
        with suppress(Damaged):
            if (info := prepared.whole_info(Path(self.folder))).get("recipe") == digest(
                self.preparation.params
            ):
                return info
        return {}

    @property
    def notices(self) -> list[str]:
        """A missing input of ``prepare``, by which Snakemake learns that the folder there is of no use."""
        return [f"{CACHE}/outdated/{self.name}"] if not self.info and Path(self.folder).exists() else []

    @cached_property
    def shape(self) -> tuple[int, int]:
        """Stated, or guessed from the lines of its file: the jobs' names must not change once it is read."""
        described, line_bytes = self.described, 256.0
        file, stored = Path(described.path or "").expanduser(), 1e6 * (described.download_mb or 1)
        if file.is_file():
            with file.open("rb") as opened:
                start = opened.read(2**20)
            # A binary file may have no lines to speak of.
            line_bytes, stored = min((len(start) + 1) / (start.count(b"\n") + 1), 4096), file.stat().st_size
        rows = described.known_rows or math.ceil((stored + 1) / line_bytes)
        return rows, described.shape[1] if described.shape else math.ceil(line_bytes / 8)

    @property
    def has_known_size(self) -> bool:
        return bool(self.info or self.described.known_rows)

    @property
    def is_large(self) -> bool:
        return (self.described.known_rows or 0) > LARGE_ROWS


def plan_dataset(name: str, dataset: Dataset) -> Preparation:
    downloads: dict[str, dict[str, Any]] = {}
    hashes: dict[str, str] = {}  # of the user's own files, which no download checks

    def downloaded(file: str, urls: list[str], sha256: str | None) -> str:
        if f"data/raw/{file}" in downloads:
            file = f"{name}/labels-{file.rpartition('/')[2]}"
        downloads[f"data/raw/{file}"] = {
            "name": file,
            "urls": urls,
            "sha256": sha256,
            "public": bool(dataset.loader),
        }
        return f"data/raw/{file}"

    def located(key: str, written: str, sha256: str | None) -> str:
        if key != "path" and written.startswith(("http://", "https://")):
            return downloaded(f"{dataset.folder or name}/{_file_name(written)}", [written], sha256)
        file = _own_file(f"conf/dataset/{name}.yaml: {key}", written)
        hashes.update({file: sha256} if sha256 else {})
        return file

    if dataset.loader:
        loader, options, scale = f"{LOADERS}.{dataset.loader}", dataset.options, dataset.scale or "none"
        for file, sha256 in dataset.files.items():
            urls = [url + file if url.endswith("/") else url for url in dataset.urls]
            downloaded(f"{dataset.folder or name.partition('/')[0]}/{file}", urls, sha256)
        files = list(downloads)
    else:
        loader, scale = USER_FILE_LOADER, "none"  # the reader scales
        key, source = ("path", dataset.path) if dataset.path else ("url", dataset.url or "")
        files = [] if dataset.is_from_catalog else [located(key, source, dataset.sha256)]
        options = {
            **dataset.column_options,
            "read": asdict(dataset.read),
            "source": next(iter(files), source),
        }
        if dataset.counts:
            options["counts"] = True
        if dataset.labels:
            options["labels"] = located("labels", dataset.labels, dataset.labels_sha256)
            files.append(options["labels"])
    params = {
        "files": files,
        "downloads": {file: download["sha256"] for file, download in downloads.items()},
        "hashes": hashes,
        "contents": [_content(file, downloads) for file in files],
        "loader": loader,
        "options": options,
        "scale": scale,
        "shape": dataset.shape,
        "rows_sha256": dataset.rows_sha256,
        "code": script_hash("prepare", loader),
    }
    return Preparation(params, downloads)


def _content(file: str, downloads: dict[str, dict[str, Any]]) -> Any:
    """What changes when the file is another."""
    if file in downloads:
        return downloads[file]["sha256"] or downloads[file]["urls"]
    return file_hash(Path(file))


def _own_file(key: str, written: str) -> str:
    path = Path(written).expanduser()
    if not path.is_file():
        raise ConfigError(f"{key}: there is no file {path.absolute()}")
    if re.search("[{}]", written):
        raise ConfigError(f"{key}: Snakemake cannot take a name with braces")
    return str(path)


def _file_name(url: str) -> str:
    return re.sub(r"[^\w.+-]", "_", PurePosixPath(urlsplit(url).path).name).lstrip(".") or "data"


def preparation_note(dataset: Dataset) -> str:
    """What was done to the data, to be said beside a table."""
    scaling = {
        "none": "",
        "minmax": "Columns are scaled to [0, 1] for every method.",
        "standard": "Columns are standardised for every method.",
    }[dataset.scale or "none"]
    is_filled = dataset.missing in ("mean", "median")
    filling = f"Missing values get their column's {dataset.missing}." if is_filled else ""
    return " ".join(
        sentence for sentence in (dataset.note, dataset.counts_note, filling, scaling) if sentence
    )
