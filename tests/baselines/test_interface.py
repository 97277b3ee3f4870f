"""What every baseline promises."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from baselines import Baseline, Problem, load
from baselines.common.sharing import one_by_one
from experiments.config.compose import Tree
from experiments.config.grids import products
from experiments.config.schema import Method

SETTINGS = {
    "dbscan": {"eps_quantile": 0.97},
    "optics": {"eps_quantile": 0.97},
    "sdbscan": {"eps_quantile": 0.97, "n_projections": 128},
    "sngdbscan": {"eps_quantile": 0.97, "p": 0.2},
    "hdbscan": {},
    "dpc": {},
    "dpa": {},
    "dbhd": {"min_cluster_size": 90, "rho": 0.1},
    "kmeans": {},
    "kmeans_silhouette": {"max_clusters": 6},
    "gaussian_mixture": {"max_clusters": 5},
    "kernel_kmeans": {"n_landmarks": 50},
    "nystrom_spectral": {"n_landmarks": 50},
    "spectral": {},
    "spectacl": {"form": "small", "n_neighbors": 60},
    "uspec": {"p": 40},
    "usenc": {"p": 100, "n_members": 5},
}
every_baseline = pytest.mark.parametrize("name", SETTINGS)


@every_baseline
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_planted_groups_are_found_in_a_byte_memory_map(name, metric, blobs, labels_of, tmp_path):
    np.save(tmp_path / "X.npy", (5 * blobs[0]).astype(np.uint8))
    X = np.load(tmp_path / "X.npy", mmap_mode="r")
    assert adjusted_rand_score(blobs[1], labels_of(name, X, metric, 4, **SETTINGS[name])) > 0.9


@every_baseline
def test_the_scale_of_the_data_does_not_matter_and_they_are_left_unchanged(name, blobs, labels_of):
    X = blobs[0].copy()
    small, large = (labels_of(name, data, n_classes=4, **SETTINGS[name]) for data in (X, 1024 * X))
    assert adjusted_rand_score(small, large) > 0.99
    np.testing.assert_array_equal(X, blobs[0])


@pytest.mark.parametrize("name", ["dbscan", "optics", "sdbscan", "sngdbscan", "hdbscan", "dpc", "dbhd"])
def test_threads_do_not_change_density_based_labels(name, digits, labels_of):
    one, three = (labels_of(name, digits[0], "cosine", n_jobs=n_jobs) for n_jobs in (1, 3))
    np.testing.assert_array_equal(one, three)


@every_baseline
@pytest.mark.parametrize("data", ["three rows", "all identical", "many copies"])
def test_degenerate_data_get_labels(name, data, blobs, labels_of):
    X = {
        "three rows": blobs[0][:3],
        "all identical": np.ones((30, 6), np.float32),
        "many copies": np.vstack([blobs[0][:100], np.repeat(blobs[0][:1], 200, axis=0)]),
    }[data]
    labels = labels_of(name, X, n_classes=4, **SETTINGS[name])
    assert labels.shape == (len(X),)
    assert labels.min() >= -1
    if name in ("dbscan", "dpa", "dbhd") and data == "many copies":
        assert set(labels[100:]) == {labels[0]}


def test_a_row_of_zeros_is_noise_under_cosine(blobs, labels_of):
    labels = labels_of("kmeans", np.vstack([np.zeros(6), blobs[0]]), "cosine", 4)
    assert labels[0] == -1
    assert adjusted_rand_score(blobs[1], labels[1:]) == 1


@pytest.mark.parametrize("name", ["optics", "hdbscan", "dpc", "dpa", "dbhd", "spectacl"])
def test_shared_lists_are_announced_and_charged_to_every_setting(name, digits, problem_of):
    baseline, asked = load(name), []
    X, grid = digits[0][:200], [dict(SETTINGS[name]), dict(SETTINGS[name])]

    def neighbors(k):
        asked.append(k)
        return problem_of(X, list_seconds=1e6).neighbors(k)

    runs = list(baseline.run(Problem(X, "euclidean", 10, 1, neighbors), grid, [0]))
    assert set(asked) == {baseline.n_neighbors(grid[0])}
    assert [round(run.seconds / 1e6) for run in runs] == [1, 1]
    assert {id(run.setting) for run in runs} == set(map(id, grid))


def test_only_random_methods_repeat_for_each_seed(blobs):
    problem = Problem(blobs[0], n_classes=4, n_jobs=1)
    assert [run.seed for run in load("dbscan").run(problem, [{}], [3, 4])] == [3]
    assert [run.seed for run in load("kmeans").run(problem, [{}], [3, 4])] == [3, 4]


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("dbscan", {"epsilon": 1}, "unknown parameter 'epsilon'"),
        ("dbscan", {"eps": -1}, "eps must be positive"),
        ("dbhd", {"beta": 2}, "beta in"),
        ("sngdbscan", {"p": 0}, "p must be"),
        ("spectacl", {"form": "dense", "n_classes": 2}, "form must be"),
        ("dpc", {"form": "top"}, "needs the number of classes"),
        ("kmeans", {}, "needs the number of classes"),
        ("kmeans", {"metric": "manhattan"}, "does not take the manhattan metric"),
        ("optimal", {}, "there is no baseline 'optimal'"),
    ],
)
def test_bad_requests_name_their_cause(name, arguments, message, blobs, labels_of):
    with pytest.raises(ValueError, match=message):
        labels_of(name, blobs[0], **arguments)


@pytest.mark.parametrize(("value", "metric"), [(np.nan, "euclidean"), (-1, "jensen_shannon")])
def test_a_bad_value_is_located(value, metric, blobs, labels_of):
    X = blobs[0].copy()
    X[7, 2] = value
    with pytest.raises(ValueError, match="row 7, column 2"):
        labels_of("dbscan", X, metric)


def test_method_files_name_real_parameters_and_costs_grow():
    methods = Tree(Path(__file__).parents[2] / "conf", ["method"], [], "conf").group("method", Method)
    for method in (method for method in methods.values() if (method.module or "").startswith("baselines.")):
        baseline = load(method.module.removeprefix("baselines."))
        for grid in [method.fixed, method.grid, method.cheap, *(case.grid for case in method.paper_grids)]:
            for product in products(grid):
                setting = {key: values[0] for key, values in product.items()}
                small, large = (baseline.cost(n, 50, setting) for n in (10**3, 10**6))
                assert 0 < small.seconds < large.seconds
                assert 0 < small.bytes <= large.bytes


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([0, 0.25, 1], r"not 0.25 \(row 1\)"),
        ([0, 1, np.nan], "not nan"),
        ([0, 1, 2**40], "32 bits"),
        (["a", "b", "a"], "not 'a'"),
        ([0, 1], r"shape \(2,\) for 3 rows"),
        (0, "for 3 rows"),
    ],
)
def test_labels_that_are_not_a_whole_number_for_each_row_are_an_error(labels, message):
    baseline = Baseline(one_by_one(lambda *_: labels), {}, lambda *_: None)
    with pytest.raises(RuntimeError, match=message):
        list(baseline.run(Problem(np.eye(3)), [{}], [0]))


@pytest.mark.parametrize(
    ("name", "setting", "told"),
    [
        ("kmeans", {}, True),
        ("dbscan", {}, False),
        ("dpc", {}, False),
        ("dpc", {"form": "top"}, True),
        ("sklearn.cluster.Birch", {}, True),
        ("sklearn.cluster.Birch", {"n_clusters": None}, False),
        ("sklearn.cluster.MeanShift", {}, False),
    ],
)
def test_a_baseline_says_whether_it_is_told_the_number_of_classes(name, setting, told):
    assert load(name).is_told_classes(setting) == told


def test_no_imports_form_a_cycle():
    root, imported = Path(__file__).parents[2], {}
    for path in (root / "baselines").rglob("*.py"):
        module = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        nodes = ast.walk(ast.parse(path.read_text()))
        imported[module] = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    order = list(TopologicalSorter(imported).static_order())
    assert order.index("baselines.interface") < order.index("baselines")


def test_the_manuals_module_finds_planted_groups(blobs):
    page, module = (Path(__file__).parents[2] / "docs/extending.md").read_text(), {}
    exec(page.partition("# baselines/birch.py")[2].partition("```")[0], module)
    (run,) = module["BASELINE"].run(Problem(blobs[0], n_classes=4), [{}], [0, 1])
    assert adjusted_rand_score(blobs[1], run.labels) == 1
