"""The command on folders of Parquet shards that are larger than the memory it may use."""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.data import ami
from benchmarks.timing import Row, note

_COLUMNS, _CLUSTERS, _SPANNED = 384, 100, 32
_SHARD_ROWS = 100_000


def write_shards(folder: Path, rows: int) -> np.ndarray:
    """Gaussian clusters that each span a few dimensions, with noise in all. Returns each row's cluster."""
    rng = np.random.default_rng(0)
    centres = rng.standard_normal((_CLUSTERS, _COLUMNS), np.float32)
    axes = rng.standard_normal((_CLUSTERS, _SPANNED, _COLUMNS), np.float32) / _SPANNED**0.5
    y = rng.integers(_CLUSTERS, size=rows)
    for start in range(0, rows, _SHARD_ROWS):
        own = y[start : start + _SHARD_ROWS]
        X = 0.3 * rng.standard_normal((len(own), _COLUMNS), np.float32) + centres[own]
        for cluster, spanning in enumerate(axes):
            members = np.flatnonzero(own == cluster)
            X[members] += rng.standard_normal((len(members), _SPANNED), np.float32) @ spanning
        table = {
            "id": start + np.arange(len(X)),
            "embedding": pa.FixedSizeListArray.from_arrays(X.ravel(), _COLUMNS),
        }
        pq.write_table(pa.table(table), folder / f"part-{start // _SHARD_ROWS}.parquet", use_dictionary=False)
    return y


def _run(sources: list[Path], output: Path, *flags: str) -> tuple[float, float, np.ndarray]:
    """The seconds, the peak GB of the command plus those of its workers, and the labels. Linux only."""
    command = [sys.executable, "-m", "cluprop", "cluster", *map(str, sources), "-o", str(output)]
    command += ["--keep", "id", "--quiet", *flags]
    start, peaks = time.perf_counter(), {}
    process = psutil.Popen(command)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess, OSError):
            for each in [process, *process.children()]:
                for kilobytes in re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{each.pid}/status").read_text()):
                    peaks[each.pid] = 1024 * int(kilobytes)
        time.sleep(0.25)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    seconds, peak = time.perf_counter() - start, sum(peaks.values())
    note(f"{len(sources)} shards {' '.join(flags)}: {seconds:.1f} s, {peak / 1e9:.2f} GB")
    return seconds, peak / 1e9, pq.read_table(output)["cluster"].to_numpy()


def shards(repeats: int) -> list[Row]:
    """Needs 38 GB of disk in the temporary folder. Only the million rows are repeated."""
    with tempfile.TemporaryDirectory() as name:
        folder, output = Path(name), Path(name, "labels.parquet")
        y = write_shards(folder, 10**7)

        def run(rows: int, *flags: str) -> tuple[float, float, str]:
            sources = [folder / f"part-{at}.parquet" for at in range(rows // _SHARD_ROWS)]
            seconds, peak, labels = _run(sources, output, *flags)
            return seconds, peak, ami(y[:rows], [labels])

        run(2 * _SHARD_ROWS)  # compiles
        one = statistics.median(run(10**6)[0] for _ in range(repeats))
        on_dask, two, ten = run(10**6, "--scheduler", "local"), run(2 * 10**6), run(10**7)
    return [
        Row(
            f"10,000,000 x {_COLUMNS} in Parquet shards (one run): time over that of 1,000,000",
            f"{ten[0] / one:.1f} times {one:.0f} s = {ten[0]:.0f} s, {ten[2]}",
            "budget: 13 times",
            13 * one / ten[0],
            1,
        ),
        Row("its peak memory, for 15.4 GB of rows", f"{ten[1]:.2f} GB", "budget: 6 GB", 6 / ten[1], 1),
        Row("peak memory of 2,000,000", f"{two[1]:.2f} GB, {two[2]}", "budget: 2.8 GB", 2.8 / two[1], 1),
        Row(
            "1,000,000 with `--scheduler local` (one run)",
            f"{on_dask[0]:.0f} s, {on_dask[1]:.2f} GB, {on_dask[2]}",
            f"without Dask: {one:.0f} s",
            one / on_dask[0],
        ),
    ]
