"""What the command says about the clusters."""

import re

import numpy as np


def test_summary_gives_each_clusters_column_in_the_files_units(run, blobs):
    said, groups = run(blobs.path, "--scale", "standard", "--drop", "kind").err, np.array(blobs.groups)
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
