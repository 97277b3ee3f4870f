"""What the jobs that download and prepare a data set are given."""

import re
from dataclasses import asdict, dataclass
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from experiments.config.compose import ConfigError
from experiments.config.dataset import Dataset
from experiments.plan.fingerprint import code_hash

LOADERS = "experiments.data.loaders"
USER_FILE_LOADER = f"{LOADERS}.user_file"


@dataclass(frozen=True)
class Preparation:
    """``params`` are those of ``prepare``, and ``downloads`` those of ``fetch``, by its file."""

    params: dict[str, Any]
    downloads: dict[str, dict[str, Any]]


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
            return downloaded(f"{name}/{_file_name(written)}", [written], sha256)
        file = _own_file(f"conf/dataset/{name}.yaml: {key}", written)
        hashes.update({file: sha256} if sha256 else {})
        return file

    if dataset.loader:
        loader, options, scale = f"{LOADERS}.{dataset.loader}", dataset.options, dataset.scale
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
        if dataset.labels:
            options["labels"] = located("labels", dataset.labels, dataset.labels_sha256)
            files.append(options["labels"])
    params = {
        "files": files,
        "downloads": {file: download["sha256"] for file, download in downloads.items()},
        "hashes": hashes,
        "loader": loader,
        "options": options,
        "scale": scale,
        "shape": dataset.shape,
        "code": code_hash("experiments.jobs.prepare", loader),
    }
    return Preparation(params, downloads)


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
    }[dataset.scale]
    filling = "" if dataset.missing == "error" else f"Missing values get their column's {dataset.missing}."
    return " ".join(sentence for sentence in (dataset.note, filling, scaling) if sentence)
