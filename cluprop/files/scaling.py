"""Bringing columns to one scale."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.runtime.memory import require_memory


def scale_columns(features: Any, scaling: str) -> Any:
    """Columns in [0, 1], or with mean 0 and variance 1. Sparse data is scaled but not shifted."""
    if scaling == "none" or not features.shape[1]:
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
