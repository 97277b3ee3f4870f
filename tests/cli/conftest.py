import csv
import io
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from cluprop.cli import main
from cluprop.io import ReadOptions
from cluprop.prepare import embedding
from cluprop.prepare.dataset import read_dataset
from cluprop.prepare.options import ColumnOptions
from cluprop.prepare.preparation import Preparation
from tests.cli.stored import stand_in


@pytest.fixture
def read(save):
    """Read and prepare a path, or text or bytes as a file. ``like`` is the result for an earlier file."""

    def read(content, metric="euclidean", like=None, **keywords):
        path = save(content) if isinstance(content, str | bytes) else content
        reading = {key: keywords.pop(key) for key in list(keywords) if hasattr(ReadOptions, key)}
        options, earlier = ColumnOptions(**keywords), like and like.preparation
        dataset = read_dataset(path, ReadOptions(**reading), options, metric, earlier)
        if earlier:
            return SimpleNamespace(features=earlier.apply(dataset.given), dataset=dataset)
        preparation, values, points, _ = Preparation.learn(dataset.given, metric, options.scale)
        names = list(preparation.columns.features()[0])
        return SimpleNamespace(
            features=points, values=values, names=names, dataset=dataset, preparation=preparation
        )

    return read


@pytest.fixture
def encoded(monkeypatch, tmp_path):
    """The texts that reach a stand-in for the text model."""
    texts = []
    for name, module in stand_in.modules(texts).items():
        monkeypatch.setitem(sys.modules, name, module)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    embedding._load.cache_clear()
    yield texts
    embedding._load.cache_clear()


@pytest.fixture
def run(capsysbinary):
    """Run ``cluprop cluster`` in this process."""

    def run(*arguments):
        try:
            status = main(["cluster", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        out, err = (stream.decode() for stream in capsysbinary.readouterr())
        rows = list(csv.DictReader(io.StringIO(out, newline="")))
        clusters = [int(row["cluster"]) for row in rows]
        return SimpleNamespace(status=status, out=out, err=err, rows=rows, clusters=clusters)

    return run


@pytest.fixture
def blobs(save):
    """Three far-apart groups of 30, 25 and 20 rows, shuffled, as a table with identifiers and text."""
    rng = np.random.default_rng(0)
    groups = rng.permutation(np.repeat([0, 1, 2], [30, 25, 20]))
    points = (rng.normal(size=(75, 3)) + 40 * np.eye(3)[groups] + 10).round(2)
    lines = ["id,name,x,y,z,kind"] + [
        f"{1000 + 7 * row},row {row},{x},{y},{z},{'abc'[group]}"
        for row, ((x, y, z), group) in enumerate(zip(points, groups, strict=True))
    ]
    path = save("\n".join(lines) + "\n", "blobs.csv")
    return SimpleNamespace(path=path, lines=lines, points=points, groups=groups.tolist())
