"""All that is known of each metric."""

from typing import NamedTuple


class Metric(NamedTuple):
    squared: bool = False  # its distances grow as the square of a length


_SQUARED = Metric(squared=True)
METRICS = {"cosine": _SQUARED, "jensen_shannon": _SQUARED, "sqeuclidean": _SQUARED, "correlation": _SQUARED}


def metric_facts(name: str) -> Metric:
    return METRICS.get(name, Metric())
