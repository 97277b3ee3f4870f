"""Density-based clustering as label propagation over a k-nearest-neighbour graph.

The names in ``__all__`` are the public interface. Every other submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cluprop import tl
    from cluprop.estimator import CluProp
    from cluprop.neighbors.api import nearest_neighbors
    from cluprop.propagation import cluster_graph

__all__ = ["CluProp", "cluster_graph", "nearest_neighbors", "tl"]
__version__ = "0.1.0"

_HOMES = {"CluProp": "estimator", "cluster_graph": "propagation", "nearest_neighbors": "neighbors.api"}


def __getattr__(name: str) -> Any:
    # Imported on use, so that `cluprop --help` does not wait for numba and scikit-learn.
    if name == "tl":
        return import_module("cluprop.tl")
    if name in _HOMES:
        return getattr(import_module(f"cluprop.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'cluprop' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
