"""`provenance.json`: the commits and machines behind each table and figure, and the data's hashes."""

from collections.abc import Iterable, Mapping
from typing import Any

from experiments.store.files import digest
from experiments.store.origin import origin
from experiments.store.rows import Row


def provenance(
    rows: Mapping[str, Iterable[Row]], datasets: Mapping[str, dict[str, Any]], settings: dict[str, Any]
) -> dict[str, Any]:
    """Say where the ``rows`` of each table and figure were made.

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
    here = origin()
    first, *others = list(runs.values()) or [{"measured": [], "commit": here["commit"], **here["machine"]}]
    return {**first, "settings": settings, "datasets": dict(sorted(datasets.items())), "earlier": others}
