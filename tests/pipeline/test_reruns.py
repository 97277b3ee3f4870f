"""What a change reruns, and what a failure or a kill leaves. The methods are toys that start quickly."""

import os
import re
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from joblib import cpu_count

from experiments.store.frame import load_runs

TOY = """
import os, time
from pathlib import Path
import numba, numpy as np, threadpoolctl
from baselines.common.sharing import one_by_one
from baselines.interface import Baseline, Cost
{imports}

def fit(problem, setting, seed):
    blas = {{pool["num_threads"] for pool in threadpoolctl.threadpool_info()}}
    print("threads", problem.n_jobs, numba.get_num_threads(), *blas)
    numba.set_num_threads(problem.n_jobs)  # as PyNNDescent does
    {body}

BASELINE = Baseline(one_by_one(fit), {{"k": 2}}, lambda n, d, setting: Cost(1, 1))
"""
CUTS = """if setting["k"] > len(problem.X):
        raise ValueError("k is above the number of rows")
    return (problem.X[:, 0] * setting["k"]).astype(int) + seed"""


def add_toy(project, name, body, imports="", **keys):
    Path(f"baselines/{name}.py").write_text(TOY.format(imports=imports, body=body))
    project.write(f"method/{name}", label=name, module=f"baselines.{name}", **keys)


def write_points(file, seed):
    x = np.random.default_rng(seed).random(40)
    np.savetxt(file, np.column_stack([x, x, x > 0.5]), delimiter=",")


@pytest.fixture
def toys(project):
    project.own("baselines", "workflow", "experiments")
    project.edit("config", seeds=2)
    Path("sets").mkdir()
    for seed, stem in enumerate("ab"):
        write_points(f"sets/{stem}.csv", seed)
    project.write("dataset/sets", path="sets/*.csv", label_column=-1, rows_estimate=4000)  # for two threads
    return project


@contextmanager
def changed(file, added=None):
    """The change leaves the file with an older date, as `mv` or `cp -p` would."""
    before = Path(file).read_bytes()
    Path(file).write_bytes(before + (added or "\nADDED = 1\n").encode())
    os.utime(file, (1e9, 1e9))
    yield
    Path(file).write_bytes(before)


@pytest.mark.skipif(cpu_count() < 2, reason="needs two cores")
def test_each_kind_of_change_reruns_just_what_it_touches(toys):
    def reruns(*arguments):
        """The jobs as `rule dataset/method`."""
        output = toys.snakemake("-n", *arguments)
        found = re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)*)", output, re.M)
        assert found or "Nothing to be done" in output
        names = ("/".join(re.findall(r"(?:dataset|method)=([\w/]+)", lines)) for _, lines in found)
        return {f"{rule} {name}".strip() for (rule, _), name in zip(found, names, strict=True)} - {"all"}

    def runs(rules, methods="cuts signs", stems="a b"):
        return {f"{r} sets/{s}/{m}" for r in rules.split() for s in stems.split() for m in methods.split()}

    Path("baselines/middle.py").write_text("MIDDLE = 0.5\n")
    Path("counted.py").write_text("def count(true, labels):\n    return len(labels)\n")
    add_toy(toys, "cuts", CUTS, grid={"k": [2, 99, 4]})
    add_toy(
        toys,
        "signs",
        "return 1 * (problem.X[:, 0] > MIDDLE)",
        "from baselines.middle import MIDDLE",
        threads=1,
    )
    toys.write("measure/rows", _target_="counted.count")
    toys.experiment({name: {"datasets": ["sets"]} for name in ("cuts", "signs")})
    table = {
        "title": "T",
        "datasets": ["sets"],
        "measures": ["ami", "rows"],
        "methods": {"cuts": {}, "signs": {}},
    }
    toys.edit("experiment/trial", tables={"trial": table})
    toys.snakemake()

    frame = load_runs("results/paper")
    assert len(frame) == 2 * 2 * (3 + 1)
    for run in frame.query("method == 'cuts'").itertuples():
        if run.setting["k"] == 99:
            assert (run.status, run.labels) == ("refused: k is above the number of rows", None)
        else:
            x = np.loadtxt(f"{run.dataset}.csv", np.float32, delimiter=",")[:, 0]
            assert run.labels.tolist() == ((x * run.setting["k"]).astype(int) + run.seed).tolist()
            assert run.rows == 40
    cell = pd.read_csv("results/paper/tables/trial.csv").iloc[0]
    assert cell["value"] == 100 and re.search("1 .*setting.*refused", cell["note"])
    for method, threads in (("cuts", "2 2 2"), ("signs", "1 1 1")):
        assert (
            f"threads {threads}\n" in next(Path(f"results/logs/runs/sets/a/{method}").iterdir()).read_text()
        )

    drawn = {"collect", "table", "report_page"}
    with changed("sets/a.csv", "0.1,0.1,0\n"):
        assert reruns() == {"outdated sets/a", "prepare sets/a"} | runs("cluster score", stems="a") | drawn
    with changed("baselines/cuts.py"):
        assert reruns() == runs("cluster score", "cuts") | drawn
    with changed("baselines/middle.py"):
        assert reruns() == runs("cluster score", "signs") | drawn
    with changed("counted.py"):
        assert reruns() == runs("score") | drawn
    with changed("workflow/scripts/table.py"):
        assert reruns() == {"table", "report_page"}
    Path("sets/b.csv").touch()  # neither a new date nor a comment is a change
    with changed("experiments/report/page/page.html.j2", "<!-- -->"), changed("baselines/cuts.py", "# why\n"):
        assert reruns() == {"report_page"}
    assert reruns("--cores", "1") == runs("cluster score", "cuts") | drawn


def test_bad_labels_stop_only_their_method_and_a_killed_snakemake_leaves_no_job(toys):
    add_toy(toys, "quarters", "return np.full(len(problem.X), 0.25)", priority=1)
    add_toy(toys, "sleeps", 'Path(f"{os.getpid()}.pid").touch(); time.sleep(600)')
    toys.experiment({name: {"datasets": ["sets/a"]} for name in ("quarters", "sleeps")})
    run = toys.start("trial")
    while not list(Path().glob("*.pid")):
        assert run.process.is_alive(), run.output()
        time.sleep(0.05)
    started = psutil.Process(run.process.pid).children(recursive=True)
    assert int(next(Path().glob("*.pid")).stem) in [each.pid for each in started]
    os.kill(run.process.pid, signal.SIGKILL)
    output = run.output()
    assert re.search(r"Error: cluster sets/a/quarters: .*whole numbers", output), output
    alive = psutil.wait_procs(started, timeout=20)[1]
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []


def test_lists_that_are_made_again_do_not_hide_the_jobs_that_wait_for_them(project):
    """As after a Ctrl-C in the instant between writing the lists and recording their job."""
    project.experiment({"leiden": {"datasets": ["blobs"], "grid": {"knn": "exact", "n_neighbors": 9}}})
    lists = project.plan().output("trial").jobs[0].lists.folder
    output = project.snakemake("trial", "-n", "--forcerun", lists)
    assert {"neighbors", "cluster", "table"} <= set(re.findall(r"^rule (\w+):", output, re.M))
