"""The loaders of PAMAP2 and MNIST8M, on generated files of the real sizes that repeat one block of rows."""

import io
import lzma
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from sklearn.datasets import dump_svmlight_file

from benchmarks.data import real
from benchmarks.deformed import STRENGTH
from benchmarks.timing import OUTPUT, Row, clock, in_new_process
from experiments.data.loaders.deformed import variants
from experiments.store import prepared

_BUDGET_GB = 16
_BLOCK_ROWS = 5000
_MNIST8M_ROWS = 8_100_000
_PAMAP2_SUBJECTS = {"Protocol": range(101, 110), "Optional": (101, 105, 106, 108, 109)}
_PAMAP2_LINES = 275_000  # of each recording; the real ones have 3.85 million in all


def _write_mnist8m(path: Path) -> None:
    digits, classes = (part[:_BLOCK_ROWS] for part in real("mnist"))
    text = io.BytesIO()
    dump_svmlight_file(next(variants(digits, STRENGTH)).astype(int), classes, text, zero_based=False)
    path.write_bytes(lzma.compress(text.getvalue(), preset=1) * (_MNIST8M_ROWS // _BLOCK_ROWS))


def _write_pamap2(path: Path) -> None:
    rng = np.random.default_rng(0)
    block = 10 * rng.standard_normal((_BLOCK_ROWS, 54))
    block[:, 1] = rng.integers(1, 19, _BLOCK_ROWS) * (rng.random(_BLOCK_ROWS) > 0.3)  # 0 is no activity
    text, inner = io.BytesIO(), io.BytesIO()
    np.savetxt(text, block, "%.6g")
    with ZipFile(inner, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for session, subjects in _PAMAP2_SUBJECTS.items():
            for subject in subjects:
                name = f"PAMAP2_Dataset/{session}/subject{subject}.dat"
                archive.writestr(name, text.getvalue() * (_PAMAP2_LINES // _BLOCK_ROWS))
    with ZipFile(path, "w") as outer:
        outer.writestr("PAMAP2_Dataset.zip", inner.getvalue())


def _prepare(loader: str, file: Path, options: dict[str, Any]) -> tuple[float, dict[str, Any]]:
    blocks = import_module(f"experiments.data.loaders.{loader}").load([file], **options)
    return clock(prepared.save, file.with_name("prepared"), blocks)


def loaders(repeats: int) -> list[Row]:
    """One run, whatever ``repeats``."""
    rows = []
    for title, write, loader, options in (
        ("PAMAP2", _write_pamap2, "pamap2", {}),
        ("MNIST8M", _write_mnist8m, "libsvm", {"columns": 784}),
    ):
        with TemporaryDirectory(dir=OUTPUT) as folder:
            write(file := Path(folder, "raw"))
            (seconds, info), peak = in_new_process(_prepare, loader, file, options)
        work = f"reading a file like {title}'s, {info['rows']:,} x {info['columns']} (one run)"
        rows.append(
            Row(work, f"{peak:.2f} GB, {seconds:.0f} s", f"budget: {_BUDGET_GB} GB", _BUDGET_GB / peak, 1)
        )
    return rows
