"""The repository agrees with itself."""

import ast
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import cluprop

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ["cluprop", "baselines", "experiments", "benchmarks"]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "data/README.md"]


def pins(path):
    return [line for line in (ROOT / path).read_text().splitlines() if not line.startswith("#")]


def test_the_conda_environment_installs_the_project_under_the_lock():
    locked, project = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"]
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert locked == "--constraint requirements.lock"
    assert "pipeline" in (named := re.fullmatch(r"--editable \.\[(.*)\]", project)[1].split(","))
    assert set(named) <= set(extras)


def test_the_lock_satisfies_pyproject():
    lines = pins("requirements.lock") + pins("benchmarks/requirements.lock")
    locked = [line.partition(" ;")[0].split("==") for line in lines]
    assert not [name for name, _ in locked if name == "torch" or name.startswith("nvidia")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for group in [project["dependencies"], *project["optional-dependencies"].values()]:
        for wanted in map(Requirement, group):
            fits = [pin in wanted.specifier for name, pin in locked if name == canonicalize_name(wanted.name)]
            assert wanted.name in ("cluprop", "torch") or (fits and all(fits)), wanted


def imports(folder):
    """Each file, with the dotted name of each thing that it imports."""
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path.name, module + alias.name) for alias in node.names)


@pytest.mark.parametrize("package", PACKAGES[:-1])
def test_imports_point_one_way(package):
    above = PACKAGES[PACKAGES.index(package) + 1 :]
    assert [(file, name) for file, name in imports(package) if name.split(".")[0] in above] == []


@pytest.mark.parametrize("folder", [*PACKAGES[1:], "workflow"])
def test_the_library_is_entered_by_one_door(folder):
    entered = [(file, name.split(".")[1]) for file, name in imports(folder) if name.startswith("cluprop.")]
    assert [(file, name) for file, name in entered if name not in (*cluprop.__all__, "stages")] == []


@pytest.mark.parametrize("folder", ["config", "data", "plan", "jobs"])
def test_nothing_before_the_scores_imports_the_report(folder):
    assert [
        found for found in imports(f"experiments/{folder}") if found[1].startswith("experiments.report")
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
