import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.neighbors import kneighbors_graph

from cluprop.report.layout import graph_layout

pytestmark = pytest.mark.filterwarnings("error")

GROUPS = np.arange(160) % 8
POINTS = 8 * np.eye(8)[GROUPS] + np.random.default_rng(0).random((160, 8))


@pytest.mark.parametrize(
    ("points", "metric"),
    [
        (POINTS, "euclidean"),
        (sparse.csr_matrix(POINTS), "cosine"),
        (kneighbors_graph(POINTS, 8, mode="distance"), "precomputed"),
    ],
)
def test_groups_that_no_plane_separates_lie_apart(points, metric):
    distances = cdist(*[graph_layout(points, metric)] * 2)
    assert np.mean(GROUPS[distances.argsort()[:, 1:6]] == GROUPS[:, None]) > 0.97


@pytest.mark.parametrize(
    "points",
    [POINTS[:1], POINTS[:4], np.ones((30, 5)), np.zeros((9, 3)), POINTS[:20] * (GROUPS[:20, None] > 0)],
)
def test_few_equal_and_zero_rows_all_get_a_place(points):
    places = graph_layout(points, "cosine")
    assert places.shape == (len(points), 2)
    assert np.isfinite(places).all()
