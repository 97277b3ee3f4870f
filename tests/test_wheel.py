"""The built wheel, installed in a new environment outside the checkout with only what it requires."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from email import message_from_bytes
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
POINTS = "name,x,y\n" + "".join(f"p{row},{row % 5 + 100 * (row // 20)},{row % 4}\n" for row in range(40))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy of the source, so that no stale build folder gets in and none is left behind."""
    source = tmp_path_factory.mktemp("source")
    for path in ROOT.iterdir():
        if path.name in ("cluprop", "baselines", "experiments", "benchmarks", "tests"):
            shutil.copytree(path, source / path.name, ignore=shutil.ignore_patterns("__pycache__"))
        elif path.is_file():
            shutil.copy(path, source)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True)
    return next((source / "dist").glob("*.whl"))


def required_distributions(requirements, found):
    """The installed distributions that a plain install of ``requirements`` would bring."""
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            distribution = metadata.distribution(requirement.name)
            assert distribution.version in requirement.specifier
            if found.setdefault(distribution.name, distribution) is distribution:
                required_distributions(distribution.requires or [], found)
    return found.values()


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """Runs a program of the new environment. Dependencies are linked from this one, to stay offline."""
    home = tmp_path_factory.mktemp("user")
    venv.create(home / "venv", symlinks=True)
    programs = home / "venv" / "bin"
    pip = [sys.executable, "-m", "pip", "--python", programs / "python"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", wheel], check=True)
    packages = next((home / "venv").glob("lib/*/site-packages"))
    declared = message_from_bytes(next(packages.glob("cluprop-*/METADATA")).read_bytes())
    for distribution in required_distributions(declared.get_all("Requires-Dist"), {}):
        for name in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            (packages / name).symlink_to(distribution.locate_file(name))
    (home / "points.csv").write_text(POINTS)
    (home / "a.h5").write_bytes(b"\x89HDF\r\n\x1a\n")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}

    def run(program, *arguments):
        command = [programs / program, *arguments]
        return subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)

    return run


def test_wheel_holds_the_whole_library_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = [path for path in (ROOT / "cluprop").rglob("*.*") if "__pycache__" not in path.parts]
    assert names == {path.relative_to(ROOT).as_posix() for path in files}


def test_library_runs_without_the_pipeline(installed):
    script = """
from importlib.util import find_spec
import numpy as np
import cluprop

assert "site-packages" in cluprop.__file__
for name in "snakemake torch igraph pynndescent h5py experiments baselines".split():
    assert find_spec(name) is None, name
X = np.loadtxt("points.csv", delimiter=",", skiprows=1, usecols=(1, 2))
print(*cluprop.CluProp().fit_predict(X))
"""
    done = installed("python", "-c", script)
    assert done.returncode == 0, done.stderr
    labels = done.stdout.split()
    assert len(labels) == 40
    assert not set(labels[:20]) & set(labels[20:])


def test_command_writes_a_spreadsheet_and_reads_it(installed):
    extras = "--save-model", "points.model", "--cluster-table", "clusters.csv"
    first = installed("cluprop", "cluster", "points.csv", "-o", "points.xlsx", *extras)
    assert first.returncode == 0, first.stderr
    second = installed("python", "-m", "cluprop", "cluster", "points.xlsx")
    header, *rows = (line.split(",") for line in second.stdout.splitlines())
    assert header == ["name", "x", "y", "cluster", "cluster_2"]
    assert len(rows) == 40
    assert all(row[3] == row[4] for row in rows)


@pytest.mark.parametrize(
    ("option", "extra"),
    [
        (["--text-column", "name"], "text"),
        (["--labels", "a.h5"], "hdf5"),
        (["--plot", "a.png"], "plot"),
        (["--report", "a.html"], "report"),
        (["-o", "a.h5ad"], "anndata"),
        (["--knn", "nndescent"], "nndescent"),
    ],
)
def test_missing_extra_says_what_to_install(installed, option, extra):
    done = installed("cluprop", "cluster", "points.csv", "--scale", "minmax", *option)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert "pip install" in done.stderr
    assert f"[{extra}]" in done.stderr
