"""Bringing columns to one scale, and noticing when they are not."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.selection import list_names
from cluprop.files.tables.grid import spread
from cluprop.memory import require_memory

SCALINGS = ("none", "minmax", "standard")
_SWAMPING_RATIO = 10


def scale_columns(features: Any, scaling: str) -> Any:
    """Columns in [0, 1], or with mean 0 and variance 1. Sparse data is scaled but not shifted."""
    if scaling == "none":
        return features
    from sklearn import preprocessing

    if sparse.issparse(features):
        features = features.astype(np.float64)
        if scaling == "standard":
            return preprocessing.StandardScaler(with_mean=False).fit_transform(features)
        ranges = (features.max(axis=0) - features.min(axis=0)).toarray().ravel()
        features.data /= np.where(ranges > 0, ranges, 1)[features.indices]
        return features
    require_memory(features.size * 16, "scaling the columns")
    scaler = preprocessing.StandardScaler() if scaling == "standard" else preprocessing.MinMaxScaler()
    return scaler.fit_transform(features)


def warn_if_swamped(features: Any, names: Sequence[str]) -> None:
    """Warn when up to three columns span ten times as much as any other, and so decide every distance."""
    if sparse.issparse(features):
        if features.shape[1] > features.nnz:
            return
        ranges = (features.max(axis=0).astype(float) - features.min(axis=0)).toarray().ravel()
    else:
        sample = features[spread(range(len(features)), max(100, 2**24 // features.shape[1]))]
        ranges = sample.max(axis=0).astype(float) - sample.min(axis=0)
    widest = [at for at in np.argsort(-ranges, kind="stable")[:4] if ranges[at] > 0]
    for count in range(1, len(widest)):
        if ranges[widest[count - 1]] >= _SWAMPING_RATIO * ranges[widest[count]]:
            warnings.warn(
                f"the range of {list_names([names[at] for at in widest[:count]])} ({ranges[widest[0]]:.4g}) "
                f"swamps the other columns' (at most {ranges[widest[count]]:.4g}); "
                "--scale standard makes all count alike",
                stacklevel=2,
            )
            return
