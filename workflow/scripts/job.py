"""Every rule's script: it calls the function in experiments/jobs/ that the plan names."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from experiments.jobs.task import main

main(snakemake)  # noqa: F821
