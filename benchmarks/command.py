"""The command from file to file, against a script that reads and writes with pandas around the same fit."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.embeddings import stacked_embeddings
from benchmarks.timing import Row, compare, interleave

_SCRIPT = "import sys, numpy as np; from cluprop import CluProp; source, out = sys.argv[1:]\n"
_SCRIPTS = {
    ".parquet": """import pandas as pd
table = pd.read_parquet(source)
table["cluster"] = CluProp(metric="cosine").fit_predict(np.stack(table["embedding"]))
table.to_parquet(out)""",
    ".csv": """import pandas as pd
table = pd.read_csv(source)
table["cluster"] = CluProp().fit_predict(table)
table.to_csv(out, index=False)""",
    ".npy": "np.save(out, CluProp(metric='cosine').fit_predict(np.load(source)))",
}
_PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
_MOST_TIME, _MOST_GB = 1.2, 0.8


def command(repeats: int) -> list[Row]:
    rng = np.random.default_rng(0)
    points = rng.normal(0, 10, (20, 6))[rng.integers(20, size=10**6)] + rng.normal(size=(10**6, 6))
    with TemporaryDirectory() as folder:
        csv, parquet, npy = (Path(folder, f"rows{suffix}") for suffix in (".csv", ".parquet", ".npy"))
        pd.DataFrame(points.round(4), columns=list("abcdef")).to_csv(csv, index=False)
        rows = _against_a_script(csv, "a CSV file of 1,000,000 x 6", repeats)
        if (embeddings := stacked_embeddings()) is None:
            return rows
        X = embeddings[0]
        pd.DataFrame({"id": np.arange(len(X)), "embedding": list(X)}).to_parquet(parquet)
        np.save(npy, X)
        for path in (parquet, npy):
            work = f"{len(X):,} embeddings x {X.shape[1]} as {path.suffix}"
            rows += _against_a_script(path, work, repeats, "--metric", "cosine")
    return rows


def _against_a_script(source: Path, work: str, repeats: int, *flags: str) -> list[Row]:
    out = source.with_stem("out")
    rivals = {
        "ours": partial(_peak_gb, ["-m", "cluprop", "cluster", source, "-o", out, *flags]),
        "a script": partial(_peak_gb, ["-c", _SCRIPT + _SCRIPTS[source.suffix], source, out]),
    }
    rivals["ours"](0)  # compiles
    times = interleave(rivals, repeats)
    targets = {"a script": round(1 / _MOST_TIME, 3)}
    rows = compare(f"the command on {work}", times, lambda peaks: f"{max(peaks):.2f} GB", targets)
    if source.suffix == ".parquet":
        peak = max(times["ours"].results)
        rows.append(
            Row(f"its memory on {work}", f"{peak:.2f} GB", f"a budget: {_MOST_GB} GB", _MOST_GB / peak, 1)
        )
    return rows


def _peak_gb(arguments: list[str | Path], _: int) -> float:
    """Of a new Python process. A small one starts it, or it would inherit this one's peak. Linux only."""
    return (
        1024 * int(subprocess.check_output([sys.executable, "-c", _PEAK, sys.executable, *arguments])) / 1e9
    )
