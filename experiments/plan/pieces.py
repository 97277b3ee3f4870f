"""A study in pieces: the tables and figures that ``measure`` leaves out come from the reference."""

from typing import Any

from experiments.plan.fingerprint import digest
from experiments.plan.job import Job
from experiments.report.publication import REFERENCE, summary_name
from experiments.storage import read_record


def copy_job(out_dir: str, files: list[str]) -> Job | None:
    """The job that takes one table's or figure's ``files`` from the reference, if they are all there."""
    if not all((REFERENCE / file).is_file() for file in files):
        return None
    # By content, not as inputs: publishing touches the reference's files without changing them.
    content = digest([(REFERENCE / file).read_bytes().hex() for file in files])
    copies = {f"{out_dir}/{file}": str(REFERENCE / file) for file in files}
    params = {"copies": copies, "content": content}
    return Job(f"{out_dir}/{files[0]}", "experiments.jobs.outputs.copies:write", params)


def earlier_runs(study: str, copied: set[str]) -> list[dict[str, Any]]:
    """The provenance of each run that measured some of the ``copied`` tables and figures."""
    path = REFERENCE / summary_name(study, "provenance.json")
    if not copied or not path.is_file():
        return []
    latest = read_record(path)
    runs = [latest, *latest.pop("earlier", [])]
    runs = [{**run, "measured": [name for name in run["measured"] if name in copied]} for run in runs]
    return [run for run in runs if run["measured"]]
