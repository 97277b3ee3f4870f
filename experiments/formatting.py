"""How measures, parameters and numbers read in every output."""

from collections.abc import Mapping
from typing import Any

# The built-in measures. Any other name is that of a file in conf/measure/.
MEASURE_TITLES: dict[str, str] = {
    "ami": "AMI (%)",
    "nmi": "NMI (%)",
    "ari": "ARI (%)",
    "cc": "CC (%)",
    "acc": "ACC (%)",
    "v_measure": "V-measure (%)",
    "purity": "Purity (%)",
    "labelled_ami": "AMI without noise (%)",
    "labelled": "Rows labelled (%)",
    "agreement": "Agreement (%)",
    "clusters": "Clusters",
    "seconds": "Total time",
    "neighbor_seconds": "Neighbour search",
    "propagation_seconds": "Propagation",
}
SCORES = ("ami", "nmi", "ari", "cc", "acc", "v_measure", "purity")  # on all rows, so methods compete
TIMES = ("seconds", "neighbor_seconds", "propagation_seconds")
LARGE_DIFFERENCE = 3  # points of a score, from the paper's

OK = "ok"
NOT_RUN = "not run"
NOT_APPLICABLE = "does not apply"


def number(measure: str, value: float, sd: float | None = None) -> str:
    """A value, with its spread if it has one; times in the unit that suits them."""
    scale, unit, decimals = 1, "", 1
    if measure in TIMES:
        scale, unit = (1, " s") if value < 100 else (60, " min") if value < 6000 else (3600, " h")
        decimals = 3 if value < 0.1 else 2 if value < 10 else 1
    elif measure == "clusters" and not sd and value == round(value):
        return f"{value:.0f}"
    elif measure not in MEASURE_TITLES:
        decimals = 3
    spread = "" if sd is None else f" ± {sd / scale:.{decimals}f}"
    return f"{value / scale:z.{decimals}f}{spread}{unit}"


def parameter(name: str) -> str:
    return "k" if name == "n_neighbors" else name


def setting(params: Mapping[str, Any]) -> str:
    return ", ".join(f"{parameter(name)} = {_value(value)}" for name, value in params.items())


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({setting(value)})"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value)


def count(n: int, noun: str) -> str:
    return f"{n} {noun}{'' if n == 1 else 's'}"


def duration(seconds: float) -> str:
    """A rough time, such as ``40 s``, ``12 min`` or ``3.5 h``."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
