"""SpectACl (Hess, Duivesteijn, Honysz and Morik 2019): k-means on absolute eigenvectors of a graph.

The form ``plain`` takes the eps graph, and ``normalized`` the kNN graph scaled by its degrees. The form
``small``, of the paper's small data sets, takes the kNN graph as it is and one eigenvector for each class.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from baselines.common import radius
from baselines.common.centroids import k_means
from baselines.common.costs import all_pairs_seconds
from baselines.common.edges import exact_edges
from baselines.common.sharing import timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting

FORMS = ("plain", "normalized", "small")
MAX_EDGES = 150_000_000  # about 6 GB while the graph is built
DENSE_ROWS = 200


def eps_graph(space: Space, eps: float) -> sparse.csr_array:
    heads, tails, count = [], [], 0
    for batch in exact_edges(space, eps):
        heads += [edges.heads for edges in batch]
        tails += [edges.tails for edges in batch]
        count += sum(len(edges.heads) for edges in batch)
        if count > MAX_EDGES:
            raise MemoryError(
                f"the graph at eps = {eps:g} has over {MAX_EDGES:,} edges: choose a smaller eps"
            )
    ends = np.concatenate(heads), np.concatenate(tails)
    del heads, tails
    half = sparse.csr_array((np.ones(count, np.float32), ends), shape=(space.n, space.n))
    return half + half.T


def knn_graph(indices: np.ndarray, normalized: bool) -> sparse.csr_array:
    n, k = indices.shape
    half = sparse.csr_array((np.full(n * k, 0.5), indices.ravel(), k * np.arange(n + 1)), shape=(n, n))
    graph = half + half.T
    if not normalized:
        return graph
    scales = sparse.diags_array(graph.sum(axis=1) ** -0.5)
    return scales @ graph @ scales


def embed(graph: sparse.csr_array, rank: int, by_magnitude: bool) -> np.ndarray:
    n = graph.shape[0]
    if not graph.nnz:
        return np.zeros((n, 1))
    if n <= max(DENSE_ROWS, 2 * rank):
        values, vectors = np.linalg.eigh(graph.toarray())
    else:
        start = np.random.default_rng(0).standard_normal(n)
        values, vectors = eigsh(graph, rank, which="LM" if by_magnitude else "LA", v0=start, tol=1e-6)
    kept = np.argsort(np.abs(values) if by_magnitude else values)[-rank:]
    return np.abs(vectors[:, kept]) * np.sqrt(np.abs(values[kept]))


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    space, preparation = timed(Space, problem)
    eps_of = radius.Radii(space)
    for setting in settings:
        form, searching = setting["form"], 0.0
        if form not in FORMS:
            raise ValueError(f"form must be one of {FORMS}, not {form!r}")
        if form == "plain":
            graph, building = timed(eps_graph, space, eps_of(setting))
        else:
            indices, _, searching = space.neighbors(setting["n_neighbors"])
            graph, building = timed(knn_graph, indices, form == "normalized")
        rank = problem.n_classes if form == "small" else setting["rank"]
        embedding, solving = timed(embed, graph, rank, form != "small")
        del graph
        for seed in seeds:
            model, seconds = timed(k_means, embedding, problem.n_classes, seed, n_init=10)
            yield Run(setting, seed, model.labels_, preparation + searching + building + solving + seconds)


def estimate(n: int, d: int, setting: Setting) -> Cost:
    edges = n * (n / 100 if setting["form"] == "plain" else setting["n_neighbors"])
    return Cost(2 * all_pairs_seconds(n, d) + 1e-6 * edges + 3e-4 * n, n * (20 * d + 2000) + 40 * edges)


BASELINE = Baseline(
    sweep,
    # With the point itself, 11 samples are the source's ten neighbours.
    defaults={
        "form": "plain",
        "rank": 50,
        "n_neighbors": 10,
        "eps": None,
        "eps_quantile": 0.9,
        "min_samples": 11,
    },
    estimate=estimate,
    metrics=ALL_METRICS,
    needs_classes=True,
    list_length=lambda setting: 0 if setting["form"] == "plain" else setting["n_neighbors"],
)
