import numpy as np
import pytest

from cluprop import CluProp
from cluprop.runtime import cgroups, memory
from cluprop.runtime.memory import release_mapped_pages, require_memory

GROUPS = {
    "a container, version 2": ("0::/", {"cpu.max": "150000 100000", "memory.max": "2000000000"}),
    "a job inside a limited group": (
        "0::/slurm/job/step",
        {
            "slurm/cpu.max": "400000 100000",
            "slurm/job/cpu.max": "150000 100000",
            "slurm/job/memory.max": "2000000000",
            "slurm/job/step/cpu.max": "max 100000",
            "slurm/job/step/memory.max": "max",
        },
    ),
    "a container, version 1": (
        "4:memory:/docker/a1\n2:cpu,cpuacct:/docker/a1\n0::/",
        {
            "cpu/cpu.cfs_quota_us": "150000",
            "cpu/cpu.cfs_period_us": "100000",
            "memory/memory.limit_in_bytes": "2000000000",
        },
    ),
}


def join_group(folder, monkeypatch, membership, files):
    for name, text in {"membership": membership, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + "\n")
    monkeypatch.setattr(cgroups, "MEMBERSHIP", folder / "membership")
    monkeypatch.setattr(cgroups, "MOUNT", folder)


@pytest.mark.parametrize("kind", GROUPS)
def test_a_control_group_limits_cores_and_memory(tmp_path, monkeypatch, kind):
    join_group(tmp_path, monkeypatch, *GROUPS[kind])
    monkeypatch.setattr(memory, "_held_bytes", lambda counted: 5e8)
    assert (cgroups.cpu_limit(), cgroups.memory_limit()) == (1.5, 2e9)
    require_memory(1.4e9, "work")
    with pytest.raises(MemoryError, match=r"work needs about 1\.6 GB.* limited to 2\.0 GB.* holds 0\.5 GB"):
        require_memory(1.6e9, "work")


def test_a_group_without_limits_and_no_group_at_all(tmp_path, monkeypatch):
    join_group(
        tmp_path, monkeypatch, "1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}
    )
    assert cgroups.cpu_limit() == cgroups.memory_limit() == np.inf
    (tmp_path / "membership").unlink()
    assert cgroups.cpu_limit() == cgroups.memory_limit() == np.inf


@pytest.mark.parametrize("mode", ["r", "c", "r+"])
def test_releasing_a_map_loses_no_value(tmp_path, mode):
    expected = np.arange(10_000.0)
    np.save(tmp_path / "X.npy", expected)
    X = np.load(tmp_path / "X.npy", mmap_mode=mode)
    if mode != "r":
        X[5] = expected[5] = -1
    release_mapped_pages(np.asarray(X)[1:])
    assert np.array_equal(X, expected)


def test_a_fit_whose_graph_cannot_fit_is_refused_before_its_search(monkeypatch):
    monkeypatch.setattr(cgroups, "memory_limit", lambda: 2e9)
    monkeypatch.setattr(memory, "_held_bytes", lambda counted: 0)
    monkeypatch.delattr("cluprop.neighbors.dispatch.Index.search")
    with pytest.raises(MemoryError, match=r"100,000 rows with 1000 neighbours each needs about 3\.2 GB"):
        CluProp(1000).fit(np.arange(100_000.0)[:, None])


@pytest.mark.parametrize(("kind", "flag"), [("RLIMIT_AS", "v"), ("RLIMIT_DATA", "d")])
def test_ulimit_counts_what_is_reserved_already(kind, flag):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(getattr(resource, kind))
    size = memory._held_bytes("VmSize" if flag == "v" else "VmData") + 10**9
    resource.setrlimit(getattr(resource, kind), (size, before[1]))
    try:
        require_memory(0.9e9, "work")
        with pytest.raises(MemoryError, match=f"`ulimit -{flag}` allows"):
            require_memory(1.1e9, "work")
    finally:
        resource.setrlimit(getattr(resource, kind), before)
