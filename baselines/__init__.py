"""The methods that CluProp is compared with. Each module holds one, as ``BASELINE``."""

from importlib import import_module

from baselines.interface import Baseline, Cost, Problem, Run

__all__ = ["Baseline", "Cost", "Problem", "Run", "load"]


def load(name: str) -> Baseline:
    """The baseline in the module ``baselines.<name>``, or that of a clusterer's dotted name."""
    if "." in name:
        from baselines.common.clusterer import from_target  # slow to import

        return from_target(name)
    try:
        return import_module(f"baselines.{name}").BASELINE
    except (ModuleNotFoundError, AttributeError) as error:
        if isinstance(error, ModuleNotFoundError) and error.name != f"baselines.{name}":
            raise
        raise ValueError(f"there is no baseline {name!r}: no module of that name defines BASELINE") from error
