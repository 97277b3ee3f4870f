"""The call for AnnData, in the manner of Scanpy's ``tl``."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.estimator import CluProp
from cluprop.neighbors.metric_table import METRICS
from cluprop.runtime.extras import import_extra

__all__ = ["cluster"]

_MOST_GENES = 50  # Scanpy too takes X itself for the components up to this width


def cluster(
    adata: Any,
    resolution: float = 1.0,
    *,
    use_rep: str | None = None,
    neighbors_key: str | None = None,
    key_added: str = "cluprop",
    restrict_to: tuple[str, Sequence[str]] | None = None,
    copy: bool = False,
    **parameters: Any,
) -> Any:
    """Cluster the cells of an AnnData object, in place of ``scanpy.tl.leiden``.

    Parameters
    ----------
    adata : AnnData
        With neither ``use_rep`` nor ``neighbors_key``, the first that it has is used: the neighbours that
        ``scanpy.pp.neighbors`` stored, ``obsm["X_pca"]``, or an X of at most 50 columns.
    resolution : float
        Higher gives more clusters.
    use_rep : str, optional
        Search for neighbours in this entry of ``obsm``, or in "X".
    neighbors_key : str, optional
        Use the neighbours that ``scanpy.pp.neighbors`` stored under this ``key_added``.
    key_added : str
        Where the result goes. With ``restrict_to`` the default becomes "cluprop_R", as in Scanpy.
    restrict_to : (str, sequence of str), optional
        A column of ``obs`` and some of its values. Only those cells are split, into parts named like "3,0".
    copy : bool
        Return a changed copy, and leave ``adata`` as it is.
    **parameters
        Any others of :class:`~cluprop.CluProp`.

    Returns
    -------
    AnnData or None
        ``obs[key_added]`` is a categorical of strings, "-1" for no cluster, and ``uns[key_added]["params"]``
        holds the parameters.
    """
    pandas = import_extra("pandas", "scanpy")
    if use_rep is not None and neighbors_key is not None:
        raise ValueError("give use_rep or neighbors_key, not both")
    cells: Any = slice(None)
    if restrict_to is not None:
        column, values = (
            restrict_to[0],
            [restrict_to[1]] if isinstance(restrict_to[1], str) else restrict_to[1],
        )
        cells = _restricted(adata, column, values)
    if use_rep is None and (neighbors_key is not None or "neighbors" in adata.uns):
        source = {"neighbors_key": neighbors_key or "neighbors"}
        X, fixed = _stored_neighbors(adata, source["neighbors_key"], cells)
        if "metric" in parameters:
            raise ValueError("the stored neighbours have their own metric: to choose one, give use_rep")
        model = CluProp(resolution=resolution, **fixed | parameters)
    else:
        source = {"use_rep": use_rep or _usual_representation(adata)}
        X, model = (
            _representation(adata, source["use_rep"])[cells],
            CluProp(resolution=resolution, **parameters),
        )

    names = model.fit_predict(X).astype(str).astype(object)
    if restrict_to is not None:
        parts, names = names, np.array(adata.obs[column].astype(object).fillna("nan").map(str), object)
        names[cells] = "-".join(values) + "," + parts
        key_added += "_R" * (key_added == "cluprop")
    adata = adata.copy() if copy else adata
    adata.obs[key_added] = pandas.Categorical(names, pandas.Index(sorted(set(names), key=_natural), object))
    used = model.get_params() | {"random_state": model._model.fit.parameters.random_state} | source
    adata.uns[key_added] = {"params": {name: value for name, value in used.items() if value is not None}}
    adata.uns.pop(f"{key_added}_colors", None)  # of an earlier run's clusters
    return adata if copy else None


def _restricted(adata: Any, column: str, values: Sequence[str]) -> np.ndarray:
    if column not in adata.obs:
        raise ValueError(f"restrict_to: obs has no column {column!r}")
    if len(values) == 0 or not all(isinstance(value, str) for value in values):
        raise ValueError("restrict_to needs a list of strings, such as ['1'] and not [1]")
    known = adata.obs[column].astype(str)
    if lacking := sorted(set(values) - set(known)):
        raise ValueError(f"restrict_to: no cell has {lacking[0]!r} in obs[{column!r}]")
    return np.flatnonzero(known.isin(values))


def _stored_neighbors(adata: Any, key: str, cells: Any) -> tuple[sparse.csr_matrix, dict[str, Any]]:
    """The distances, and the parameters under which all of them count."""
    if key not in adata.uns or (name := adata.uns[key].get("distances_key", "distances")) not in adata.obsp:
        raise ValueError(f"there are no neighbours under {key!r}: run scanpy.pp.neighbors, or give use_rep")
    distances = sparse.csr_matrix(adata.obsp[name])[cells][:, cells]
    if getattr(METRICS.get(str(adata.uns[key].get("params", {}).get("metric"))), "squared", False):
        distances.data = np.sqrt(distances.data.clip(0))
    edges = distances.tocoo()
    longest = np.bincount(edges.row[edges.row != edges.col], minlength=1).max()
    return distances, {"metric": "precomputed", "n_neighbors": max(int(longest), 1)}


def _usual_representation(adata: Any) -> str:
    if "X_pca" not in adata.obsm and (adata.X is None or adata.n_vars > _MOST_GENES):
        raise ValueError(
            "there are no neighbours or components: run scanpy.pp.pca first, or give use_rep='X'"
        )
    return "X_pca" if "X_pca" in adata.obsm else "X"


def _representation(adata: Any, name: str) -> Any:
    X = adata.X if name == "X" else adata.obsm.get(name)
    if X is None:
        raise ValueError(f"use_rep={name!r} is not there; obsm has {', '.join(adata.obsm) or 'nothing'}")
    return X.to_numpy() if hasattr(X, "to_numpy") else X.tocsr() if sparse.issparse(X) else X


def _natural(name: str) -> list[Any]:
    """Sorts "2" before "10"."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", name))]
