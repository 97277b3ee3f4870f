"""What the jobs that download and prepare a data set are given."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from experiments.config.compose import ConfigError
from experiments.config.dataset import Dataset
from experiments.plan.fingerprint import code_hash

LOADERS = "experiments.data.loaders"
READER_KEYS = {"label_column", "columns", "drop", "scale", "missing"}


@dataclass(frozen=True)
class Preparation:
    """``params`` are those of ``prepare``, and ``downloads`` those of ``fetch``, by its file."""

    params: dict[str, Any]
    downloads: dict[str, dict[str, Any]]


def plan_dataset(name: str, dataset: Dataset) -> Preparation:
    downloads = {
        f"data/raw/{file}": {"name": file, "urls": urls, "sha256": sha256, "public": dataset.url is None}
        for file, urls, sha256 in _downloads(name, dataset)
    }
    if dataset.loader:
        loader, options, scale = f"{LOADERS}.{dataset.loader}", dataset.options, dataset.scale
    else:
        options = {
            **dataset.model_dump(include=READER_KEYS),
            "read": dataset.read.model_dump(exclude_defaults=True),
        }
        loader, scale = f"{LOADERS}.own", "none"  # the reader scales
    params = {
        "files": [_own_file(name, dataset.path)] if dataset.path else list(downloads),
        "downloads": {file: download["sha256"] for file, download in downloads.items()},
        "loader": loader,
        "options": options,
        "scale": scale,
        "shape": dataset.shape,
        "sha256": dataset.sha256 if dataset.path else None,
        "code": code_hash("experiments.jobs.prepare", loader),
    }
    return Preparation(params, downloads)


def _own_file(name: str, written: str) -> str:
    path = Path(written).expanduser()
    if not path.is_file():
        raise ConfigError(f"conf/dataset/{name}.yaml: path: there is no file {path.absolute()}")
    if re.search("[{}]", written):
        raise ConfigError(f"conf/dataset/{name}.yaml: path: Snakemake cannot take a name with braces")
    return str(path)


def _downloads(name: str, dataset: Dataset) -> list[tuple[str, list[str], str | None]]:
    """Each file's place under data/raw/, its addresses and its hash."""
    if dataset.url:
        file = re.sub(r"[^\w.+-]", "_", PurePosixPath(urlsplit(dataset.url).path).name).lstrip(".") or "data"
        return [(f"{name}/{file}", [dataset.url], dataset.sha256)]
    folder = name.partition("/")[0]
    return [
        (f"{folder}/{file}", [url + file if url.endswith("/") else url for url in dataset.urls], sha256)
        for file, sha256 in dataset.files.items()
    ]


def preparation_note(dataset: Dataset) -> str:
    """What was done to the data, to be said beside a table."""
    scaling = {
        "none": "",
        "minmax": "Columns are scaled to [0, 1] for every method.",
        "standard": "Columns are standardised for every method.",
    }[dataset.scale]
    filling = "" if dataset.missing == "error" else f"Missing values get their column's {dataset.missing}."
    return " ".join(sentence for sentence in (dataset.note, filling, scaling) if sentence)
