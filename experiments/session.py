"""One call of Snakemake: reading the plan, fitting it to the machine, and saying where the results are."""

import atexit
import fcntl
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import psutil
from snakemake.exceptions import WorkflowError

from experiments.config.load import ConfigError, load_config
from experiments.plan.study import Plan

USABLE_MEMORY = 0.9
ANNOUNCED = ("claims.md", "report.html", "clusters", "tables", "figures")
FAILURE = (
    "\nSome jobs failed: their errors are above, and their logs in results/logs/. Finished jobs are kept.\n"
    "To leave out a data set that cannot be had, run again with skip=NAME among the --config options."
)


def start(workflow: Any, options: Mapping[str, Any]) -> Plan:
    """The plan for the ``--config`` options. A faulty configuration ends Snakemake with its message."""
    try:
        plan = Plan(load_config(Path(workflow.basedir, "conf"), options))
    except ConfigError as error:
        sys.exit(f"Error: {error}")
    if workflow.is_main_process:
        if workflow.resource_settings.nodes is None:
            _fit_to_this_machine(workflow)
        atexit.register(_announce, workflow, plan)  # `onsuccess` stays silent when nothing had to run
    return plan


def _fit_to_this_machine(workflow: Any) -> None:
    """Grant no more cores and memory than there are, so that timed jobs do not crowd each other."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if (workflow.resource_settings.cores or 0) > cores:
        workflow.register_resource("_cores", cores)
    if workflow.global_resources.get("mem_mb").value is None:
        workflow.register_resource("mem_mb", int(USABLE_MEMORY * psutil.virtual_memory().total / 1e6))


def lock(workflow: Any) -> None:
    """Where Snakemake's lock is off, hold one that a killed run does not leave behind."""
    if workflow.execution_settings.lock or not workflow.is_main_process:
        return
    try:
        fcntl.flock(os.open(".snakemake/running", os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise WorkflowError("another Snakemake is running in this folder; wait for it to end") from None


def _announce(workflow: Any, plan: Plan) -> None:
    if workflow.executor_plugin is None or workflow.dryrun:
        return
    paths = (Path(plan.out_dir, name).absolute() for name in ANNOUNCED)
    if lines := [f"  {path.stem:9}{path}" for path in paths if path.is_file() or any(path.glob("*"))]:
        print(f"\nResults of the study {plan.config.name!r}:", *lines, sep="\n")
