"""The demo's data, which scikit-learn ships or generates."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from sklearn import datasets

from experiments.store.prepared import Block

SOURCES = {
    "digits": partial(datasets.load_digits, return_X_y=True),
    "wine": partial(datasets.load_wine, return_X_y=True),
    "blobs": partial(datasets.make_blobs, 600, 8, centers=5, cluster_std=2.5, random_state=0),
    "moons": partial(datasets.make_moons, 600, noise=0.06, random_state=0),
    "densities": partial(
        datasets.make_blobs,
        900,
        centers=[(0, 0), (2, 0), (1, 9)],
        cluster_std=[0.1, 0.3, 1.5],
        random_state=0,
    ),
}


def load(files: list[Path], source: str, every: int = 1) -> Iterator[Block]:
    points, classes = SOURCES[source]()
    yield points[::every], classes[::every]
