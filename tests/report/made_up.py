"""Scores that no method produced, for testing how they are shown."""

import zlib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from experiments.config.load import load_config
from experiments.plan.study import Plan
from experiments.report.context import COLUMNS, Context, DatasetInfo
from experiments.report.summary import write_summaries
from experiments.store.rows import NUMBERS
from experiments.store.runs import RunsFolder

CONF = Path(__file__).resolve().parents[2] / "conf"
MARKUP = r"""=R&D 50% $x_1$ #1 {a} \input{x} ~^ a|b *c* <script>alert("é")</script>"""


def score(run, ami=50.0, *, dataset="toy", seed=0, status="ok", params=None, **columns):
    row = {"run": run, "label": run.upper(), "dataset": dataset, "seed": seed, "status": status}
    row |= {"params": params or {}, "note": "", "default": {}, "told": False}
    return row | ({"ami": ami, "clusters": 3, "seconds": 1.0} if status == "ok" else {}) | columns


def frame(*rows):
    columns = dict.fromkeys([*COLUMNS, *NUMBERS, *(key for row in rows for key in row)])
    return pd.DataFrame(list(rows), columns=list(columns)).astype(dict.fromkeys(NUMBERS, float))


def context(folder, datasets=None):
    return Context(
        "paper",
        "A study",
        folder,
        datasets or {"toy": DatasetInfo("Toy")},
        RunsFolder(folder / "runs"),
        "Made up.",
    )


def summarized(study, tables, figures, claims):
    """Write the claims and the page of a study whose tables and figures are drawn."""
    kinds = {"tables": tables, "figures": figures, "claims": claims}
    specs = {kind: {name: spec.model_dump() for name, spec in named.items()} for kind, named in kinds.items()}
    return write_summaries({"specs": specs, "from_reference": {}, "settings": {}}, [study.runs], study)


def stored_labels(folder, name, labels):
    np.savez(folder / f"{name}.npz", labels=np.asarray(labels, np.int32))
    return str(folder / f"{name}.npz")


def planned_study(name, **options):
    """A committed study's experiments, and a score for each setting that the pipeline plans to run."""
    config = load_config(CONF, {"study": name, **options})
    plan, rows = Plan(config), []
    sweeps = {
        (name, id(sweep)): sweep
        for name, experiment in plan.experiments.items()
        for output in (*experiment.tables, *experiment.figures)
        for sweep in plan.outputs[output].sweeps
    }
    for (experiment, _), sweep in sweeps.items():
        rng = np.random.default_rng(zlib.crc32(f"{sweep.run} {sweep.dataset} {sweep.settings}".encode()))
        level, pace = rng.uniform(30, 90), 10 ** rng.uniform(-1, 3)
        for params in sweep.settings:
            for seed in sweep.seeds:
                numbers = dict(zip(("ami", "nmi", "ari", "cc"), rng.normal(level, 1, 4), strict=True))
                numbers |= {"clusters": rng.integers(10, 14), "seconds": (time := pace * rng.uniform(1, 1.2))}
                if "search_k" in params:
                    numbers |= {"neighbor_seconds": 0.8 * time, "propagation_seconds": 0.2 * time}
                shared = {"label": sweep.label, "dataset": sweep.dataset, "seed": seed, "params": params}
                outcome = numbers if sweep.jobs else {"status": sweep.status}
                rows.append(score(sweep.run, experiment=experiment, **shared, **outcome))
    experiments = {name: plan.experiments[name] for name in config.study.experiments}
    return SimpleNamespace(config=config, experiments=experiments, scores=frame(*rows))
