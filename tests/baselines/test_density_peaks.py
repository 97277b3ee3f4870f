"""DPC and DPA against literal transcriptions that hold the whole distance matrix."""

from itertools import combinations

import numpy as np
import pytest
from sklearn.preprocessing import normalize

from baselines import dpa, dpc, load
from baselines.common.space import Space


def literal_dpc(D, n_classes, form, fraction, rho_min=None, delta_min=None):
    n = len(D)
    cutoff = np.quantile(D[np.triu_indices(n, 1)], fraction)
    rho = (np.exp(-((D / cutoff) ** 2)) * ((cutoff > D) | (form == "top")) * ~np.eye(n, dtype=bool)).sum(
        axis=1
    )
    order, parent, delta = np.argsort(-rho, kind="stable"), {}, D.max(axis=1)
    for place, i in enumerate(order[1:], 1):
        parent[i] = order[D[i, order[:place]].argmin()]
        delta[i] = D[i, parent[i]]
    if form == "top":
        centres = np.argsort(-rho * delta)[:n_classes]
    else:
        centres = np.flatnonzero((rho / rho.max() > rho_min) & (delta / delta.max() > delta_min))
    labels = np.zeros(n, int)
    for i in order:
        labels[i] = i if i in centres else labels[parent[i]]
    return labels


def test_both_forms_of_dpc_follow_their_definition(digits, problem_of, distances_of, same_partition):
    grid = [{"form": "top", "fraction": fraction} for fraction in (0.01, 0.05)]
    grid += [
        {"form": "thresholds", "fraction": fraction, "rho_min": 0.2, "delta_min": delta_min}
        for fraction in (0.01, 0.02)
        for delta_min in (0.2, 0.35)
    ]
    D = distances_of(normalize(digits[0]), "euclidean")
    runs = list(load("dpc").run(problem_of(digits[0], "cosine", 10), grid, [0]))
    assert len(runs) == len(grid)
    for run in runs:
        assert run.labels.max() > 3
        assert same_partition(run.labels, literal_dpc(D, 10, **run.setting))


def test_the_cutoff_from_a_sample_of_pairs_is_close(digits, problem_of, distances_of, monkeypatch):
    monkeypatch.setattr(dpc, "QUANTILE_PAIRS", 100_000)
    sample = dpc.sampled_distances(Space(problem_of(digits[0])))
    everything = distances_of(digits[0], "euclidean")[np.triu_indices(1200, 1)]
    assert len(sample) <= 100_000
    assert (everything < np.quantile(sample, 0.02)).mean() == pytest.approx(0.02, rel=0.1)


def literal_dpa(D, k, max_k, z):
    n, near, r = len(D), np.argsort(D)[:, 1 : max_k + 1].tolist(), np.sort(D)[:, 1:]
    u = np.sort(np.log(r[:, 1] / r[:, 0]))[: int(0.9 * n)]
    g = -(u @ -np.log(1 - np.arange(1, len(u) + 1) / n)) / (u @ u) * np.log(r[:, k - 1])
    order = sorted(range(n), key=lambda i: -g[i])
    rank = np.argsort(order)
    shadowed = {j for i in range(n) for j in near[i][:k] if rank[i] < rank[j]}
    label = {i: i for i in range(n) if i not in shadowed and all(rank[j] > rank[i] for j in near[i][:k])}
    peaks = set(label)
    for i in (i for i in order if i not in peaks):
        labelled = [j for j in near[i] if j in label] or sorted(order[: rank[i]], key=lambda j: D[i, j])
        label[i] = label[labelled[0]]
    passes = []
    for i in set(range(n)) - peaks:
        for j in [j for j in near[i][:k] if label[j] != label[i]][:1]:
            if [m for m in near[j] if label[m] == label[i]][:1] in ([], [i]):
                passes.append((i, j))
    while True:
        saddle = {}
        for i, j in passes:
            pair = frozenset((label[i], label[j]))
            saddle[pair] = max(saddle.get(pair, -np.inf), g[i])
        mergeable = [
            (saddle[pair], a, b)
            for a, b in combinations(sorted(set(label.values()), key=rank.__getitem__), 2)
            if (pair := frozenset((a, b))) in saddle and g[b] - saddle[pair] < 2 * z / np.sqrt(k)
        ]
        if not mergeable:
            return np.array([label[i] for i in range(n)])
        _, high, low = max(mergeable)
        label = {i: high if peak == low else peak for i, peak in label.items()}


@pytest.mark.parametrize("setting", [{"k": 10, "max_k": 100, "z": 1.65}, {"k": 5, "max_k": 6, "z": 3.0}])
def test_dpa_follows_its_definition(setting, digits, labels_of, distances_of, same_partition):
    X = digits[0][:700]
    labels = labels_of("dpa", X, **setting)
    assert 3 < labels.max() < labels_of("dpa", X, **{**setting, "z": 0}).max()
    assert same_partition(labels, literal_dpa(distances_of(X, "euclidean"), **setting))


def test_the_intrinsic_dimension_of_a_cube_is_three(problem_of):
    _, distances, _ = problem_of(np.random.default_rng(0).random((1500, 3))).neighbors(2)
    assert dpa.intrinsic_dimension(distances) == pytest.approx(3, abs=0.3)
