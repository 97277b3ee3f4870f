"""The paper's largest case, on a stand-in for MNIST8M that follows the recipe of Loosli, Canu and Bottou."""

from pathlib import Path

import numpy as np

from benchmarks.data import real
from benchmarks.timing import Row, clock, in_new_process
from cluprop import CluProp
from experiments.data.loaders.deformed import variants
from experiments.scores import compare
from experiments.store import prepared
from experiments.store.files import atomic

_DIGITS = 60_000
STRENGTH = 0.5
_K = 50
_FOLDER = Path("data/deformed-digits-8m")  # 6.35 GB


def _fit(path: Path) -> tuple[float, np.ndarray]:
    X, model = np.load(path, mmap_mode="r"), CluProp(_K, metric="cosine", propagation="leiden")
    model.fit(X[:30_000])
    return clock(model.set_params(verbose=True).fit_predict, X)


def deformed(repeats: int) -> list[Row]:
    """One run, whatever ``repeats``: it takes minutes, and there is no peer that fits in memory."""
    if not _FOLDER.exists():
        with atomic(_FOLDER) as folder:
            prepared.save(folder, ((block, None) for block in variants(real("mnist")[0][:_DIGITS], STRENGTH)))
    (seconds, labels), peak = in_new_process(_fit, _FOLDER / "X.npy")
    ami = compare(np.resize(real("mnist")[1][:_DIGITS], len(labels)), labels)["ami"]
    work = f"Leiden at k = {_K} on {len(labels):,} deformed digits x 784 (one run)"
    return [
        Row(work, f"{seconds:.0f} s", "budget: 720 s", 720 / seconds, 1),
        Row("its accuracy", f"AMI {ami:.1f}, {labels.max() + 1:,} clusters", "goal: AMI 78", ami / 78, 1),
        Row("its peak memory", f"{peak:.1f} GB", "budget: 20 GB", 20 / peak, 1),
    ]
