"""Scores that no method produced, for testing how they are shown."""

import zlib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from experiments.config.load import load_config
from experiments.plan.study import Plan
from experiments.results import COLUMNS, NUMBERS, DatasetInfo

CONF = Path(__file__).resolve().parents[2] / "conf"
MARKUP = r"""=R&D 50% $x_1$ #1 {a} \input{x} ~^ a|b *c* <script>alert("é")</script>"""


def score(run, ami=50.0, *, dataset="toy", seed=0, status="ok", params=None, **columns):
    row = {"run": run, "label": run.upper(), "dataset": dataset, "seed": seed, "status": status}
    row |= {"params": params or {}, "note": "", "command": f"remake {run}"}
    return row | ({"ami": ami, "clusters": 3, "seconds": 1.0} if status == "ok" else {}) | columns


def frame(*rows):
    return pd.DataFrame(list(rows), columns=list(COLUMNS)).astype(dict.fromkeys(NUMBERS, float))


def context(folder, datasets=None, points=None):
    return SimpleNamespace(
        title="A study",
        description="Made up.",
        command="snakemake --cores all",
        out_dir=folder,
        datasets=datasets or {"toy": DatasetInfo("Toy")},
        load=lambda name: (points, None),
    )


def stored_labels(folder, name, labels):
    np.savez(folder / f"{name}.npz", labels=np.asarray(labels, np.int32))
    return str(folder / f"{name}.npz")


def planned_study(name, **options):
    """A committed study's experiments, and a score for each setting that the pipeline plans to run."""
    config = load_config(CONF, {"study": name, **options})
    sweeps = {repr(sweep): sweep for sweep in Plan(config).sweeps}.values()
    rows = []
    for sweep in sweeps:
        rng = np.random.default_rng(zlib.crc32(f"{sweep.run} {sweep.dataset} {sweep.settings}".encode()))
        level, pace = rng.uniform(30, 90), 10 ** rng.uniform(-1, 3)
        for params in sweep.settings:
            for seed in sweep.seeds:
                numbers = dict(zip(("ami", "nmi", "ari", "cc"), rng.normal(level, 1, 4), strict=True))
                numbers |= {"clusters": rng.integers(10, 14), "seconds": (time := pace * rng.uniform(1, 1.2))}
                if "search_k" in params:
                    numbers |= {"neighbor_seconds": 0.8 * time, "propagation_seconds": 0.2 * time}
                names = ("experiment", "label", "dataset", "note", "command")
                shared = {key: getattr(sweep, key) for key in names} | {"seed": seed, "params": params}
                outcome = numbers if sweep.scores else {"status": sweep.status}
                rows.append(score(sweep.run, **shared, **outcome))
    experiments = {name: config.experiments[name] for name in config.study.experiments}
    return SimpleNamespace(config=config, experiments=experiments, scores=frame(*rows))
