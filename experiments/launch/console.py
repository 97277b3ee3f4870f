"""Calm output: Snakemake's account of each job goes only to .snakemake/log/, and the console gets ours."""

import logging
import sys
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from time import monotonic
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from experiments.formatting import count, duration
from experiments.jobs.failures import FULL_DISK, INTERRUPTED, cause_in, disk_is_full

LEAST_PAUSE_SECONDS = 10  # between two lines of progress; it grows with the time that has passed
MOST_LISTED = 40  # a dry run of more jobs sums them up
_CHATTER = ("Building DAG", "Using ", "Conda env", "Assuming", "Would remove", "host:")
_REPEATS_A_FAILURE = (
    "no backup found",
    "Restored previous version",
    "CalledProcessError in",
    "a job execution failed",
    "At least one job did not complete",
)


class Console(logging.Filter):
    """``weights`` are the seconds that each timed job should take, and ``faults`` the configuration's."""

    def __init__(self, faults: Sequence[Exception]) -> None:
        super().__init__()
        self.faults = faults
        self.weights: dict[str, float] = {}
        self.finished: list[str] = []  # files
        self.failures = 0
        self.rules: set[str] = set()  # that have jobs to run
        self.started = self.up_to_date = self.interrupted = self.on_cluster = False
        self._running: dict[int, Any] = {}
        self._listed: dict[str, set[str]] = defaultdict(set)
        self._causes: set[str] = set()
        self._done = self._total = 0
        self._weight_done = 0.0
        self._ended = threading.Event()

    def attach(self, logger: logging.Logger) -> None:
        logging.raiseExceptions = False  # or a full disk gives a traceback for each line of the log
        for handler in logger.handlers:
            if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)

    def start(self, weights: Mapping[str, float], seconds: float) -> None:
        self.started, self.weights = True, dict(weights)
        if self.rules - {"plan"}:  # there are none if Snakemake was told to be quiet
            ahead = f", in about {duration(seconds)}" if weights else ""
            say(f"{count(self._total, 'job')} to run{ahead}. Logs are in results/logs/.")
            threading.Thread(target=self._report_progress, args=(seconds,), daemon=True).start()

    def stop(self) -> None:
        self._ended.set()

    def filter(self, record: Any) -> bool:
        """Whether Snakemake prints the record."""
        event, text = getattr(record, "event", None), str(record.msg)
        verbose = logging.getLogger(record.name).isEnabledFor(logging.DEBUG)
        self.on_cluster |= hasattr(record, "nodes")
        self.up_to_date |= text.startswith("Nothing to be done")
        self.interrupted |= text.startswith("Terminating processes on user request")
        if event == LogEvent.RUN_INFO:
            if not self._total:
                self._total, self.rules = record.stats["total"], set(record.stats) - {"total"}
                return verbose
            self._sum_up_dry_run()
        elif event == LogEvent.JOB_INFO:
            return self._job_starts(record) or verbose
        elif event == LogEvent.JOB_FINISHED:
            self._job_ends(record.job_id)
        elif event == LogEvent.JOB_ERROR:
            return self._job_fails(record) or verbose
        elif getattr(record, "exception", "") == "MissingRuleException" and self.faults:
            say(f"Error: {self.faults[0]}")  # the target may be a table of that file
        if verbose:
            return True
        if self.started:
            is_shown = record.levelno >= logging.WARNING and not self.interrupted
            return is_shown and not any(words in text for words in _REPEATS_A_FAILURE)
        is_setup = event in (LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO)
        return not (is_setup or text.startswith(_CHATTER))

    def _job_starts(self, record: Any) -> bool:
        if self.started:
            self._running[record.jobid] = record
            return False
        names = record.wildcards
        if record.rule_name != "score" and (method := names.get("method") or names.get("search")):
            self._listed[f"{record.rule_name} on {names['dataset']}"].add(method)
        return self._total <= MOST_LISTED

    def _job_ends(self, job_id: int) -> None:
        self._done += 1
        if record := self._running.pop(job_id, None):
            if record.rule_name != "score":
                self._weight_done += self.weights.pop(record.wildcards.get("key"), 0)
            files = [file.partition(" (")[0] for file in record.output]
            self.finished += files
            if record.rule_name in ("table", "figure"):
                say(f"Ready: {files[record.rule_name == 'table']}")

    def _job_fails(self, record: Any) -> bool:
        job = self._running.pop(record.jobid, None)
        if job is None or self.interrupted:  # Snakemake tells of each failure twice
            return job is None and not self.started
        log = Path(record.log[0].partition(" (")[0])
        cause = cause_in(log) or (FULL_DISK if disk_is_full() else None)
        if cause == INTERRUPTED:
            self.interrupted = True
            return False
        self.failures += 1
        if cause and cause not in self._causes:
            self._causes.add(cause)
            say(f"Error: {_title(job)}: {cause}\nThe log is {log}.")
        return cause is None

    def _sum_up_dry_run(self) -> None:
        if self._total > MOST_LISTED:
            for work, methods in sorted(self._listed.items()):
                say(f"{work}: {', '.join(sorted(methods))}")
            say("--verbose lists each job, and the target `plan` tells what they cost.\n")

    def _report_progress(self, expected: float) -> None:
        start = monotonic()
        while not self._ended.wait(max(LEAST_PAUSE_SECONDS, (monotonic() - start) / 20)):
            elapsed, titles = monotonic() - start, [_title(job) for job in list(self._running.values())]
            left = sum(list(self.weights.values()))
            share = self._weight_done / ((self._weight_done + left) or 1)
            # The forecast holds at first, and the pace so far takes over as more is done.
            seconds = (1 - share) * (elapsed + (1 - share) * expected) if left else 0
            running = ", ".join(titles[:3]) + (f" and {len(titles) - 3} more" if len(titles) > 3 else "")
            ahead = f", about {duration(seconds)} left" if seconds >= 1 else ""
            say(
                f"{self._done}/{self._total} jobs done in {duration(elapsed)}{ahead}. "
                f"Running: {running or 'none'}"
            )


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _title(job: Any) -> str:
    """Such as ``cluster mnist/leiden``."""
    names = (job.wildcards.get(key) for key in ("dataset", "method", "search", "file", "name", "sample"))
    return f"{job.rule_name} {'/'.join(filter(None, names))}".strip()
