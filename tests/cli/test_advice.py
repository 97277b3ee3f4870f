"""What the command says about the clusters, and about a column that decides them."""

import re

import numpy as np
import pytest
from cluprop.files.dominance import deciding_warning, one_column_warning, swamping_warning
from scipy import sparse
from sklearn.datasets import load_iris, load_wine
from sklearn.preprocessing import scale

NAMES = ["a", "b", "my code"]


def three_groups(seed, rows=120):
    rng, groups = np.random.default_rng(seed), np.arange(rows) % 3
    return np.array([[0, 0], [6, 0], [3, 6]])[groups] + rng.normal(0, 0.4, (rows, 2)), groups, rng


def test_swamping_column_is_named_with_both_remedies():
    values = np.random.default_rng(0).random((50, 3))
    assert swamping_warning(values * [1, 3, 0], NAMES) is None
    assert re.search("range of b .*--scale standard.*--drop b", swamping_warning(values * [1, 50, 2], NAMES))


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
@pytest.mark.parametrize("seed", range(5))
def test_column_that_alone_splits_the_groups_is_named(seed, form):
    points, groups, rng = three_groups(seed)
    flag, serial = rng.integers(0, 2, len(groups)), rng.permutation(len(groups))
    for column, labels in [(flag, 2 * groups + flag), (serial, serial // 30)]:
        features = form(scale(np.column_stack([points, column])))
        assert re.match("my code alone .*--drop 'my code'", one_column_warning(features, NAMES, labels))
        assert one_column_warning(features, NAMES, groups) is None


@pytest.mark.parametrize("seed", range(5))
def test_column_that_splits_one_group_alone_is_named(seed):
    points, groups, rng = three_groups(seed)
    flag, serial = rng.integers(0, 2, len(groups)) * (groups == 0), rng.permutation(len(groups))
    for column, upper in [(flag, flag), (serial, (serial >= 60) & (groups == 0))]:
        features = scale(np.column_stack([points, column]))
        assert "--drop 'my code'" in deciding_warning(features, NAMES, np.where(upper, 3, groups))


def test_category_of_many_kinds_is_named():
    points, groups, rng = three_groups(0, rows=600)
    kinds = rng.integers(0, 12, len(groups))
    features, sources = np.c_[scale(points), np.eye(12)[kinds]], ["a", "b", *["shop"] * 12]
    assert deciding_warning(features, sources, 12 * groups + kinds).startswith("shop alone")


def test_measurement_that_alone_parts_two_groups_is_named_only_among_many_columns():
    rng, groups = np.random.default_rng(0), np.arange(400) % 4
    centres = np.array([[0, 0, 0], [0, 0, 9], [9, 0, 20], [0, 9, -20]])
    assert deciding_warning(centres[groups] + rng.normal(size=(400, 3)), NAMES, groups) is None
    features = centres[groups][:, [0, 0, 1, 1, 2]] + rng.normal(size=(400, 5))
    assert deciding_warning(features, list("abcde"), groups).startswith("e alone")


@pytest.mark.parametrize("load", [load_iris, load_wine])
def test_column_that_agrees_with_the_others_is_not_named(load):
    data = load()
    assert deciding_warning(scale(data.data), data.feature_names, data.target) is None


def test_of_two_columns_only_a_code_is_named():
    rng, sides = np.random.default_rng(0), np.arange(200) % 2
    points = rng.normal(size=(200, 2))
    assert deciding_warning(points + np.outer(sides, [9, 0]), NAMES, sides) is None
    assert "--drop a" in deciding_warning(np.column_stack([sides, points[:, 1]]), NAMES, sides)


def test_command_warns_of_a_coded_category(run, save):
    points, _, rng = three_groups(0)
    rows = np.column_stack([points, rng.integers(0, 2, len(points))])
    path = save("a,b,member\n" + "\n".join(f"{a:.2f},{b:.2f},{flag:.0f}" for a, b, flag in rows))
    assert "--drop member" in run(path, "--scale", "standard").err


def test_summary_gives_each_clusters_column_in_the_files_units(run, blobs):
    said, groups = run(blobs.path, "--scale", "standard").err, np.array(blobs.groups)
    for cluster, name in enumerate("xyz"):
        own, rest = (
            np.median(blobs.points[side, cluster]) for side in (groups == cluster, groups != cluster)
        )
        assert f"{cluster:>7}    {np.sum(groups == cluster)}  {name} {own:.3g} ({rest:.3g})" in said


def test_one_cluster_comes_with_a_next_step_that_works(run, tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).normal(size=(200, 4)))
    said = run(tmp_path / "a.npy").err
    assert "1 cluster," in said
    assert "--scale standard" in said
    count = re.search(r"--n-clusters (\d+)", said)[1]
    assert len(set(run(tmp_path / "a.npy", "--n-clusters", count).clusters)) == int(count) > 1


def test_endless_neighbour_count_is_refused(run, tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).random((20_000, 2)))
    done = run(tmp_path / "a.npy", "-k", "19999")
    assert (done.status, done.out) == (1, "")
    assert "too many for 20,000 rows" in done.err


def test_distances_in_a_file_may_be_one_triangle_with_infinities(run, blobs, tmp_path):
    distances = np.linalg.norm(blobs.points[:, None] - blobs.points, axis=2)
    np.save(tmp_path / "a.npy", np.triu(np.where(distances < 20, distances, np.inf)))
    assert (
        run(tmp_path / "a.npy", "--metric", "precomputed", "--plot", tmp_path / "a.png").clusters
        == blobs.groups
    )


@pytest.mark.parametrize("seed", range(3))
def test_distinct_whole_numbers_that_fill_a_wide_range_evenly_are_named(run, save, seed):
    points, _, rng = three_groups(seed)
    table = np.column_stack(
        [points, rng.choice(10**7, 120, replace=False), rng.lognormal(13, 1, 120).round()]
    )
    text = "a,b,account,income\n" + "".join("{:.2f},{:.2f},{:.0f},{:.0f}\n".format(*row) for row in table)
    said = run(save(text), "--scale", "standard").err
    assert re.findall(r"'(\w+)' is spread like an identifier.*--drop", said) == ["account"]
