"""What the rules that draw are given: plain values, so that Snakemake reruns a job when its share changes."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

from pydantic import BaseModel

from experiments.config.compose import require
from experiments.plan.data import preparation_note
from experiments.plan.fingerprint import ROOT
from experiments.plan.study import Plan
from experiments.store.files import digest
from experiments.store.runs import REFERENCE


def drawing_params(plan: Plan, kind: str, name: str) -> dict[str, Any]:
    """The parameters of ``table`` and ``figure``."""
    output = plan.output(name)
    if output.copied:
        # By content, not as inputs: publishing touches the reference's files without changing them.
        files = {file: digest((REFERENCE / file).read_bytes().hex()) for file in output.files(kind)}
        return {"copies": files, "out_dir": plan.folder}
    sweeps = [sweep.plain() for sweep in output.sweeps]
    spec = output.specs[kind]
    return {"name": name, "spec": _plain(spec), "sweeps": sweeps, "context": _context(plan, spec.datasets)}


def cell_job(plan: Plan, table: str, dataset: str, quoted_method: str) -> tuple[list[str], dict[str, Any]]:
    """The files of scores that one entry of a table picks from, and the parameters of ``cell``."""
    tables = [name for name, output in plan.outputs.items() if "tables" in output.specs]
    require(table, tables, "cell", "table")
    spec, method = plan.output(table).specs["tables"], unquote(quoted_method)
    require(method, spec.entries(), table, "method")
    require(dataset, spec.datasets, table, "data set")
    entry = spec.entries()[method]
    sweeps = [
        sweep
        for sweep in plan.output(table).sweeps
        if sweep.dataset == dataset and sweep.run in entry.runs(method)
        if any(entry.where.items() <= setting.items() for setting in sweep.settings)
    ]
    names = {"name": table, "dataset": dataset, "method": method}
    params = {**names, "spec": _plain(spec), "sweeps": [sweep.plain() for sweep in sweeps]}
    return [job.scores for sweep in sweeps for job in sweep.jobs], params


def summary_params(plan: Plan) -> dict[str, Any]:
    """The parameters of ``report_page``."""
    datasets = [
        name for output in plan.outputs.values() for spec in output.specs.values() for name in spec.datasets
    ]
    assets = sorted(ROOT.glob("experiments/report/page.*"))
    return {
        "experiments": {
            name: {
                kind: {title: _plain(spec) for title, spec in getattr(experiment, kind).items()}
                for kind in ("tables", "figures", "claims")
            }
            for name, experiment in plan.experiments.items()
        },
        "context": {**_context(plan, datasets), "command": plan.config.command(skipping=True)},
        "settings": {
            **plan.config.settings.model_dump(exclude={"check_fit"}),
            "skip": sorted(plan.config.skip),
        },
        "copied": [name for name, output in plan.outputs.items() if output.copied],
        "assets": digest([asset.read_text("utf-8") for asset in assets]),
    }


def _context(plan: Plan, datasets: Iterable[str]) -> dict[str, Any]:
    described = {
        name: plan.config.datasets[name] for name in sorted(set(datasets)) if name in plan.config.datasets
    }
    return {
        "study": plan.config.name,
        "title": plan.config.study.title,
        "description": plan.config.study.description,
        "out_dir": plan.folder,
        "command": plan.config.command(),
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
