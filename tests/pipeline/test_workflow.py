"""Snakemake itself, on small studies. Each call takes seconds, so each test follows a whole story."""

import hashlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs

from cluprop import nearest_neighbors
from experiments.config.compose import ConfigError
from experiments.report.__main__ import main as report_command
from experiments.store.files import read_record
from experiments.store.runs import REFERENCE, RunsFolder
from experiments.store.timed import load_lists

EXACT = {"knn": "exact", "n_neighbors": 20}


def cells(name="trial", study="paper"):
    return pd.read_csv(f"results/{study}/tables/{name}.csv").set_index(["dataset", "method", "measure"])


def signal_when(run, pattern, number):
    """Once a file matches the pattern."""
    while not any(Path().glob(pattern)):
        assert run.process.is_alive(), run.output()
        time.sleep(0.02)
    os.killpg(run.process.pid, number)
    return run.output()


def test_a_stopped_run_resumes_and_a_new_grid_reruns_only_its_method(project):
    project.edit("config", seeds=2)
    project.experiment(
        {method: {"datasets": ["blobs"], "grid": {"knn": "exact"}} for method in ("leiden", "dane")}
    )
    for method in ("leiden", "dane"):
        project.edit(
            f"method/{method}", grid={"propagation": method, "n_neighbors": [10, 20], "search_k": 20}
        )
    output = signal_when(project.start("trial"), "results/logs/neighbors/*/*/*.log", signal.SIGINT)
    assert "run the same command to go on" in output and "skip=" not in output
    # On one core the kill cannot fall into the other method's last moment.
    signal_when(project.start("trial", "--cores", "1"), "results/logs/scores/*/*/*.log", signal.SIGKILL)
    project.snakemake("trial", "--notemp")  # the data and one method were finished
    assert "prepare" not in project.started() and project.started().count("cluster") == 1
    # Such a kill would make Snakemake repeat a job whose output is there.
    project.snakemake("trial", "--forcerun", *map(str, Path("results/cache/runs/blobs/dane").iterdir()))
    assert project.started().count("cluster") == 1 and "neighbors" not in project.started()
    assert cells().loc[("blobs", "leiden", "ami"), "value"] > 80
    assert not list(Path("results/cache/neighbors").rglob("*.npy"))

    output = project.snakemake("trial")
    assert project.started() == []
    assert output.strip().endswith(str(project.folder / "results/paper/tables"))

    output = project.snakemake("trial", "-n", "--config", "overrides=method.dane.grid.n_neighbors=[8]")
    assert re.findall(r"^rule (\w+):", output, re.M) == [
        "neighbors",
        "cluster",
        "score",
        "collect",
        "table",
        "trial",
    ]
    assert "wildcards: dataset=blobs, method=dane, metric=euclidean" in output
    assert "method=leiden" not in output


def test_damaged_cache_files_are_remade_and_a_cell_can_be_checked(project):
    project.edit("config", seeds=1)
    project.experiment({"leiden": {"datasets": ["blobs"], "grid": EXACT}})
    project.snakemake("trial")
    before = cells().loc[("blobs", "leiden", "ami")]
    for file in (
        *Path("results/cache").rglob("*.npz"),
        *Path("results/cache").rglob("*.tsv"),
        Path("data/prepared/blobs/X.npy"),
    ):
        file.write_bytes(file.read_bytes()[:-40])
    damaged = sorted(Path().glob("[dr]*/**/*.*"))
    assert "rule prepare" in project.snakemake("trial", "-n")
    assert sorted(Path().glob("[dr]*/**/*.*")) == damaged  # planning deletes and writes nothing
    project.snakemake("trial")
    assert {"prepare", "cluster", "score"} <= set(project.started())
    assert cells().loc[("blobs", "leiden", "ami"), "value"] == before["value"]

    assert report_command(["publish"]) == 0
    output = project.snakemake(*shlex.split(before["command"])[1:])
    assert project.started() == ["cell", "cluster", "score"]
    score = f"{before['value']:.1f}"
    assert re.search(
        rf"here +reference +paper\nAMI \(%\) +{score} +{score}\nClusters.*\nTotal time.*\n$", output
    ), output
    for folder in ("runs", "tables"):
        shutil.rmtree(f"results/paper/{folder}")
    assert report_command(["compare"]) == 0  # the cell is enough


def test_pamap2_and_mnist8m_from_download_to_table(project, server, small_pamap2, small_mnist8m):
    archive, file = small_pamap2[0], "pamap2+physical+activity+monitoring.zip"
    project.copy("dataset/pamap2", "dataset/mnist8m")
    project.edit(
        "dataset/pamap2", files={file: hashlib.sha256(archive).hexdigest()}, rows_estimate=100, download_mb=1
    )
    project.edit("dataset/mnist8m", shape=[300, 784], download_mb=1e9)
    project.edit("config", seeds=1, shard_rows=150)
    project.experiment({"leiden": {"datasets": ["pamap2", "mnist8m"], "grid": EXACT}})
    server.files["mnist8m/mnist8m.xz"], pixels, _ = small_mnist8m

    output = project.snakemake("trial", "--config", "skip=pamap2", mirror=server.url)
    assert re.search(r"Left out: 1 job on mnist8m \(leiden\).* GB of disk", output)
    assert (
        cells().loc[("mnist8m", "leiden", "ami"), "status"].startswith("left out: needs 1,000,000 GB of disk")
    )
    assert not server.requests

    project.edit("dataset/mnist8m", download_mb=1)
    output = project.snakemake("--notemp", "trial", mirror=server.url, fails=True)
    assert "HTTP 404" in output
    assert "--config skip=pamap2" in output
    assert project.started().count("neighbor_shard") == 2
    assert "score" in project.started()  # the other data set went on
    (merged,) = Path("results/cache/merged/mnist8m").glob("*/*")
    whole = nearest_neighbors(pixels, 20, metric="cosine", method="exact")
    assert all(map(np.array_equal, load_lists(merged, 0, 20), whole))

    project.snakemake("trial", "--config", "skip=pamap2")
    assert project.started() == ["collect", "table", "trial"]
    assert set(cells().loc["pamap2", "status"]) == {"not run"}

    server.files[f"pamap2/{file}"] = archive
    project.snakemake("trial", mirror=server.url)
    assert cells().xs("ami", level="measure")["value"].min() > 70


