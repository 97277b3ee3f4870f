"""What a new process pays before its first result."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.timing import Row, compare, interleave

_DATA = (
    "import numpy as np; rng = np.random.default_rng(0); "
    "X = rng.random(({0}, 64), 'f') + rng.integers(5, size=({0}, 1)).astype('f')"
)
_OURS = "; from cluprop import CluProp; CluProp().fit_predict(X)"
_PYNNDESCENT = "; from pynndescent import NNDescent; NNDescent(X, n_neighbors=16)"


def _warm(code: str, seed: int) -> None:
    subprocess.run([sys.executable, "-c", code], check=True)


def _cold(code: str, seed: int) -> None:
    with tempfile.TemporaryDirectory() as empty:
        subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"NUMBA_CACHE_DIR": empty})


def startup(repeats: int) -> list[Row]:
    codes = {"ours": _DATA.format(2000) + _OURS, "import sklearn.cluster": "import sklearn.cluster"}
    for code in codes.values():
        _warm(code, 0)
    times = interleave({name: partial(_warm, code) for name, code in codes.items()}, 3 * repeats)
    return compare("new process, 2,000 rows", times, lambda _: "", {"import sklearn.cluster": 0.5})


def compilation(repeats: int) -> list[Row]:
    """With an empty cache. 30,000 rows take the fast search, which has the most kernels."""
    codes = {
        "ours": _DATA.format(2000) + _OURS,
        "ours, fast": _DATA.format(30_000) + _OURS,
        "PyNNDescent": _DATA.format(2000) + _PYNNDESCENT,
    }
    times = interleave({name: partial(_cold, code) for name, code in codes.items()}, repeats)
    slowest = times["ours, fast"].seconds
    return [
        *compare("first call ever, 2,000 rows", times, lambda _: "", {"PyNNDescent": 3}),
        *compare(
            "first call ever, 30,000 rows",
            times | {"ours": times["ours, fast"]},
            lambda _: "",
            {"PyNNDescent": 3},
        ),
        Row("the same", f"{slowest:.2f} s", "budget: 20 s", 20 / slowest, 1),
    ]
