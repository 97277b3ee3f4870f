"""The cores, memory and disk that this machine, or its container, lets us use."""

import shutil

from joblib import cpu_count

from cluprop.stages import runtime
from experiments.plan.forecast import Machine

USABLE_MEMORY = 0.9  # as in profiles/default/config.yaml


def this_machine(cores: int) -> Machine:
    """With at most the ``cores`` that Snakemake was given."""
    return Machine(
        min(cores, cpu_count()), USABLE_MEMORY * runtime.memory_limit(), shutil.disk_usage(".").free
    )
