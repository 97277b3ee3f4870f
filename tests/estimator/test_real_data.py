"""Accuracy on public data, prepared by the pipeline's own jobs from the mirror."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from cluprop import CluProp
from experiments.config.load import load_config
from experiments.jobs.download import fetch
from experiments.jobs.prepare import prepare
from experiments.jobs.task import Task
from experiments.plan.data import plan_dataset
from experiments.store import prepared

DATASETS = load_config(Path(__file__).parents[2] / "conf", {}).datasets


@pytest.fixture(scope="module")
def load(mirror, tmp_path_factory):
    work = tmp_path_factory.mktemp("prepared")

    @cache
    def load(name):
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(work)
            patch.setenv("CLUPROP_DATA_MIRROR", str(mirror))
            plan, folder = plan_dataset(name, DATASETS[name]), prepared.folder_of(name)
            for file, params in plan.downloads.items():
                fetch(Task(params, Path(file)))
            prepare(Task(plan.params, folder))
            return prepared.load_points(folder), prepared.load_classes(folder)

    return load


def ami(y, labels):
    return 100 * adjusted_mutual_info_score(y, labels)


@pytest.mark.parametrize(
    ("options", "least"),
    [
        ({"n_neighbors": 8, "propagation": "leiden"}, 87),
        ({"n_neighbors": 8, "propagation": "louvain"}, 87),
        ({"n_neighbors": 14, "propagation": "dane", "density": "degree"}, 77),
    ],
    ids=["leiden", "louvain", "dane"],
)
def test_the_papers_methods_on_mnist(load, options, least):
    """A mean, as in the paper: single runs of Leiden and Louvain range from 85 to 90."""
    X, y = load("mnist")
    models = [CluProp(metric="cosine", random_state=seed, **options) for seed in range(10)]
    assert np.mean([ami(y, model.fit_predict(X)) for model in models]) >= least


def test_the_defaults_on_the_ten_sets(load):
    names = "mnist fashion-mnist optdigits multifeature letters usps pendigits soybean semeion dermatology"
    scores = [ami(y, CluProp(metric="cosine").fit_predict(X)) for X, y in map(load, names.split())]
    assert np.mean(scores) >= 80.5


def test_the_defaults_on_mnist(load):
    X, y = load("mnist")
    scores = [ami(y, CluProp(metric="cosine", random_state=seed).fit_predict(X)) for seed in range(5)]
    assert scores[0] >= 91 and np.mean(scores) >= 91


def test_the_defaults_on_the_shapes(load):
    scores = [
        ami(y, CluProp().fit_predict(X)) for X, y in (load(n) for n in DATASETS if n.startswith("shapes/"))
    ]
    assert len(scores) == 18 and np.mean(scores) >= 92


def test_new_images_score_like_fitted_ones(load):
    X, y = load("mnist")
    model = CluProp(metric="cosine").fit(X[:60_000])
    assert ami(y[60_000:], model.predict(X[60_000:])) >= ami(y[:60_000], model.labels_) - 2
