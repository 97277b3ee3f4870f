"""Sentence embeddings, whose neighbours do not survive a projection: labels, lists and new rows."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.data import ami, mean_recall, recall_meter
from benchmarks.peers import cheapest, faiss_code_families
from benchmarks.timing import THREADS, Part, Row, clock, compare, interleave, note
from cluprop import CluProp, nearest_neighbors

_FOLDER = Path("data/embeddings")
_K = 15
_WARMING_ROWS = 50_000
_NEW_ROWS = 1000


def stacked_embeddings() -> tuple[np.ndarray, np.ndarray] | None:
    """All files' rows in a random order. Each file has classes of its own; -1 is none."""
    files = [np.load(path) for path in sorted(_FOLDER.glob("*.npz"))]
    if not files:
        note(f"skipped: put embeddings in {_FOLDER}, as .npz files with the arrays X and y")
        return None
    X = np.concatenate([file["X"] for file in files], dtype=np.float32)
    y = np.concatenate(
        [np.where(f["y"] < 0, -1, f["y"].astype(int) * len(files) + i) for i, f in enumerate(files)]
    )
    order = np.random.default_rng(0).permutation(len(X))
    return X[order], y[order]


def embeddings(repeats: int) -> list[Part]:
    if (stacked := stacked_embeddings()) is None:
        return []
    X, y = stacked
    return [partial(_labels, X, y, repeats), partial(_lists, X, repeats), partial(_new_rows, X, repeats)]


def _labels(X: np.ndarray, y: np.ndarray, repeats: int) -> list[Row]:
    from evoc import EVoC

    rivals = {
        "ours": lambda seed, X=X: CluProp(random_state=seed).fit_predict(X),
        "EVoC": lambda seed, X=X: EVoC().fit_predict(X),  # a seed would make it take a slower path
    }
    for rival in rivals.values():
        rival(0, X[:_WARMING_ROWS])
    work = f"labels for {len(X):,} embeddings x {X.shape[1]}, defaults"
    return compare(work, interleave(rivals, repeats), partial(ami, y), {"EVoC": 6})


def _lists(X: np.ndarray, repeats: int) -> list[Row]:
    from pynndescent import NNDescent

    def ours(recall: float | None, seed: int) -> np.ndarray:
        return nearest_neighbors(X, _K, metric="cosine", recall=recall, random_state=seed)[0]

    def peer(X: np.ndarray, seed: int) -> np.ndarray:
        return NNDescent(X, "cosine", n_neighbors=_K + 1, random_state=seed, n_jobs=THREADS).neighbor_graph[0]

    peer(X[:5000], 0)
    aims = {f"recall={aim}": partial(ours, aim) for aim in (0.95, 0.9, 0.8)}
    meter = recall_meter(X, _K, "cosine")
    others = cheapest(faiss_code_families(X, _K, "cosine"), meter, meter(ours(None, 0)), [])
    rivals = {"ours": partial(ours, None), "PyNNDescent": partial(peer, X), **others, **aims}
    times, quality = interleave(rivals, repeats), partial(mean_recall, meter)
    rows = compare(f"their {_K} neighbours", times, quality, {"PyNNDescent": 3.5} | dict.fromkeys(others))
    for aim in aims:
        pair = {"ours": times[aim], "our default": times["ours"]}
        rows += compare(f"the same with `{aim}`", pair, quality, {"our default": None})
    return rows


def _new_rows(X: np.ndarray, repeats: int) -> list[Row]:
    """The peer only searches, while ``predict`` also votes."""
    import faiss

    faiss.omp_set_num_threads(THREADS)
    new, old = X[:_NEW_ROWS], X[_NEW_ROWS:]
    model, flat = CluProp(metric="cosine").fit(old), faiss.IndexFlatIP(X.shape[1])
    flat.add(old / np.linalg.norm(old, axis=1, keepdims=True))
    first, rows = clock(model.predict, new)[0], []
    for batch, target in ((new, 5), (new[:1], None)):
        rivals = {
            "ours": lambda _, B=batch: model.predict(B),
            "flat faiss": lambda _, B=batch: flat.search(B, _K),
        }
        work = f"`predict`, {len(batch):,} of them new" + f" (first call: {first:.2f} s)" * (batch is new)
        rows += compare(work, interleave(rivals, 2 * repeats + 1), lambda _: "", {"flat faiss": target})
    return rows
