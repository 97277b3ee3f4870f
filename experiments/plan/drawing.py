"""What the rules that draw are given: plain values, so that Snakemake reruns a job when its share changes."""

from typing import Any
from urllib.parse import unquote

from pydantic import BaseModel

from experiments.config.compose import require
from experiments.config.outputs import Figure, Table
from experiments.plan.data import preparation_note
from experiments.plan.fingerprint import file_hash
from experiments.plan.jobs import Job
from experiments.plan.study import Plan
from experiments.store.runs import REFERENCE


def drawing_params(plan: Plan, kind: str, name: str) -> dict[str, Any]:
    """The parameters of ``table`` and ``figure``."""
    output = plan.output(name)
    if output.copied:
        # By content, not as inputs: publishing touches the reference's files without changing them.
        files = {file: file_hash(REFERENCE / file) for file in output.files(kind)}
        return {"copies": files, "out_dir": plan.folder}
    sweeps = [sweep.plain() for sweep in output.sweeps]
    spec = output.specs[kind]
    return {"name": name, "spec": _plain(spec), "sweeps": sweeps, "context": _context(plan, [spec])}


def cell_job(plan: Plan, table: str, dataset: str, quoted_method: str) -> tuple[list[Job], dict[str, Any]]:
    """The jobs that one entry of a table picks from, and the parameters of ``cell``."""
    require(table, [name for name in plan.tables if name in plan.outputs], "cell", "table")
    spec, method = plan.output(table).specs["tables"], unquote(quoted_method)
    require(method, spec.entries(), table, "method")
    require(dataset, spec.datasets, table, "data set")
    sweeps = plan.output(table).sweeps_of(dataset, method)
    jobs = [job for sweep in sweeps for job in sweep.jobs]
    params: dict[str, Any] = {"name": table, "dataset": dataset, "method": method, "spec": _plain(spec)}
    params |= {"sweeps": [sweep.plain() for sweep in sweeps], "context": _context(plan, [spec])}
    return jobs, params | {"scores": [job.scores for job in jobs]}


def summary_params(plan: Plan) -> dict[str, Any]:
    """The parameters of ``report_page``."""
    claims = REFERENCE / "claims.csv"
    specs = [spec for output in plan.outputs.values() for spec in output.specs.values()]
    return {
        "experiments": {
            name: {
                kind: {title: _plain(spec) for title, spec in getattr(experiment, kind).items()}
                for kind in ("tables", "figures", "claims")
            }
            for name, experiment in plan.experiments.items()
        },
        "context": {**_context(plan, specs), "command": plan.config.command(skipping=True)},
        "settings": {
            **plan.config.settings.model_dump(exclude={"check_fit"}),
            "skip": sorted(name for name in plan.data if not plan.config.wants(name)),
        },
        "copied": [name for name, output in plan.outputs.items() if output.copied],
        # A study of chosen claims ends by putting them beside the reference's.
        "beside_reference": bool(plan.config.study.claims) and (not claims.exists() or file_hash(claims)),
    }


def _context(plan: Plan, specs: list[Table | Figure]) -> dict[str, Any]:
    names = sorted({name for spec in specs for name in spec.datasets if name in plan.config.datasets})
    described = {name: plan.config.datasets[name] for name in names}
    return {
        "study": plan.config.name,
        "title": plan.config.study.title,
        "description": plan.config.study.description,
        "out_dir": plan.folder,
        "command": plan.config.command(),
        "measures": {name: own for spec in specs for name, own in plan.own_measures(spec).items()},
        "datasets": {
            name: {
                "title": dataset.title or name,
                "note": preparation_note(dataset),
                "credit": dataset.credit,
            }
            for name, dataset in described.items()
        },
    }


def _plain(spec: BaseModel) -> dict[str, Any]:
    return spec.model_dump(mode="json", exclude_unset=True)
