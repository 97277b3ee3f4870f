"""The paper's largest case in size: 8.1 million randomly deformed MNIST images. This is not MNIST8M."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.ndimage import gaussian_filter

from benchmarks.data import real
from benchmarks.timing import Row, clock, in_new_process
from cluprop import nearest_neighbors
from cluprop.graph import Neighborhood
from cluprop.propagation import propagate
from cluprop.runtime import Workers, kernel
from experiments.scores import compare

_ROWS = 8_100_000
_PATH = Path("data/deformed-mnist.npy")  # 6.35 GB
_SIDE = 28
_K = 50
_LISTS = ("indices.npy", "distances.npy")


@kernel
def _warp(
    padded: np.ndarray, first: int, fields: np.ndarray, picks: np.ndarray, affine: np.ndarray, out: np.ndarray
) -> None:
    """Bilinear resampling. Images have a blank border of one pixel, where samples from outside land."""
    for r in range(len(out)):
        image, field, a = padded[(first + r) % len(padded)], fields[picks[r]], affine[r]
        for row in range(_SIDE):
            for column in range(_SIDE):
                v, h = row - 13.5, column - 13.5
                y = min(max(row + 1 + field[0, row, column] + a[0] * v + a[1] * h + 10 * a[2], 0.0), 28.999)
                x = min(
                    max(column + 1 + field[1, row, column] + a[3] * v + a[4] * h + 10 * a[5], 0.0), 28.999
                )
                i, j = int(y), int(x)
                top = image[i, j] * (j + 1 - x) + image[i, j + 1] * (x - j)
                bottom = image[i + 1, j] * (j + 1 - x) + image[i + 1, j + 1] * (x - j)
                out[r, row * _SIDE + column] = top * (i + 1 - y) + bottom * (y - i) + 0.5


def generate(path: Path, rows: int) -> None:
    """Row i is image i mod 70,000, under an affine map (5%, half a pixel) and a smooth field (one pixel)."""
    padded = np.pad(real("mnist")[0].astype(np.uint8).reshape(-1, _SIDE, _SIDE), ((0, 0), (1, 1), (1, 1)))
    fields = gaussian_filter(np.random.default_rng(0).normal(size=(4096, 2, _SIDE, _SIDE)), (0, 0, 4, 4))
    fields /= fields.std()
    unfinished = path.with_suffix(".part")
    out = np.lib.format.open_memmap(unfinished, "w+", np.uint8, (rows, _SIDE**2))

    def fill(start: int, stop: int) -> None:
        rng = np.random.default_rng([1, start])
        picks, affine = rng.integers(len(fields), size=stop - start), rng.normal(0, 0.05, (stop - start, 6))
        _warp(padded, start, fields, picks, affine, np.asarray(out[start:stop]))

    Workers().over_rows(fill, rows, 1 << 15)
    out.flush()
    unfinished.rename(path)


def _search(folder: Path) -> float:
    X = np.load(_PATH, mmap_mode="r")
    search = partial(nearest_neighbors, n_neighbors=_K, metric="cosine")
    search(X[:30_000])
    seconds, lists = clock(partial(search, X, verbose=True))
    for name, array in zip(_LISTS, lists, strict=True):
        np.save(folder / name, array)
    return seconds


def _propagate(folder: Path, propagation: str) -> tuple[float, np.ndarray]:
    def cluster(indices: np.ndarray, distances: np.ndarray) -> np.ndarray:
        return propagate(Neighborhood(indices, distances, Workers(verbose=True)), propagation).labels

    cluster(*nearest_neighbors(np.load(_PATH, mmap_mode="r")[:3000], _K, metric="cosine"))
    return clock(cluster, *(np.load(folder / name) for name in _LISTS))


def deformed(repeats: int) -> list[Row]:
    """One run, whatever ``repeats``: it takes minutes, and there is no peer that fits in memory."""

    def row(work: str, ours: str, peak: float) -> Row:
        return Row(work, f"{peak:.1f} GB; {ours}", "budget: 20 GB", 20 / peak, 1)

    if not _PATH.exists():
        generate(_PATH, _ROWS)
    y = np.resize(real("mnist")[1], _ROWS)
    with TemporaryDirectory(dir=_PATH.parent) as folder:
        seconds, peak = in_new_process(_search, Path(folder))
        rows = [row(f"deformed MNIST, 8.1 million x 784, {_K} neighbours", f"{seconds:.0f} s", peak)]
        for propagation, title in (("dane", "DANE"), ("leiden", "Leiden")):
            (seconds, labels), peak = in_new_process(_propagate, Path(folder), propagation)
            ours = f"{seconds:.0f} s, AMI {compare(y, labels)['ami']:.1f}, {labels.max() + 1:,} clusters"
            rows.append(row(f"then the graph and {title}", ours, peak))
    return rows
