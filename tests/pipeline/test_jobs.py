"""The jobs that cluster, called as their rules call them."""

import errno
from pathlib import Path

import numpy as np
import pytest
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans
from sklearn.datasets import make_blobs
from sklearn.preprocessing import normalize

from cluprop import CluProp
from experiments.jobs import baseline, failures, neighbors, propagation
from experiments.jobs.prepare import prepare
from experiments.jobs.task import Task
from experiments.store.files import Damaged
from experiments.store.timed import labels_file, load_labels, read_outcome


@pytest.fixture
def X(project):
    """Some rows are repeated, one of them very often, and one is all zeros."""
    points, classes = make_blobs(300, 12, centers=4, cluster_std=4, random_state=0)
    rows = np.random.default_rng(0).permutation([*range(300), *range(80), *[7] * 40])
    points = np.vstack([points[rows], np.zeros(12)]).astype(np.float32)
    np.savetxt("mine.csv", np.column_stack([points, [*classes[rows], 0]]), delimiter=",")
    project.write("dataset/mine", path="mine.csv", label_column=-1, metric="cosine", rows_estimate=421)
    return points


def run(project, method, grid, **options):
    """Each setting of the run with its seed and labels."""
    project.experiment({method: {"datasets": ["mine"], "grid": grid}})
    for job in project.plan(seeds=2, **options).output("trial").jobs:
        prepare(Task(job.data.preparation.params, Path(job.data.folder)))
        inputs = {"data": job.data.folder}
        if search := job.lists:
            shards = [f"shard-{shard}" for shard in range(search.shards) if search.shards > 1]
            for number, shard in enumerate(shards):
                params = search.params | {"shard": number}
                neighbors.search_one_shard(Task(params, Path(shard), 1, search.resources, inputs))
            task = Task(search.params, Path(search.folder), 1, search.resources, inputs | {"shards": shards})
            (neighbors.merge if shards else neighbors.search)(task)
            inputs["lists"] = [search.folder]
        (propagation if search else baseline).sweep(
            Task(job.task_params(), Path(job.folder), 1, job.resources, inputs)
        )
        results = read_outcome(job.folder)["results"]
        assert len(results) == job.steps
        for index, seed in ((result["setting"], result["seed"]) for result in results):
            yield (
                job.details["clustered"]["settings"][index],
                seed,
                load_labels(labels_file(Path(job.folder), index, seed)),
            )


@pytest.mark.filterwarnings("ignore:rows of zeros")
@pytest.mark.parametrize(
    ("search", "shard_rows"),
    [({"knn": "exact", "search_k": 20}, 10**6), ({"knn": "fast"}, 10**6), ({"knn": "exact"}, 300)],
)
def test_the_pipeline_gives_the_estimators_labels_on_repeated_rows(project, X, search, shard_rows):
    grid = {"propagation": ["auto", "leiden", "dane", "mutual"], "n_neighbors": 9, **search}
    found = list(run(project, "leiden", grid, shard_rows=shard_rows))
    assert len(found) == 8
    for setting, seed, labels in found:
        model = CluProp(
            **{key: value for key, value in setting.items() if key != "search_k"}, random_state=seed
        )
        assert np.array_equal(labels, model.fit_predict(X)), setting


@pytest.mark.parametrize(
    ("file", "grid", "expected"),
    [
        (
            {"_target_": "sklearn.cluster.KMeans", "n_init": 2},
            {},
            lambda X, seed: KMeans(4, n_init=2, random_state=seed).fit(normalize(X)),
        ),
        (
            {"_target_": "sklearn.cluster.DBSCAN"},
            {"eps": 0.1},
            lambda X, seed: DBSCAN(0.1, metric="cosine").fit(X),
        ),
        (
            {"_target_": "sklearn.cluster.AgglomerativeClustering"},
            {"n_clusters": 7},
            lambda X, seed: AgglomerativeClustering(7).fit(normalize(X)),
        ),
    ],
)
def test_a_clusterer_joins_by_its_target(project, X, file, grid, expected):
    project.write("method/theirs", label="Theirs", **file)
    found = list(run(project, "theirs", grid))
    assert len(found) == (2 if "KMeans" in file["_target_"] else 1)
    for _, seed, labels in found:
        assert labels.tolist() == [*expected(X[:-1], seed).labels_, -1]


@pytest.mark.parametrize(
    ("argument", "generator", "keys"),
    [("seed", "RandomState(seed)", {}), ("other", "mtrand", {"draws_at_random": True})],
)
def test_a_random_class_runs_once_for_each_seed(project, X, monkeypatch, argument, generator, keys):
    monkeypatch.syspath_prepend(project.folder)
    Path(f"dice_{argument}.py").write_text(
        "import numpy as np\nclass Dice:\n"
        f"  def __init__(self, {argument}=None): self.drawn = np.random.{generator}\n"
        "  def fit_predict(self, X): return self.drawn.randint(6, size=len(X))"
    )
    project.write("method/dice", label="Dice", _target_=f"dice_{argument}.Dice", **keys)
    found = {seed: labels[:-1].tolist() for _, seed, labels in run(project, "dice", {})}
    assert found == {seed: np.random.RandomState(seed).randint(6, size=420).tolist() for seed in (0, 1)}


def test_each_failure_gets_its_own_advice(tmp_path):
    damaged = tmp_path / "labels.npz"
    damaged.touch()
    assert "disk is full" in failures.handle(OSError(errno.ENOSPC, "No space"), "download", "mnist")
    assert "remade" in failures.handle(Damaged(str(damaged), "bad CRC"), "score", "mnist")
    assert not damaged.exists()
    assert failures.handle(RuntimeError("no such kernel"), "cluster", "mnist") == "no such kernel"
    assert "skip=mnist" in failures.handle(OSError("HTTP 404"), "download", "mnist")
