"""Float32 coordinates whose Euclidean distances follow a metric's."""

import numpy as np

from cluprop.neighbors.metric_table import CANBERRA, JENSEN_SHANNON
from cluprop.neighbors.metrics import Points, f32
from cluprop.runtime import kernel

_CENTRE_SAMPLE = 65


class FeatureMap:
    """Centred on a median, since products of far-off rows lose their differences to rounding."""

    def __init__(self, points: Points) -> None:
        sample = points.take(slice(None, None, max(1, points.n // _CENTRE_SAMPLE))).dense()
        self._centre = np.sort(sample, axis=0)[len(sample) // 2].astype(points.scale.dtype)
        self._typical = None
        if points.metric == JENSEN_SHANNON:
            self._centre = np.sqrt(self._centre)
        elif points.metric == CANBERRA:
            self._centre[:] = 0
            sizes = np.abs(sample)
            self._typical = (sizes.sum(axis=0) / np.maximum((sizes > 0).sum(axis=0), 1) + 1e-20).astype(f32)

    def __call__(self, points: Points, ids: np.ndarray) -> np.ndarray:
        features = np.empty((len(ids), points.dimensions), f32)
        _scale_and_centre(points, ids, self._centre, features)
        if self._typical is not None:
            # Canberra compares ratios, and counts zero or another sign as far from any value.
            return np.sign(features) + np.arcsinh(features * (20 / self._typical)) / 4
        return features


@kernel(_nrt=False)
def _scale_and_centre(points: Points, ids: np.ndarray, centre: np.ndarray, out: np.ndarray) -> None:
    for r in range(len(ids)):
        row, scale, target = points.data[points.rows[ids[r]]], points.scale[ids[r]], out[r]
        if points.metric == JENSEN_SHANNON:
            for t in range(len(row)):
                target[t] = np.sqrt(row[t] * scale) - centre[t]
        else:
            for t in range(len(row)):
                value = f32(row[t] * scale - centre[t])
                value = value if value < f32(1e15) else f32(1e15)  # squares must stay finite
                target[t] = value if value > f32(-1e15) else f32(-1e15)
