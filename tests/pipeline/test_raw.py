"""Data as it comes: CluProp's defaults get it so, and each rival as plain numbers and usually prepared."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat
from sklearn.cluster import KMeans
from sklearn.preprocessing import normalize

from cluprop import CluProp
from experiments.config.compose import ConfigError
from experiments.data.loaders import raw
from experiments.jobs.prepare import prepare
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import labels_file, load_labels


def test_a_tables_forms_worked_on_paper(tmp_path):
    file = tmp_path / "t.csv"
    file.write_text("row,size,mass,colour,kind\n1,2,1,red,a\n2,,10,blue,a\n3,4,10,red,b\n4,6,1000,,b\n")
    options = {"kind": "table", "label_column": "kind", "drop": ["row"]}
    ((plain, classes),), forms = raw.load([file], **options), raw.forms([file], **options)
    assert plain.tolist() == [[2, 1, 0, 1], [4, 10, 1, 0], [4, 10, 0, 1], [6, 1000, 0, 0]]
    assert classes.tolist() == [0, 0, 1, 1]
    usual = [[0, 0, 0, 0.25], [0.5, 1 / 3, 0.25, 0], [0.5, 1 / 3, 0, 0.25], [1, 1, 0, 0]]
    assert forms["usual"] == pytest.approx(np.array(usual))
    assert forms["given"].isna().sum().to_dict() == {"size": 1, "mass": 0, "colour": 1}


def write_frame(file, classes, rng):
    frame = pd.DataFrame(
        {
            "a": rng.normal(5.0 * classes),
            "b": rng.normal(0, 900, len(classes)),
            "c": rng.choice(["x", "y"], 90),
        }
    )
    frame.loc[3, "a"] = np.nan
    frame.assign(label=classes).to_csv(file, index=False)
    return frame, {"kind": "table", "label_column": "label"}


def write_counts(file, classes, rng):
    counts = sparse.csr_matrix(rng.poisson(rng.gamma(0.2, 2, (3, 200))[classes]).astype(float))
    savemat(file, {"A": counts, "labels": classes})
    return counts, {"kind": "words", "array": "A", "label_column": "labels"}


@pytest.mark.parametrize(("name", "write"), [("t.csv", write_frame), ("t.mat", write_counts)])
def test_each_run_gets_its_form(project, name, write):
    (file := Path("data/raw/set", name)).parent.mkdir(parents=True)
    given, options = write(file, np.arange(90) % 3, np.random.default_rng(0))
    project.write("dataset/set", loader="raw", options=options, files={name: None})
    runs = {
        "cluprop": {"grid": {"metric": "auto"}},
        "kmeans": {},
        "again": {"method": "kmeans", "prepared": True},
    }
    project.experiment({run: {"datasets": ["set"], **keys} for run, keys in runs.items()})
    sweeps, folder = project.plan(seeds=1).outputs["trial"].sweeps, prepared.folder_of("set")
    prepare(Task(sweeps[0].jobs[0].data.preparation.params, folder))
    plain, usual = prepared.load_points(folder), prepared.load_form(folder, "usual")
    is_table = options["kind"] == "table"
    expected = {
        "cluprop": CluProp(random_state=0).fit_predict(given),
        "kmeans": KMeans(3, n_init=1, random_state=0).fit_predict(plain),
        "again": KMeans(3, n_init=1, random_state=0).fit_predict(usual if is_table else normalize(usual)),
    }
    for sweep in sweeps:
        (job,) = sweep.jobs
        task = Task(job.task_params(), Path(job.folder), 1, job.resources, {"data": folder})
        import_module(f"experiments.jobs.{job.params['kind']}").sweep(task)
        assert np.array_equal(load_labels(labels_file(Path(job.folder), 0, 0)), expected[sweep.run]), (
            sweep.run
        )
    metric = "euclidean" if is_table else "cosine"
    assert sweeps[2].settings == [{"metric": metric, "prepared": True}]


def test_only_a_raw_data_set_has_a_usual_preparation(project):
    project.experiment({"kmeans": {"datasets": ["blobs"], "prepared": True}})
    with pytest.raises(ConfigError, match="`prepared` needs the loader raw"):
        project.plan()
