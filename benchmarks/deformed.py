"""The paper's largest case, on a stand-in for MNIST8M that follows the recipe of Loosli, Canu and Bottou."""

from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from benchmarks.data import real
from benchmarks.timing import Row, clock, in_new_process
from cluprop import CluProp
from cluprop.stages import Workers
from experiments.scores import compare

VARIANTS = 135  # of each digit
_DIGITS = 60_000
_SIDE = 28
_FIELDS = 1522
_STRENGTH = 0.5
_K = 50
_PATH = Path("data/deformed-digits.npy")  # 6.35 GB


def deform(digits: np.ndarray, out: np.ndarray) -> None:
    """Write the variants of image i to the rows i, i + len(digits), ... of ``out``.

    A variant adds the image's derivatives, weighted by two smooth random fields, and moves up to a pixel.
    """
    images = digits.reshape(-1, _SIDE, _SIDE).astype(np.float32)
    across, down = (gaussian_filter(images, 0.75, order, axes=(1, 2)) for order in ((0, 1), (1, 0)))
    fields = np.random.default_rng(0).standard_normal((_FIELDS, _SIDE, _SIDE), np.float32)
    fields = gaussian_filter(fields, 4, mode="wrap", axes=(1, 2))
    fields *= _STRENGTH / fields.std()

    def fill(start: int, stop: int) -> None:
        rng, ids = np.random.default_rng([1, start]), np.arange(start, stop) % len(images)
        first, second = fields[rng.integers(_FIELDS, size=(2, len(ids)))]
        warped = (images[ids] + first * across[ids] - second * down[ids]).clip(0, 255)
        padded = np.pad(warped.astype(np.uint8), ((0, 0), (1, 1), (1, 1)))
        shifts = np.lib.stride_tricks.sliding_window_view(padded, (_SIDE, _SIDE), axis=(1, 2))
        out[start:stop] = shifts[np.arange(len(ids)), *rng.integers(3, size=(2, len(ids)))].reshape(
            len(ids), -1
        )

    Workers().over_rows(fill, len(out), 256)


def generate(path: Path, digits: int) -> None:
    unfinished = path.with_suffix(".part")
    out = np.lib.format.open_memmap(unfinished, "w+", np.uint8, (VARIANTS * digits, _SIDE**2))
    deform(real("mnist")[0][:digits], out)
    out.flush()
    unfinished.rename(path)


def _fit(path: Path) -> tuple[float, np.ndarray]:
    X, model = np.load(path, mmap_mode="r"), CluProp(_K, metric="cosine", propagation="dane")
    model.fit(X[:30_000])
    return clock(model.set_params(verbose=True).fit_predict, X)


def deformed(repeats: int) -> list[Row]:
    """One run, whatever ``repeats``: it takes minutes, and there is no peer that fits in memory."""
    if not _PATH.exists():
        generate(_PATH, _DIGITS)
    (seconds, labels), peak = in_new_process(_fit, _PATH)
    ami = compare(np.resize(real("mnist")[1][:_DIGITS], len(labels)), labels)["ami"]
    return [
        Row(
            f"deformed digits, {len(labels):,} x 784, {_K} neighbours, then DANE (one run)",
            f"{seconds:.0f} s, AMI {ami:.1f}, {labels.max() + 1:,} clusters",
            "the paper, on MNIST8M with 32 cores: 720 s",
            720 / seconds,
            1,
        ),
        Row("its peak memory", f"{peak:.1f} GB", "budget: 20 GB", 20 / peak, 1),
    ]
