"""The repository agrees with itself."""

import ast
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ["cluprop", "baselines", "experiments", "benchmarks"]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "data/README.md"]


def pins(path):
    return [line for line in (ROOT / path).read_text().splitlines() if not line.startswith("#")]


def readme_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)


def test_the_conda_environment_equals_the_lock():
    assert yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"] == pins(
        "requirements.lock"
    )


def test_the_lock_satisfies_pyproject():
    locked = dict(pin.split("==") for pin in pins("requirements.lock") + pins("benchmarks/requirements.lock"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for group in [project["dependencies"], *project["optional-dependencies"].values()]:
        for wanted in map(Requirement, group):
            assert wanted.name == "cluprop" or locked[canonicalize_name(wanted.name)] in wanted.specifier


@pytest.mark.parametrize("package", PACKAGES[:-1])
def test_imports_point_one_way(package):
    above = PACKAGES[PACKAGES.index(package) + 1 :]
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = (
                    [node.module or ""] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                )
                assert not [name for name in names if name.split(".")[0] in above], path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readmes_python_prints_what_it_says(capsys):
    (code,) = readme_blocks("python")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


def test_the_readmes_command_clusters_its_table(tmp_path):
    (line,) = [
        line for block in readme_blocks("sh") for line in block.splitlines() if line.startswith("cluprop ")
    ]
    (tmp_path / "conf").symlink_to(ROOT / "conf")
    words = shlex.split(line, comments=True)
    subprocess.run([sys.executable, "-m", *words], cwd=tmp_path, check=True)
    assert all((tmp_path / words[words.index(flag) + 1]).stat().st_size for flag in ("-o", "--plot"))
