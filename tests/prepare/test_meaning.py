"""Input that is well formed and means something else: it is named, and ordinary input never is."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import load_digits, make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score
from sklearn.metrics.pairwise import cosine_similarity, rbf_kernel
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph, radius_neighbors_graph

from cluprop import CluProp, nearest_neighbors
from cluprop.prepare.checks import as_points

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

X, GROUPS = make_blobs(300, 8, centers=3, random_state=2)
D, GRAPH = cdist(X, X), kneighbors_graph(X, 15, mode="distance")
RNG = np.random.default_rng(0)
SHUFFLED, OFF = RNG.permutation(300), 1 - np.eye(300)
WEIGHTS = sparse.csr_matrix((np.exp(-GRAPH.data), GRAPH.indices, GRAPH.indptr))
EDGES = np.argwhere(np.triu(RNG.random((90, 90)) < 0.15, 1))


def given(distances):
    return nearest_neighbors(distances, 15, metric="precomputed")


DOUBTFUL = {
    "cosines": (cosine_similarity(X - X.min()), "similarities"),
    "a triangle of cosines": (np.tril(cosine_similarity(X - X.min())), "similarities"),
    "a kernel without its diagonal": (rbf_kernel(X, gamma=0.01) * OFF, "similarities"),
    "products": ((X - X.min()) @ (X - X.min()).T, "similarities|diagonal"),
    "connectivities": (WEIGHTS.maximum(WEIGHTS.T), "similarities"),
    "a graph made dense": (GRAPH.toarray(), "sparse matrix"),
    "a graph without weights": (kneighbors_graph(X, 15), "mode='distance'"),
    "two sets of items": (cdist(X, X[SHUFFLED] + RNG.normal(size=X.shape)), "diagonal"),
    "a graph's columns in another order": (GRAPH[:, SHUFFLED], "another order"),
    "three neighbours": (kneighbors_graph(X, 3, mode="distance"), "only 3 distinct neighbours"),
    "lists full of copies": (kneighbors_graph(np.repeat(X[:40], 20, 0), 15, mode="distance"), "copies"),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_doubtful_distances_get_a_warning(case):
    with pytest.warns(UserWarning, match=DOUBTFUL[case][1]):
        given(DOUBTFUL[case][0])


@pytest.mark.parametrize(
    ("distances", "message"),
    [
        (D[:, SHUFFLED], "another order"),
        (D[:, [1, 0, *range(2, 300)]], "another order"),
        (np.tril(D)[1:, :-1], r"300 items .* \(\(1, 0\), \(0, 1\)\)"),
        (np.triu(D)[:-1, 1:], r"300 items .* \(\(0, 1\), \(1, 0\)\)"),
        (np.corrcoef(X), "similarities"),
        (pdist(X), "squareform"),
        (EDGES, "edges"),
    ],
)
def test_what_cannot_be_distances_is_refused(distances, message):
    with pytest.raises(ValueError, match=message):
        given(distances)


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "cityblock", "hamming", "jaccard", "russellrao"])
@pytest.mark.parametrize("kind", ["digits", "noise", "heavy tails", "counts"])
def test_true_distances_get_no_warning(kind, metric):
    rng = np.random.default_rng(1)
    rows = {
        "digits": lambda: load_digits().data[:200],
        "noise": lambda: np.maximum(rng.normal(size=(200, 300)), 0).round(1),
        "heavy tails": lambda: np.maximum(rng.standard_t(2, (200, 40)), 0).round(1),
        "counts": lambda: rng.poisson(rng.lognormal(0, 0.7, (200, 1)), (200, 100)),
    }[kind]()
    distances = cdist(*[rows > 0 if metric in ("jaccard", "russellrao") else rows] * 2, metric)
    graph = KNeighborsTransformer(n_neighbors=14, metric="precomputed").fit_transform(distances)
    filled = [np.where(np.eye(200), value, distances) for value in (np.inf, distances.max(), 1e9)]
    for form in (
        distances,
        distances[:20, :20],
        *filled,
        graph,
        graph.maximum(graph.T),
        sparse.csr_matrix(distances),
    ):
        assert (given(form)[0][:, 0] >= 0).all()


@pytest.mark.parametrize("zeros_stored", [False, True])
def test_copies_in_a_graph_count_once(zeros_stored):
    rows, truth = make_blobs(120, 2, centers=[[0, 0], [10, 0], [0, 10]], cluster_std=0.7, random_state=0)
    graph = radius_neighbors_graph(np.repeat(rows, 20, axis=0), 2, mode="distance")
    if not zeros_stored:
        graph.eliminate_zeros()
    assert adjusted_rand_score(np.repeat(truth, 20), CluProp(metric="precomputed").fit_predict(graph)) == 1


@pytest.mark.parametrize(
    "edges", [EDGES, 7 * np.r_[EDGES, EDGES[:, ::-1]] + 1000, np.c_[EDGES, RNG.random(len(EDGES))]]
)
def test_an_edge_list_is_recognised(edges):
    with pytest.warns(UserWarning, match="edges.*cluster_graph"):
        nearest_neighbors(edges, 5)


@pytest.mark.parametrize("seed", range(10))
def test_whole_coordinates_are_no_edge_list(seed):
    rng = np.random.default_rng(seed)
    shapes = make_moons(300, noise=0.05, random_state=seed)[0], make_blobs(200, 3, random_state=seed)[0]
    for rows in (*shapes, rng.random((150, 2)), np.argwhere(np.ones((40, 40))) / 40):
        for scale in (40, 100, 1000):
            nearest_neighbors(np.round(scale * (rows - rows.min(0)) / np.ptp(rows, axis=0)), 5)


TEXTS = [f"text {i}" for i in range(300)]
WRAPPED = {
    "a frame": lambda: pd.DataFrame({"text": TEXTS, "embedding": list(X)}),
    "a series of lists": lambda: pd.Series(X.tolist(), index=SHUFFLED),
    "printed lists": lambda: pd.Series(map(str, X.tolist())),
    "a column of objects": lambda: pd.DataFrame({"embedding": list(X)}).to_numpy(),
    "batches of one": lambda: X[:, None, :],
    "a list of batches": lambda: X[:, None, :].tolist(),
    "sparse rows": lambda: list(sparse.csr_matrix(X)),
    "records": lambda: [
        {"text": text, "embedding": row} for text, row in zip(TEXTS, X.tolist(), strict=True)
    ],
    "a dictionary": lambda: {"text": TEXTS, "embedding": X},
    "a record array": lambda: np.array([("a", row) for row in X], [("id", "U1"), ("embedding", float, 8)]),
    "an Arrow table": lambda: pa.table({"text": TEXTS, "embedding": X.tolist()}),
    "an Arrow column": lambda: pa.FixedSizeListArray.from_arrays(X.ravel(), 8),
    "a frame of Arrow's": lambda: pa.table({"embedding": X.tolist()}).to_pandas(types_mapper=pd.ArrowDtype),
}


@pytest.mark.parametrize("form", WRAPPED)
def test_a_column_of_vectors_is_the_data(form):
    assert np.array_equal(as_points(WRAPPED[form](), "euclidean"), X)


def test_a_model_fitted_on_a_column_of_vectors_predicts_for_an_array():
    model = CluProp().fit(WRAPPED["a frame"]())
    assert model.n_features_in_ == 8 and np.array_equal(model.predict(X), model.labels_)


def test_no_other_column_stands_in_for_the_vectors():
    frame = pd.DataFrame({"tokens": np.arange(300), "embedding": list(X)})
    assert np.array_equal(as_points(frame, "cosine"), X)
    assert np.array_equal(as_points(frame.assign(other=list(X)), "cosine"), np.c_[X, X])
    with pytest.raises(ValueError, match=r"'embedding'.*5 to 8 entries"):
        as_points(frame.assign(embedding=[*X[:-1], X[-1, :5]]), "cosine")
