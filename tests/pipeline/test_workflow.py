"""Snakemake itself, on small studies. Each call takes seconds, so each test follows a whole story."""

import hashlib
import os
import re
import shutil
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs

from cluprop import nearest_neighbors
from experiments.config.load import ConfigError
from experiments.jobs.stored import load_lists
from experiments.report.publication import REFERENCE, publish
from experiments.storage import read_record

EXACT = {"knn": "exact", "n_neighbors": 20}


def cells(name="trial", study="paper"):
    return pd.read_csv(f"results/{study}/tables/{name}.csv").set_index(["dataset", "method", "measure"])


def started(output):
    return sorted(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


def test_a_killed_run_resumes_and_a_new_grid_reruns_only_its_method(project):
    project.edit("config", seeds=2)
    project.experiment(
        {method: {"datasets": ["blobs"], "grid": {"knn": "exact"}} for method in ("leiden", "dane")}
    )
    for method in ("leiden", "dane"):
        project.edit(
            f"method/{method}", grid={"propagation": method, "n_neighbors": [10, 20], "search_k": 20}
        )
    with project.start("trial") as process:
        output = ""
        while len(re.findall("Finished jobid", output)) < 3:
            line = process.stdout.readline()
            assert line, output
            output += line
        os.killpg(process.pid, signal.SIGKILL)
    again = started(project.snakemake("trial"))  # the data, the lists and one method were finished
    assert not {"prepare", "neighbors"} & set(again)
    assert again.count("cluster") <= 1
    assert cells().loc[("blobs", "leiden", "ami"), "value"] > 80

    output = project.snakemake("trial")
    assert started(output) == []
    assert output.strip().endswith(str(project.folder / "results/paper/tables"))

    output = project.snakemake("trial", "-n", "--config", "overrides=method.dane.grid.n_neighbors=[8]")
    assert started(output) == ["cluster", "score", "table", "trial"]
    assert "runs/blobs/leiden" not in output


def test_pamap2_and_mnist8m_from_download_to_table(project, server, small_pamap2, small_mnist8m):
    archive, file = small_pamap2[0], "pamap2+physical+activity+monitoring.zip"
    project.copy("dataset/pamap2", "dataset/mnist8m")
    project.edit("dataset/pamap2", files={file: hashlib.sha256(archive).hexdigest()}, rows_estimate=100)
    project.edit("dataset/mnist8m", shape=[300, 784])
    project.edit("config", seeds=1, shard_rows=150)
    project.experiment({"leiden": {"datasets": ["pamap2", "mnist8m"], "grid": EXACT}})

    server.files["mnist8m/mnist8m.xz"], pixels, _ = small_mnist8m
    output = project.snakemake("trial", mirror=server.url, fails=True)
    assert "HTTP 404" in output
    assert "--config skip=pamap2" in output
    assert started(output).count("neighbor_shard") == 2
    assert "score" in started(output)  # the other data set went on
    (merged,) = Path("results/cache/merged/mnist8m").iterdir()
    whole = nearest_neighbors(pixels, 20, metric="cosine", method="exact")
    assert all(map(np.array_equal, load_lists(merged, 0, 20), whole))

    assert started(project.snakemake("trial", "--config", "skip=pamap2")) == ["table", "trial"]
    assert set(cells().loc["pamap2", "status"]) == {"not run"}

    server.files[f"pamap2/{file}"] = archive
    project.snakemake("trial", mirror=server.url)
    assert cells().xs("ami", level="measure")["value"].min() > 70


def test_one_file_compares_the_methods_on_unlabelled_data(project):
    X, blob = make_blobs(150, centers=[(0, 0), (50, 0), (0, 50)], random_state=0)
    file = Path("data/raw/my $(points).csv")
    file.parent.mkdir(parents=True)
    pd.DataFrame(X, columns=["x", "y"]).to_csv(file, index=False)
    project.write("dataset/mine", path=str(file), title="R&D <b>")
    project.write("method/dpc", label="DPC", module="baselines.dpc")
    project.edit(
        "config", seeds=1, compare={"methods": ["cluprop", "leiden", "dpc", "kmeans"], "budget_minutes": 1e-9}
    )
    project.snakemake("--config", "dataset=mine")

    table = cells("compare-mine", "compare-mine").loc["mine"]
    assert table.loc[("leiden:agreement", "ami"), "value"] > 50
    assert table.loc[("kmeans", "clusters"), "status"] == "left out: needs the number of classes"
    assert re.fullmatch("left out: a run would take .* on 150 rows", table.loc[("dpc", "clusters"), "status"])
    clusters = pd.read_csv("results/compare-mine/clusters/mine.csv")
    assert list(clusters) == ["cluprop", "leiden"]
    assert (pd.Series(blob).groupby(clusters["leiden"]).nunique() == 1).all()
    assert "R&amp;D &lt;b&gt;" in Path("results/compare-mine/report.html").read_text()


def test_a_study_is_published_in_pieces_from_machines_that_share_no_cache(project):
    def publish_piece(name):
        output = project.snakemake("--config", f"measure={name}")
        publish([Path("results/paper")], REFERENCE)
        for folder in ("results/paper", "results/cache"):
            shutil.rmtree(folder)
        return started(output)

    project.edit("config", seeds=1)
    for name, method in (("first", "leiden"), ("second", "dane")):
        project.experiment({method: {"datasets": ["blobs"], "grid": EXACT}}, name)
    assert publish_piece("first").count("cluster") == 1
    assert set(cells("second", "reference")["status"]) == {"not run"}
    first = (REFERENCE / "tables/first.csv").read_bytes()

    assert publish_piece("second").count("cluster") == 1
    assert (REFERENCE / "tables/first.csv").read_bytes() == first
    assert {*cells("first", "reference")["status"], *cells("second", "reference")["status"]} == {"ok"}
    provenance = read_record(REFERENCE / "provenance.json")
    assert [run["measured"] for run in (provenance, *provenance["earlier"])] == [["second"], ["first"]]
    assert "An earlier run" in (REFERENCE / "report.html").read_text()

    # Measuring a piece again supersedes the run that first did.
    earlier = project.plan(measure="first").jobs["results/paper/provenance.json"].params["earlier"]
    assert [run["measured"] for run in earlier] == [["second"]]
    with pytest.raises(ConfigError, match="unknown table or figure 'secnd'; did you mean 'second'"):
        project.plan(measure="first,secnd")
