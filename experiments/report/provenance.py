"""`provenance.json`: the commits and machines behind each table and figure, and the data's hashes."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from experiments.store.files import digest, read_record
from experiments.store.origin import origin
from experiments.store.rows import Row

_MAIN_STUDY = "paper"


def summary_name(study: str, file: str) -> str:
    """In the reference, the summaries of every study but the main one carry its name."""
    return file if study == _MAIN_STUDY else file.replace(".", f"-{study}.")


def published_runs(study: str, reference: Path) -> list[dict[str, Any]]:
    """The records in the reference's provenance. One that lacks ``has_rows`` left only tables and figures."""
    path = reference / summary_name(study, "provenance.json")
    if not path.is_file():
        return []
    latest = read_record(path)
    return [latest, *latest.pop("earlier", [])]


def provenance(
    rows: Mapping[str, Iterable[Row]],
    datasets: Mapping[str, dict[str, Any]],
    settings: dict[str, Any],
    published: list[dict[str, Any]],
    taken_over: Collection[str],
) -> dict[str, Any]:
    """A record for each origin of the ``rows``, then the ``published`` ones of outputs ``taken_over``."""
    runs: dict[str, dict[str, Any]] = {}
    for name in sorted(rows):
        for row in rows[name]:
            made_by = {"commit": row["commit"], **row["machine"]}
            run = runs.setdefault(
                digest(made_by), {"measured": [], **made_by, "threads": [], "has_rows": True}
            )
            run["measured"] = sorted({*run["measured"], name})
            run["threads"] = sorted({*run["threads"], *([int(row["threads"])] if row["threads"] else [])})
    earlier = [
        {**run, "measured": [name for name in run["measured"] if name in taken_over]} for run in published
    ]
    earlier = [run for run in earlier if run["measured"]]
    known = {
        name: info for run in published[::-1] if earlier for name, info in run.get("datasets", {}).items()
    }
    latest, *others = [*runs.values(), *earlier] or [_nothing_measured()]
    datasets = dict(sorted({**known, **datasets}.items()))
    return {**latest, "settings": latest.get("settings", settings), "datasets": datasets, "earlier": others}


def _nothing_measured() -> dict[str, Any]:
    here = origin()
    return {"measured": [], "commit": here["commit"], **here["machine"]}