def test_a_sites_profile_gives_the_threads_and_a_closed_pipe_ends_snakemake(project):
    project.write("dataset/many", defaults=["blobs"], shape=[10**5, 8])
    project.experiment({"kmeans": {"datasets": ["many"]}})
    Path("site").mkdir()
    Path("site/config.yaml").write_text("{executor: slurm, jobs: 5, cores: 24}")
    command = [sys.executable, "-m", "snakemake"]
    listed = subprocess.run([*command, "--profile", "site", "-n", "trial"], capture_output=True, text=True)
    assert re.search(r"rule cluster:\n(    .*\n)*    threads: 24\n", listed.stdout), listed.stderr
    plan = f"{shlex.join(command)} --cores 1 plan 2>&1 | head -2"
    assert len(subprocess.check_output(plan, shell=True, timeout=120).splitlines()) == 2


def test_one_file_compares_the_methods_on_unlabelled_data(project):
    X, blob = make_blobs(150, centers=[(0, 0), (50, 0), (0, 50)], random_state=0)
    file = Path("data/raw/my $(points).csv")
    file.parent.mkdir(parents=True)
    pd.DataFrame(X, columns=["x", "y"]).assign(z=X[:, 0] / 100, name=[f"=A{n}" for n in range(150)]).to_csv(
        file, index=False
    )
    project.write("dataset/mine", path=str(file), title="R&D <b>")
    project.write("method/dbscan", label="DBSCAN", module="baselines.dbscan")
    project.write("method/dpc", label="DPC", module="baselines.dpc")
    project.snakemake(
        "--config",
        "dataset=mine",
        "method=cluprop,leiden,dpc,kmeans,dane,dbscan",
        "seeds=1",
        "overrides=compare.budget_minutes=1e-9",
    )

    table = cells("compare-mine", "compare-mine").loc["mine"]
    assert table.loc[("leiden:agreement", "ami"), "value"] > 50
    assert table.loc[("kmeans", "clusters"), "status"] == "left out: needs the number of classes"
    assert re.fullmatch("left out: a run would take .* on 150 rows", table.loc[("dpc", "clusters"), "status"])
    clusters = pd.read_csv("results/compare-mine/clusters/mine.csv")
    assert list(clusters) == ["name", "cluprop", "leiden", "dane"]
    assert clusters["name"][1] == "'=A1"
    assert (pd.Series(blob).groupby(clusters["leiden"]).nunique() == 1).all()
    assert "R&amp;D &lt;b&gt;" in Path("results/compare-mine/report.html").read_text()
    notes = Path("results/compare-mine/tables/compare-mine.md").read_text()
    assert notes.rstrip().endswith("Columns used: x, y, z. Left out: name.")


def test_a_study_is_published_in_pieces_from_machines_that_share_no_cache(project, capsys):
    def measure(name):
        for folder in ("results/paper", "results/cache"):
            shutil.rmtree(folder, ignore_errors=True)
        project.snakemake("--config", f"piece={name}")
        assert project.started().count("cluster") == 1

    def reference():
        return {path: path.read_bytes() for path in REFERENCE.rglob("*.*")}

    project.edit("config", seeds=1)
    for name, method in (("first", "leiden"), ("second", "dane")):
        project.experiment({method: {"datasets": ["blobs"], "grid": EXACT}}, name)
    measure("first")
    assert report_command(["publish"]) == 0
    assert set(cells("second", "reference")["status"]) == {"not run"}
    first = (REFERENCE / "tables/first.csv").read_bytes()

    measure("second")
    assert report_command(["compare"]) == 2  # the reference's own rows are no evidence
    assert "Matched 0 of the 1 row computed here" in capsys.readouterr().out
    assert report_command(["publish"]) == 0
    assert (REFERENCE / "tables/first.csv").read_bytes() == first
    assert {*cells("first", "reference")["status"], *cells("second", "reference")["status"]} == {"ok"}
    assert [row["method"] for row in RunsFolder(REFERENCE / "runs").rows()] == ["dane", "leiden"]
    provenance = read_record(REFERENCE / "provenance.json")
    assert [run["measured"] for run in (provenance, *provenance["earlier"])] == [["first", "second"]]

    project.snakemake("--report", "report.zip", "--config", "piece=second")
    assert {"first.csv", "second.csv"} <= {
        Path(name).name for name in zipfile.ZipFile("report.zip").namelist()
    }

    # The rows alone give the tables back.
    published = reference()
    for folder in ("results/paper", "results/cache", "data", REFERENCE / "tables"):
        shutil.rmtree(folder)
    assert report_command(["redraw"]) == 0
    assert {p: text for p, text in reference().items() if p.parent.name == "tables"} == {
        p: text for p, text in published.items() if p.parent.name == "tables"
    }
    with pytest.raises(ConfigError, match="unknown table or figure 'secnd'; did you mean 'second'"):
        project.plan(piece="first,secnd")
