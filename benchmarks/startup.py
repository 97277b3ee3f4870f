"""What a new process pays before its first result."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.timing import Part, Row, compare, interleave

_DATA = (
    "import numpy as np; rng = np.random.default_rng(0); "
    "X = rng.random(({0}, 64), 'f') + rng.integers(5, size=({0}, 1)).astype('f')"
)
_OURS = "; from cluprop import CluProp; CluProp().fit_predict(X)"
_OLD_RELEASE = "635720e"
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


def compilation(repeats: int) -> list[Part]:
    """With an empty cache. 30,000 rows take the fast search, which has the most kernels."""
    return [partial(_against_pynndescent, repeats), partial(_against_old_release, repeats)]


def _against_pynndescent(repeats: int) -> list[Row]:
    codes = {f"{rows:,}": _DATA.format(rows) + _OURS for rows in (2000, 30_000)}
    rivals = codes | {"PyNNDescent": _DATA.format(2000) + _PYNNDESCENT}
    times = interleave({name: partial(_cold, code) for name, code in rivals.items()}, repeats)
    return [
        compare(
            f"first call ever, {rows} rows", times | {"ours": times[rows]}, lambda _: "", {"PyNNDescent": 3}
        )[0]
        for rows in codes
    ]


def _against_old_release(repeats: int) -> list[Row]:
    """That release had the fewest kernels. It comes from the repository's history."""
    code, peer = _DATA.format(30_000) + _OURS, f"our release `{_OLD_RELEASE}`"
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", _OLD_RELEASE, "cluprop"])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        old = f"import sys; sys.path.insert(0, {folder!r}); {code}"
        times = interleave({"ours": partial(_cold, code), peer: partial(_cold, old)}, repeats)
    return compare("first call ever, 30,000 rows", times, lambda _: "", {peer: 1})
