"""What the Snakefile holds: the plan for this machine, and the opening and closing words."""

import atexit
import logging
import math
import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from joblib import cpu_count

from cluprop.stages import runtime
from experiments.config.compose import ConfigError
from experiments.config.load import load_config
from experiments.forecast.needs import Forecast, Machine
from experiments.forecast.words import describe_left_out, describe_past_limits, describe_plan
from experiments.formatting import count, duration
from experiments.jobs.task import SNAKEMAKE_PID
from experiments.launch.console import Console, say
from experiments.plan.study import Plan
from experiments.store.files import NewerFormat

CORES = "CLUPROP_CORES"  # a cluster's job plans again, and must come to the same names
USABLE_MEMORY = 0.9  # the rest is left to the system


def checked(function: Callable[..., Any]) -> Callable[..., Any]:
    """A faulty configuration ends Snakemake with its message, and no traceback."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (ConfigError, NewerFormat) as error:
            sys.exit(f"Error: {error}")

    return call


class Session:
    @checked
    def __init__(self, workflow: Any, options: Mapping[str, Any], logger: logging.Logger) -> None:
        self.workflow, self.machine, self.succeeded = workflow, _granted(workflow), False
        os.environ[CORES], os.environ[SNAKEMAKE_PID] = str(self.machine.cores), str(os.getpid())
        config = load_config(Path(workflow.basedir, "conf"), options)
        self._whole = Forecast(Plan(config, self.machine.cores), self.machine)
        self._left_out = self._whole.misfits()
        self.forecast = self._whole.without(self._left_out)
        self.plan = self.forecast.plan
        if workflow.is_main_process:
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # or a closed pipe leaves its logger waiting
            self.console = Console(logger, self.plan.faults, self._is_running)
            self._lock = FileLock(".snakemake/running", timeout=0)
            threading.Thread(target=_cancel_timers_at_exit, daemon=True).start()
            atexit.register(self._close)  # `onsuccess` stays silent when nothing had to run

    def describe(self) -> str:
        config, other = self.plan.config, self.plan.config.machine
        if not other.model_fields_set:
            return describe_plan(self._whole.plan, self.machine)
        cores, memory = other.machine_cores or self.machine.cores, other.machine_memory_gb or math.inf
        return describe_plan(Plan(config, cores), Machine(cores, USABLE_MEMORY * 1e9 * memory, is_here=False))

    def start(self) -> None:
        """Before the first job. Snakemake's own lock would outlive a killed run, so this one stands in."""
        jobs, forecast = list(self.workflow.dag.needrun_jobs()), self.forecast
        if {job.rule.name for job in jobs} == {"plan"}:
            return
        try:
            self._lock.acquire()
        except Timeout:
            sys.exit("Error: another Snakemake is running in this folder; wait for it to end")
        if self.plan.config.machine.model_fields_set:
            say(
                "machine_cores and machine_memory_gb are for the target `plan`: this run is for this machine."
            )
        if callable(signal.getsignal(signal.SIGINT)):
            signal.signal(signal.SIGINT, self._interrupt)
        whole = self._whole.plan
        outputs = (whole.outputs.get(job.wildcards.get("name")) for job in self.workflow.dag.jobs)
        asked = (run for output in outputs if output for run in output.jobs if run in self._left_out)
        runs = [self.plan.jobs[job.wildcards.key] for job in jobs if job.rule.name == "cluster"]
        too_costly = {run: words for run in runs if (words := forecast.passed_limit(run))}
        for line in describe_left_out({run: self._left_out[run] for run in asked}):
            say(line)
        for line in describe_past_limits(self.plan, too_costly):
            say(line)
        weights = {job.key: forecast.machine_seconds(job) for job in forecast.pending(runs)}
        seconds = forecast.need(runs).seconds + forecast.compile_seconds(runs)
        ahead = f", in about {duration(seconds)}" if weights else ""
        say(f"{count(len(jobs), 'job')} to run{ahead}. Logs are in results/logs/.")
        self.console.start(weights, seconds)

    def _is_running(self) -> bool:
        return self.workflow.executor_plugin is not None and not self.workflow.dryrun

    def _interrupt(self, *_: object) -> None:
        self.console.interrupted = True
        raise KeyboardInterrupt

    def _close(self) -> None:
        console, folder = self.console, Path(self.plan.folder).absolute()
        console.stop()
        self._lock.release()
        is_up_to_date = bool(self._is_running() and self.workflow.scheduler and not console.total)
        if console.interrupted:
            say("Stopped on request. Finished jobs are kept: run the same command to go on.")
        elif console.failures:
            say(f"Failed jobs: {console.failures}. All that did not need them is finished and kept.")
        elif is_up_to_date or (self.succeeded and console.finished):
            print("Nothing to be done: all that was asked for is up to date.\n" * is_up_to_date, end="")
            jobs = [job for job in self.workflow.dag.jobs if job.rule.name in ("cell", "report_page")]
            paths = (folder / name for name in ("tables", "figures", "clusters", "report.html"))
            lines = [f"  {path.stem:9}{path}" for path in paths if path.is_file() or any(path.glob("*"))]
            if lines and not any(job.rule.name == "cell" for job in jobs):
                print(f"\nResults of the study {self.plan.config.name!r}:", *lines, sep="\n")
            print(*(Path(job.output.words).read_text("utf-8") for job in jobs), sep="\n", end="")


def _granted(workflow: Any) -> Machine:
    """What Snakemake may give a job. A cluster is taken to have its profile's cores, the memory and the disk.

    Here it is no more than the machine or its container has, whatever --cores says, so that timed jobs do
    not crowd. A profile cannot say that, since Snakemake would lay it over a cluster's profile too.
    """
    settings = workflow.resource_settings
    if not workflow.is_main_process:
        return Machine(int(os.environ[CORES]))
    cores = min(settings.cores or sys.maxsize, settings.max_threads or sys.maxsize)
    if settings.nodes:
        return Machine(cores)
    here = {
        "cpus": cpu_count(),
        "mem_mb": int(min(USABLE_MEMORY * runtime.memory_limit() / 1e6, sys.maxsize)),
    }
    granted = {name: workflow.global_resources.get(name).value or most for name, most in here.items()}
    for name, most in granted.items():
        workflow.register_resource(name, most)
    return Machine(min(cores, granted["cpus"]), 1e6 * granted["mem_mb"], shutil.disk_usage(".").free)


def _cancel_timers_at_exit() -> None:
    """Python would wait for Snakemake's, which run for the span of ``max-jobs-per-timespan``."""
    threading.main_thread().join()
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
