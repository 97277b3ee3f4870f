"""Write the lock files and environment.yml from the versions that are installed. Run by `make lock`."""

import tomllib
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
HEADER = "# Written by `make lock` from pyproject.toml. Do not edit.\n"


def requirements(name: str, extra: str) -> list[Requirement]:
    if name == "cluprop":
        project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
        lines = project["optional-dependencies"][extra] if extra else project["dependencies"]
    else:
        lines = distribution(name).requires or []
    return [r for r in map(Requirement, lines) if r.marker is None or r.marker.evaluate({"extra": extra})]


def pins(extra: str) -> list[str]:
    """Every package that one of our extras needs, at its installed version less any local tag."""
    seen, waiting = set(), [("cluprop", ""), ("cluprop", extra)]
    while waiting:
        if (wanted := waiting.pop()) not in seen:
            seen.add(wanted)
            waiting += [
                (canonicalize_name(r.name), e) for r in requirements(*wanted) for e in ("", *r.extras)
            ]
    names = sorted({name for name, _ in seen} - {"cluprop"})
    return [f"{name}=={distribution(name).version.partition('+')[0]}" for name in names]


def main() -> None:
    development = pins("dev")
    peers = [pin for pin in pins("benchmark") if pin not in development]
    (ROOT / "requirements.lock").write_text(HEADER + "".join(f"{pin}\n" for pin in development))
    (ROOT / "benchmarks/requirements.lock").write_text(HEADER + "".join(f"{pin}\n" for pin in peers))
    (ROOT / "environment.yml").write_text(
        f"{HEADER}name: cluprop\nchannels:\n  - conda-forge\n"
        "dependencies:\n  - python=3.11\n  - pip\n  - pip:\n"
        + "".join(f"      - {pin}\n" for pin in development)
    )


if __name__ == "__main__":
    main()
