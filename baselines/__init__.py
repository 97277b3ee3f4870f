"""The methods that CluProp is compared with. Each module holds one, as ``BASELINE``."""

from baselines.interface import Baseline, Cost, Problem, Run, load

__all__ = ["Baseline", "Cost", "Problem", "Run", "load"]
