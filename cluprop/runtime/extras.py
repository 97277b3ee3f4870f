"""Importing optional dependencies."""

from importlib import import_module
from types import ModuleType


def import_extra(module: str, extra: str) -> ModuleType:
    """Import ``module``, or say which of our extras provides it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise ModuleNotFoundError(
            f"this needs {package}, which is not installed: run `pip install {package}`, "
            f"or install cluprop with its [{extra}] extra"
        ) from error
