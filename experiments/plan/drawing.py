"""What the rules that draw are given: plain values, so that Snakemake reruns a job when its share changes."""

from collections.abc import Iterable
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
    sweeps, spec = [sweep.plain() for sweep in output.sweeps], output.specs[kind]
    params = {"name": name, "spec": _plain(spec), "sweeps": sweeps, "context": _context(plan, [spec])}
    if output.measured:
        return params
    return params | {"reference": _hashes(f"runs/{s.dataset}/{s.method}.tsv" for s in output.sweeps)}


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
    specs = [spec for output in plan.outputs.values() for spec in output.specs.values()]
    stand_ins: list[str] = []
    read = ["claims.csv"] * bool(plan.config.study.claims)
    for claim in plan.claims.values():
        if claim.stand_in:
            stand_ins += [name for names in claim.stand_in.datasets.values() for name in names]
            read += [f"tables/{claim.stand_in.study}-{check.table}.csv" for check in claim.stand_in_checks()]
    return {
        "specs": {
            kind: {
                name: _plain(spec)
                for e in plan.experiments.values()
                for name, spec in getattr(e, kind).items()
            }
            for kind in ("tables", "figures", "claims")
        },
        "context": {**_context(plan, specs, stand_ins), "command": plan.config.command(skipping=True)},
        "settings": {
            **plan.config.settings.model_dump(exclude={"check_fit"}),
            "skip": sorted(name for name in plan.data if not plan.config.wants(name)),
        },
        "from_reference": {
            name: [sweep.plain() for sweep in output.sweeps]
            for name, output in plan.outputs.items()
            if not output.measured
        },
        # A study of chosen claims ends by putting them beside the reference's.
        "beside_reference": bool(plan.config.study.claims),
        "reference": _hashes(read),
    }


def _context(plan: Plan, specs: list[Table | Figure], stand_ins: Iterable[str] = ()) -> dict[str, Any]:
    names = sorted({*(name for spec in specs for name in spec.datasets), *stand_ins})
    described = {name: plan.config.datasets[name] for name in names if name in plan.config.datasets}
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


def _hashes(files: Iterable[str]) -> dict[str, str]:
    """The reference's files count by their content, since publishing touches them without changing them."""
    return {file: file_hash(REFERENCE / file) for file in sorted(set(files)) if (REFERENCE / file).exists()}


def _plain(spec: BaseModel) -> dict[str, Any]:
    return spec.model_dump(mode="json", exclude_unset=True)
