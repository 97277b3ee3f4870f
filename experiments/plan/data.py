"""The jobs that download and prepare a data set."""

import re
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from experiments.config.dataset import Dataset
from experiments.config.load import ConfigError
from experiments.data.store import folder_of
from experiments.plan.job import Job, Jobs

LOADERS = "experiments.data.loaders"
READER_KEYS = {"label_column", "columns", "drop", "scale", "missing"}


def plan_dataset(jobs: Jobs, name: str, dataset: Dataset) -> str:
    """Add the jobs, and return the prepared folder."""
    files = _plan_files(jobs, name, dataset)
    if dataset.loader:
        loader, options, scale = f"{LOADERS}.{dataset.loader}", dataset.options, dataset.scale
    else:
        options = {
            **dataset.model_dump(include=READER_KEYS),
            "read": dataset.read.model_dump(exclude_defaults=True),
        }
        loader, scale = f"{LOADERS}.own", "none"  # the reader scales
    params = {
        "files": files,
        "loader": loader,
        "options": options,
        "scale": scale,
        "shape": dataset.shape,
        "sha256": dataset.sha256 if dataset.path else None,
    }
    output = folder_of(name).as_posix()
    return jobs.add(
        Job(output, "experiments.jobs.prepare:prepare", params, files, modules=(loader,), dataset=name)
    )


def _plan_files(jobs: Jobs, name: str, dataset: Dataset) -> list[str]:
    if dataset.path:
        path = Path(dataset.path).expanduser()
        if not path.is_file():
            raise ConfigError(f"conf/dataset/{name}.yaml: path: there is no file {path.absolute()}")
        if re.search("[{}]", dataset.path):
            raise ConfigError(f"conf/dataset/{name}.yaml: path: Snakemake cannot take a name with braces")
        return [str(path)]
    if dataset.url:
        file = re.sub(r"[^\w.+-]", "_", PurePosixPath(urlsplit(dataset.url).path).name).lstrip(".") or "data"
        wanted = [(f"{name}/{file}", [dataset.url], dataset.sha256)]
    else:
        folder = name.partition("/")[0]
        wanted = [
            (f"{folder}/{file}", [url + file if url.endswith("/") else url for url in dataset.urls], sha256)
            for file, sha256 in dataset.files.items()
        ]
    return [
        jobs.add(
            Job(
                f"data/raw/{file}",
                "experiments.jobs.download:fetch",
                {"name": file, "urls": urls, "sha256": sha256, "public": dataset.url is None},
                dataset=name,
                depends_on_code=False,
            )
        )
        for file, urls, sha256 in wanted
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
