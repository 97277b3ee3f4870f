"""Each method's clusters of a compared data set: a column a method, and the rows in the file's order."""

from pathlib import Path

import pandas as pd

from experiments.config.outputs import Figure
from experiments.formatting import OK
from experiments.jobs.task import Task
from experiments.report.agreement import first_labels
from experiments.report.jobs import collected
from experiments.report.selection import pick_all
from experiments.report.tables.cells import for_spreadsheets
from experiments.store.files import atomic


def write_clusters(task: Task) -> None:
    """The user's identifier and label columns come first. A method has its best setting and first seed."""
    spec = Figure(**task.params["spec"])
    picks = pick_all(collected(task)[0], spec.datasets[0], spec)
    table = pd.DataFrame({name: first_labels(pick) for name, pick in picks.items() if pick.status == OK})
    if (file := Path(task.inputs["data"], "carried.csv")).exists():
        carried = pd.read_csv(file, dtype=str, keep_default_na=False, skip_blank_lines=False).map(_as_text)
        carried.columns = [_as_text(f"{name} (yours)" if name in table else name) for name in carried]
        table = pd.concat([carried, table], axis=1)
    with atomic(task.output) as temporary:
        table.to_csv(temporary, index=False)


def _as_text(value: str) -> str:
    """A negative number is no formula."""
    return value if value.lstrip("+-").replace(".", "", 1).isdigit() else for_spreadsheets(value)
