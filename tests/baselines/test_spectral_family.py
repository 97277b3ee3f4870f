import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import subspace_angles
from sklearn.cluster import KMeans
from sklearn.datasets import make_circles, make_moons
from sklearn.manifold import spectral_embedding
from sklearn.metrics import adjusted_rand_score
from sklearn.metrics.pairwise import cosine_similarity, rbf_kernel
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph
from sklearn.preprocessing import normalize

from baselines import kernel_kmeans, spectacl, spectral
from baselines.common.bipartite import Representatives, rows_to_graph, transfer_cut
from baselines.common.nystrom import landmark_features
from baselines.common.space import Space


def test_k_means_under_cosine_is_scikit_learns_on_unit_rows(digits, labels_of):
    expected = KMeans(10, n_init=1, random_state=3).fit_predict(normalize(digits[0]))
    assert adjusted_rand_score(expected, labels_of("kmeans", digits[0], "cosine", 10, seed=3)) > 0.99


def test_with_every_point_a_landmark_the_features_give_the_kernel(blobs, problem_of, distances_of):
    X = blobs[0]
    features = landmark_features(Space(problem_of(X)), len(X), 0, kernel_kmeans.whitening)
    sigma = np.median(distances_of(X, "euclidean"))
    np.testing.assert_allclose(features @ features.T, rbf_kernel(X, gamma=0.5 / sigma**2), atol=1e-4)


@pytest.mark.parametrize(("rows", "spare"), [(300, 32), (1200, 16)], ids=["dense", "lanczos"])
def test_the_exact_embedding_is_scikit_learns(rows, spare, digits, problem_of, monkeypatch):
    monkeypatch.setattr(spectral, "SPARE_VECTORS", spare)
    X = digits[0][:rows]
    kernel = rbf_kernel(normalize(X.astype(np.float64)), gamma=1)
    expected = spectral_embedding(kernel, n_components=10, drop_first=False, random_state=0)
    assert subspace_angles(spectral.embed(problem_of(X, "cosine", 10), 1.0), expected).max() < 0.01


def test_the_graphs_of_spectacl_are_scikit_learns(digits, problem_of):
    X = digits[0].astype(np.float64)
    space = Space(problem_of(X))
    assert (spectacl.eps_graph(space, 20) != radius_neighbors_graph(X, 20)).nnz == 0
    W = kneighbors_graph(X, 5).toarray()
    W, indices = (W + W.T) / 2, space.neighbors(5)[0]
    np.testing.assert_allclose(spectacl.knn_graph(indices, False).toarray(), W)
    np.testing.assert_allclose(
        spectacl.knn_graph(indices, True).toarray(), W / np.sqrt(np.outer(W.sum(0), W.sum(0)))
    )


@pytest.mark.parametrize("by_magnitude", [True, False])
def test_the_embedding_of_spectacl_follows_its_definition(by_magnitude):
    half = sparse.random_array((300, 300), density=0.03, rng=0, format="csr")
    values, vectors = np.linalg.eigh((half + half.T).toarray())
    kept = np.argsort(np.abs(values) if by_magnitude else values)[-8:]
    expected = np.abs(vectors[:, kept]) * np.sqrt(np.abs(values[kept]))
    np.testing.assert_allclose(spectacl.embed(half + half.T, 8, by_magnitude), expected, atol=1e-4)


def test_spectacl_refuses_a_graph_too_large_for_memory(blobs, labels_of, monkeypatch):
    monkeypatch.setattr(spectacl, "MAX_EDGES", 1000)
    with pytest.raises(MemoryError, match="smaller eps"):
        labels_of("spectacl", blobs[0], n_classes=4, eps=100)


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("spectacl", {"form": "plain", "eps_quantile": 0.99}),
        ("spectacl", {"form": "normalized"}),
        ("spectral", {"gamma": 100}),
        ("uspec", {"p": 150}),
        ("usenc", {"p": 150, "n_members": 8}),
    ],
)
@pytest.mark.parametrize("shape", ["moons", "circles"])
def test_curved_shapes_are_found(name, setting, shape, labels_of):
    options = {"n_samples": 1500, "noise": 0.05, "random_state": 0}
    X, y = make_moons(**options) if shape == "moons" else make_circles(factor=0.4, **options)
    assert adjusted_rand_score(y, labels_of(name, X, n_classes=2, **setting)) > 0.95


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_uspec_ties_points_to_their_nearest_representatives(metric, digits, problem_of):
    space = Space(problem_of(digits[0], metric), chord=True)
    representatives = Representatives(space, 40, seed=0)  # fewer than 10 k, so the search is exact
    distances = np.linalg.norm(space.points[:, None] - representatives.points, axis=2)
    nearest = distances <= np.sort(distances)[:, [4]]
    weights = np.exp(-(distances**2) / (2 * distances[nearest].mean() ** 2))
    if metric == "cosine":
        weights = cosine_similarity(space.points, representatives.points)
    np.testing.assert_allclose(representatives.graph(5).toarray(), weights * nearest, atol=1e-5)


def test_the_transfer_cut_drops_unused_columns_and_finds_blocks():
    rng, y = np.random.default_rng(0), np.repeat([0, 1, 2], 30)
    columns = 100 * y[:, None] + rng.integers(0, 6, (90, 3))
    graph = rows_to_graph(columns, rng.random((90, 3)))
    assert graph.shape == (90, 18)
    assert adjusted_rand_score(y, transfer_cut(graph, 3, seed=0)) == 1
