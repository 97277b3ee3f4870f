"""What the Snakefile holds: the plan, the checks before the first job, and the closing words."""

import atexit
import csv
import logging
import sys
import threading
from collections import Counter
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from experiments.config.compose import ConfigError
from experiments.config.load import load_config
from experiments.launch.console import Console, say
from experiments.launch.costs import misfits
from experiments.launch.machine import this_machine
from experiments.plan.forecast import Forecast
from experiments.plan.jobs import Job
from experiments.plan.study import Plan
from experiments.store.files import NewerFormat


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
    def __init__(self, conf: Path, options: Mapping[str, Any], logger: logging.Logger) -> None:
        self.plan = Plan(load_config(conf, options))
        Forecast(self.plan, this_machine(self.plan.config.settings.threads)).order_jobs()
        self.requested: dict[Job, None] = {}
        self.succeeded = False
        self.console = Console(self.plan.faults)
        self.console.attach(logger)
        self._lock = FileLock(".snakemake/running")
        threading.Thread(target=_cancel_timers_at_exit, daemon=True).start()
        atexit.register(self._close)  # `onsuccess` stays silent when nothing had to run

    def request(self, job: Job) -> Job:
        """Note that Snakemake has put the job into its graph."""
        self.requested[job] = None
        return job

    def start(self, cores: int) -> None:
        """Before the first job. Snakemake's own lock would outlive a killed run, so this one stands in."""
        try:
            if self.console.rules != {"plan"}:
                self._lock.acquire(blocking=False)
        except Timeout:
            sys.exit("Error: another Snakemake is running in this folder; wait for it to end")
        forecast, runs = Forecast(self.plan, this_machine(cores)), list(self.requested)
        is_checked = self.plan.config.settings.check_fit and not self.console.on_cluster
        if is_checked and (lines := misfits(forecast, runs)):
            sys.exit("\n".join(["Error: this run was not started.", *lines]))
        weights = {job.key: forecast.machine_seconds(job) for job in forecast.pending(runs)}
        self.console.start(weights, forecast.need(runs).seconds + forecast.compile_seconds(runs))

    def _close(self) -> None:
        console, folder = self.console, Path(self.plan.folder).absolute()
        console.stop()
        if console.interrupted:
            say("Stopped on request. Finished jobs are kept: run the same command to go on.")
        elif console.failures:
            say(f"Failed jobs: {console.failures}. All that did not need them is finished and kept.")
        elif shown := [file for file in console.finished if Path(file).suffix == ".txt"]:
            print(*(Path(file).read_text("utf-8") for file in shown), sep="\n", end="")
        elif (self.succeeded or console.up_to_date) and console.rules != {"plan"}:
            paths = (folder / name for name in ("tables", "figures", "clusters", "report.html"))
            if lines := [f"  {path.stem:9}{path}" for path in paths if path.is_file() or any(path.glob("*"))]:
                print(f"\nResults of the study {self.plan.config.name!r}:", *lines, *_tally(folder), sep="\n")


def _cancel_timers_at_exit() -> None:
    """Python would wait for Snakemake's, which run for the span of ``max-jobs-per-timespan``."""
    threading.main_thread().join()
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def _tally(folder: Path) -> list[str]:
    if not (folder / "claims.csv").exists():
        return []
    with (folder / "claims.csv").open(newline="", encoding="utf-8") as file:
        counts = Counter(row["verdict"] for row in csv.DictReader(file))
    return (
        [f"Claims: {'; '.join(f'{verdict}: {n}' for verdict, n in counts.most_common())}."] if counts else []
    )
