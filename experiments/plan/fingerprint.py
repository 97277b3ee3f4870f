"""Hashes of code and of users' files: Snakemake sees no imported module, and no file with an older date."""

import ast
import hashlib
import os
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from experiments.store.files import digest

ROOT = Path(os.path.abspath(__file__)).parents[2]
MOST_HASHED_BYTES = 10**9


def file_hash(path: Path) -> str:
    """Every call of Snakemake takes it, so a very large file is known by its size and its last change."""
    if (status := path.stat()).st_size > MOST_HASHED_BYTES:
        return digest([status.st_size, status.st_mtime_ns, status.st_ctime_ns])
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def script_hash(script: str, *modules: str) -> str:
    """Of a job of ``workflow/scripts/``, with the ``modules`` that it imports by a computed name."""
    return code_hash(f"workflow.scripts.{script}", "workflow.scripts.frame", *modules)


@cache
def code_hash(*modules: str, root: Path = ROOT) -> str:
    """Changes with these modules and all that they import, but for comments and installed packages."""
    return digest({module: _code(module, root) for module in modules_reached(modules, root)})


def modules_reached(modules: Iterable[str], root: Path) -> set[str]:
    reached: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in reached and _file(module, root):
            reached.add(module)
            waiting += (_home(source, name, root) for source, name in _imports(module, root))
    return reached


@cache
def _file(module: str, root: Path) -> Path | None:
    """Under ``root``, or wherever else the user edits it: on the import path, or by ``pip install -e``."""
    top, *inner = module.split(".")
    for home in (str(root / top), *_homes(top)):
        base = os.path.join(home, *inner)
        for file in (f"{base}.py", f"{base}/__init__.py"):
            if os.path.isfile(file):
                return Path(file)
    return None


@cache
def _homes(top: str) -> list[str]:
    """Where a top-level package or module lies, less its suffix, unless it is Python's or installed."""
    try:
        spec = find_spec(top)
    except (ImportError, ValueError):
        return []
    homes = spec.submodule_search_locations or [(spec.origin or "").removesuffix(".py")] if spec else []
    return [h for h in homes if not h.startswith(os.path.dirname(os.__file__)) and "-packages" not in h]


@cache
def _tree(module: str, root: Path) -> ast.Module:
    path = _file(module, root)
    return ast.parse(path.read_bytes() if path else "", str(path))


def _statements(node: ast.AST) -> Iterable[ast.AST]:
    """Much quicker than a walk that enters the expressions."""
    yield node
    for part in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, part, ()):
            yield from _statements(child)


@cache
def _code(module: str, root: Path) -> str:
    """A package's code includes the files beside it that are not Python, such as templates."""
    tree, path = _tree(module, root), _file(module, root)
    for node in _statements(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            del node.body[0]
    beside = sorted(path.parent.glob("[!._]*.*[!~]")) if path and path.stem == "__init__" else []
    return digest([ast.dump(tree), *(file_hash(f) for f in beside if f.suffix != ".py" and f.is_file())])


@cache
def _imports(module: str, root: Path) -> list[tuple[str, str]]:
    """Each module that it imports from, with the name that it takes, if any."""
    found, path = [], _file(module, root)
    for node in _statements(_tree(module, root)):
        if isinstance(node, ast.Import):
            found += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parts = [*module.split("."), *[""] * bool(path and path.stem == "__init__")]
            source = ".".join([*parts[: -node.level or 0], *filter(None, [node.module])])
            found += [(source, alias.name) for alias in node.names]
    return found


def _home(module: str, name: str, root: Path) -> str:
    """Where ``from module import name`` finds it: a module that passes a name on brings in no other code."""
    if not name:
        return module
    if _file(f"{module}.{name}", root):
        return f"{module}.{name}"
    sources = (source for source, taken in _imports(module, root) if taken == name and source != module)
    return next((_home(source, name, root) for source in sources), module)
