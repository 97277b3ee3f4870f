"""A hash of the code that a job runs, since Snakemake does not see imported modules."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from experiments.store.files import digest

ROOT = Path(__file__).resolve().parents[2]


@cache
def code_hash(*modules: str, root: Path = ROOT) -> str:
    """Changes with these modules and all that they import from ``root``, but for comments and docstrings."""
    return digest({module: _code(module, root) for module in modules_reached(modules, root)})


def modules_reached(modules: Iterable[str], root: Path) -> set[str]:
    """The modules, and those under ``root`` that they import, directly or not."""
    reached: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in reached and _file(module, root):
            reached.add(module)
            waiting += _imports(module, root)
    return reached


@cache
def _file(module: str, root: Path) -> Path | None:
    base = root.joinpath(*module.split("."))
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


@cache
def _tree(module: str, root: Path) -> ast.Module:
    path = _file(module, root)
    return ast.parse(path.read_bytes() if path else "", str(path))


@cache
def _code(module: str, root: Path) -> str:
    tree = _tree(module, root)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return digest(ast.dump(tree))


@cache
def _imports(module: str, root: Path) -> list[str]:
    found = []
    for node in ast.walk(_tree(module, root)):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            found += [_home(_source(node, module, root), alias.name, root) for alias in node.names]
    return found


def _source(node: ast.ImportFrom, importer: str, root: Path) -> str:
    """The absolute name of the module after ``from``."""
    path = _file(importer, root)
    package = path.relative_to(root).parts[: -node.level] if path and node.level else ()
    return ".".join([*package, *([node.module] if node.module else [])])


@cache
def _home(module: str, name: str, root: Path) -> str:
    """Where ``from module import name`` finds it: a module that passes a name on brings in no other code."""
    if _file(f"{module}.{name}", root):
        return f"{module}.{name}"
    for node in ast.walk(_tree(module, root)):
        if isinstance(node, ast.ImportFrom) and any(alias.name == name for alias in node.names):
            return _home(_source(node, module, root), name, root)
    return module
