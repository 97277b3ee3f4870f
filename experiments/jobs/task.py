"""What a job is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

SUPERVISOR_MB = 300  # declared to Snakemake on top of a job's memory limit
SNAKEMAKE_PID = "CLUPROP_SNAKEMAKE_PID"  # the variable that names the process which starts the jobs


@dataclass(frozen=True)
class Task:
    """``params`` and ``inputs`` say what to compute; ``threads`` and ``resources`` do not change it."""

    params: Mapping[str, Any]
    output: Path
    threads: int = 1
    resources: Mapping[str, Any] = field(default_factory=dict)
    inputs: Mapping[str, Any] = field(default_factory=dict)
    terminal: TextIO | None = None
