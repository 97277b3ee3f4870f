"""`provenance.json`: the commits and machines behind each table and figure, and the data's hashes."""

from collections.abc import Mapping
from typing import Any

from experiments.store.files import digest
from experiments.store.origin import origin
from experiments.store.rows import Row
from experiments.store.runs import RunsFolder


def provenance(rows: Mapping[str, list[Row]], folders: list[RunsFolder], settings: Any) -> dict[str, Any]:
    """Say where the ``rows`` of each table and figure were made, and from what data.

    There is a record for each commit and machine. The first is at the top, and the others under ``earlier``.
    """
    runs: dict[str, dict[str, Any]] = {}
    for name in sorted(rows):
        for row in rows[name]:
            made_by = {"commit": row["commit"], **row["machine"]}
            run = runs.setdefault(digest(made_by), {"measured": [], **made_by, "threads": []})
            run["measured"] = sorted({*run["measured"], name})
            if row["threads"]:
                run["threads"] = sorted({*run["threads"], int(row["threads"])})
    names = sorted({row["dataset"] for found in rows.values() for row in found})
    datasets = {name: info for name in names for folder in folders if (info := folder.info(name))}
    here = origin()
    first, *others = list(runs.values()) or [{"measured": [], "commit": here["commit"], **here["machine"]}]
    return {**first, "settings": settings, "datasets": datasets, "earlier": others}
