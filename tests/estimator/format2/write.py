"""How the pickles in this folder were written. It needs the release that wrote format 2, commit 635720e."""

import pickle
from pathlib import Path

import numpy as np
from scipy import sparse
from sklearn.datasets import make_blobs

from cluprop import CluProp, estimator

assert estimator.PICKLE_FORMAT == 2
rng = np.random.default_rng(0)
blobs = make_blobs(90, 30, centers=3, random_state=0)[0].astype(np.float32)
blobs = np.vstack([blobs, blobs[:2], np.full((1, 30), 40)], dtype=np.float32)
new = (blobs[:30] + rng.normal(size=(30, 30)) * np.linspace(0, 4, 30)[:, None]).astype(np.float32)
words = sparse.block_diag([*(sparse.random(30, 12, 0.4, rng=rng) for _ in range(3)), sparse.eye(4)], "csr")
first = pickle.loads((Path(__file__).parents[1] / "format1/sparse.pickle").read_bytes())
cases = {
    "noise": (CluProp(6, noise=True).fit(blobs), new),
    "dane": (CluProp(6, propagation="dane", min_cluster_size=5).fit(blobs[:, :3]), new[:, :3]),
    "sparse": (CluProp(8, metric="cosine").fit(words[:-2]), words[::-3]),
    "resaved": (first["model"], first["queries"]),
}
for name, (model, queries) in cases.items():
    saved = {"model": model, "queries": queries, "predicted": model.predict(queries)}
    Path(__file__).with_name(f"{name}.pickle").write_bytes(pickle.dumps(saved))
Path(__file__).with_name("unfitted.pickle").write_bytes(pickle.dumps(CluProp(7, noise=True)))
