import numpy as np
import pytest
from scipy import sparse

from experiments.config.outputs import Table
from experiments.jobs import theorem
from experiments.jobs.task import Task
from experiments.plan.outputs import Output
from experiments.report.context import scores_frame
from experiments.report.tables.fill import fill
from experiments.store.rows import read_rows
from experiments.store.runs import RunsFolder


def test_samples_follow_the_stated_density():
    X, plateau, density = theorem.sample(60_000, np.random.default_rng(0))
    for number, (centre, radius) in enumerate(zip(theorem.CENTRES, theorem.RADII, strict=True)):
        distance = np.linalg.norm(X - centre, axis=1)
        assert np.array_equal(distance < radius, plateau == number)  # the plateaus do not overlap
        for inner, outer in ((0, 0.7), (0.8, 0.9)):
            ring = (inner * radius <= distance) & (distance < outer * radius)
            area = np.pi * radius**2 * (outer**2 - inner**2)
            assert ring.mean() / area == pytest.approx(density[ring].mean(), rel=0.06)


def test_varied_density_dbscan_on_a_line_worked_on_paper():
    # With k = 2, radius 1.1 makes 1 and 2 core, and 0 and 3 their borders. Radius 5.1 then makes 20 and 25
    # core, and also 3, which has 0 and 8 within reach.
    X = np.array([[0, 1, 2, 3, 8, 15, 20, 25, 30, 99]], float).T
    first, last = theorem.varied_density_dbscan(X, 2, np.array([5.1, 1.1]))
    assert first.tolist() == [0, 0, 0, 0, 1, 2, 2, 2, 2, -1]
    assert last.tolist() == [1, 0, 0, 1, 1, 2, 2, 2, 2, -1]


def test_components_do_not_connect_through_dropped_points():
    path = sparse.csr_matrix(np.eye(5, k=1))
    assert theorem.components(path, np.array([1, 1, 0, 1, 1], bool)).tolist() == [0, 0, -1, 1, 1]


@pytest.mark.parametrize(("c", "connected"), [(8, True), (0.3, False)])
def test_the_check_can_pass_and_can_fail(c, connected, tmp_path):
    spec = Table(title="T", measures=["ari"], theorem={"sizes": [1500], "c": c, "seeds": 2})
    output = Output("t", measured=True)
    output.add_theorem(spec.theorem)
    theorem.check_theorem(Task(*output.theorem_checks.values(), tmp_path / "t.tsv"))
    sweeps = [sweep.plain() for sweep in output.sweeps]
    value = fill(spec, scores_frame(sweeps, read_rows(tmp_path / "t.tsv"), RunsFolder(tmp_path)))[
        "plateaus-1500", "connected", "ari"
    ].value
    assert value == 100 if connected else value < 50
