"""The labelled sets on which the defaults are scored, family by family."""

import csv
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer

from benchmarks.data import real
from cluprop import CluProp
from cluprop.stages import Lists, Nodes, Workers, search

TEN = "mnist fashion-mnist optdigits multifeature letters usps pendigits soybean semeion dermatology"
SHAPES = sorted(f"shapes/{path.stem}" for path in Path("conf/dataset/shapes").glob("*.yaml"))
FAMILIES = ("text", "cells", "image", "hard shapes", "tf-idf", "ten sets", "shapes")

_COSINE_VECTORS = ("text-", "image-cifar10")  # learnt embeddings
_NOISY_VECTORS = ("text-clinc150",)  # elsewhere a class of -1 only means unknown


@dataclass
class Labelled:
    name: str
    X: Any
    y: np.ndarray  # -1 is clustered but not scored
    metric: str = "euclidean"
    noisy: bool = False  # whether -1 is true noise

    @cached_property
    def searched(self) -> tuple[Nodes, Lists]:
        nodes = Nodes.of(self.X, self.metric, Workers())
        return nodes, search(self.X, CluProp().n_neighbors, rows=nodes.rows, metric=self.metric)

    def fit(self, **options: Any) -> CluProp:
        """A model fitted on lists that are searched only once."""
        return CluProp(metric=self.metric, **options)._fit(self.X, self.searched)

    def sample(self, rows: int) -> "Labelled":
        chosen = np.sort(np.random.default_rng(0).permutation(len(self.y))[:rows])
        return replace(self, X=self.X[chosen], y=self.y[chosen])


def family(name: str) -> Iterator[Labelled]:
    if name == "ten sets":
        yield from (Labelled(member, *real(member), "cosine") for member in TEN.split())
    elif name == "shapes":
        yield from (Labelled(member, *real(member)) for member in SHAPES)
    elif name == "hard shapes":
        for path in sorted((_folder("CLUPROP_DATA_MIRROR") / "hard-shapes").glob("*.data.gz")):
            y = np.loadtxt(str(path).replace(".data.", ".labels0."), int) - 1
            yield Labelled(path.name.split(".")[0], np.loadtxt(path), y, noisy=bool((y < 0).any()))
    elif name == "tf-idf":
        for member, pairs in _texts(_folder("CLUPROP_DATA_MIRROR")).items():
            classes, texts = zip(*pairs, strict=True)
            y = np.unique(classes, return_inverse=True)[1]
            yield Labelled(member, TfidfVectorizer().fit_transform(texts), y, "cosine")
    else:
        for path in sorted(_folder("CLUPROP_VECTORS").glob(f"{name}-*.npz")):
            arrays, metric = np.load(path), "cosine" if path.stem.startswith(_COSINE_VECTORS) else "euclidean"
            yield Labelled(
                path.stem, arrays["X"].astype(np.float32), arrays["y"], metric, path.stem in _NOISY_VECTORS
            )


def _folder(variable: str) -> Path:
    if not (os.environ.get(variable) and Path(os.environ[variable]).is_dir()):
        raise SystemExit(f"set {variable} to the folder that docs/defaults.md describes")
    return Path(os.environ[variable])


def _texts(mirror: Path) -> dict[str, list[Any]]:
    """Pairs of class and text."""

    def lines(name: str) -> list[str]:
        return (mirror / name).read_text("utf-8").rstrip("\n").split("\n")

    titles = lines("stackoverflow/StackOverflow_gnd.txt"), lines("stackoverflow/StackOverflow.txt")
    with open(mirror / "banking77/train.csv", encoding="utf-8", newline="") as file:
        questions = [(row["category"], row["text"]) for row in csv.DictReader(file)]
    return {
        "stackoverflow": list(zip(*titles, strict=True)),
        "agnews": [line.split("\t", 1) for line in lines("agnews/agnewsdataraw-8000")],
        "banking77": questions,
        "tweet": [line.split("\t", 1) for line in lines("tweet/tweet-original-order.txt")],
    }
