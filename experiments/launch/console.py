"""Calm output from Snakemake's logger events. Its own account of each job goes only to .snakemake/log/."""

import logging
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from time import time
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from experiments.formatting import duration
from experiments.jobs.failures import FULL_DISK, cause_in, disk_is_full

LEAST_PAUSE_SECONDS = 10  # between two lines of progress; it grows with the time that has passed
MOST_LISTED = 40  # a dry run of more jobs sums them up


class Console(logging.Handler):
    """``faults`` are the configuration's. ``is_running`` tells a run from a dry run or a question."""

    def __init__(
        self, logger: logging.Logger, faults: Sequence[Exception], is_running: Callable[[], bool]
    ) -> None:
        super().__init__()
        self.faults, self.is_running, self.verbose = faults, is_running, logger.isEnabledFor(logging.DEBUG)
        self.finished: list[str] = []  # files
        self.failures = self.total = 0
        self.interrupted = False
        self._weights: dict[str, float] = {}
        self._running: dict[int, Any] = {}
        self._listed: dict[str, set[str]] = defaultdict(set)
        self._causes: set[tuple[str, str | None]] = set()
        self._explained: set[int] = set()
        self._done, self._weight_done, self._ended = 0, 0.0, threading.Event()
        logging.raiseExceptions = False  # or a full disk gives a traceback for each line of the log
        for handler in logger.handlers:
            if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler):
                handler.addFilter(self._is_shown)
        logger.handlers.insert(0, self)

    def start(self, weights: Mapping[str, float], seconds: float) -> None:
        """``weights`` are the seconds that each timed job should take of the whole machine."""
        self._weights = dict(weights)
        threading.Thread(target=self._report_progress, args=(seconds,), daemon=True).start()

    def stop(self) -> None:
        self._ended.set()

    def emit(self, record: Any) -> None:
        match getattr(record, "event", None):
            case LogEvent.RUN_INFO:
                if self._listed and self.total > MOST_LISTED:
                    lines = (
                        f"{work}: {', '.join(sorted(names))}" for work, names in sorted(self._listed.items())
                    )
                    say(
                        "\n".join(
                            [
                                *lines,
                                "--verbose lists each job, and the target `plan` tells what they cost.\n",
                            ]
                        )
                    )
                self.total = record.stats["total"]
            case LogEvent.JOB_INFO:
                self._running[record.jobid], names = record, record.wildcards
                if record.rule_name != "score" and (method := names.get("method") or names.get("search")):
                    self._listed[f"{record.rule_name} on {names['dataset']}"].add(method)
            case LogEvent.JOB_FINISHED if record.job_id in self._running:
                self._job_ends(self._running.pop(record.job_id))
            case LogEvent.JOB_ERROR if record.jobid in self._running and not self.interrupted:
                self._job_fails(self._running.pop(record.jobid))
            case LogEvent.ERROR if record.exception == "MissingRuleException" and self.faults:
                say(f"Error: {self.faults[0]}")  # the target may be a table of that file

    def _is_shown(self, record: Any) -> bool:
        """Whether Snakemake prints the record itself."""
        event = getattr(record, "event", None)
        if self.verbose or not self.is_running():
            is_listing = event == LogEvent.JOB_INFO and self.total > MOST_LISTED
            return self.verbose or not (is_listing or event == LogEvent.WORKFLOW_STARTED)
        if event == LogEvent.JOB_ERROR:
            return not (record.jobid in self._explained or self.interrupted)
        # A script's failure is first told as a RuleException, and what follows it only repeats it.
        is_repeat = getattr(record, "exception", "") == "RuleException" and self._running
        is_repeat = is_repeat or (self._explained and (event is None or not self._running))
        return record.levelno >= logging.WARNING and not (is_repeat or self.interrupted)

    def _job_ends(self, job: Any) -> None:
        self._done += 1
        if job.rule_name != "score":
            self._weight_done += self._weights.pop(job.wildcards.get("key"), 0)
        files = [file.partition(" (")[0] for file in job.output]
        self.finished += files
        if job.rule_name in ("table", "figure"):
            say(f"Ready: {files[job.rule_name == 'table']}")

    def _job_fails(self, job: Any) -> None:
        self.failures += 1
        log = Path(job.log[0].partition(" (")[0])
        if cause := cause_in(log) or (FULL_DISK if disk_is_full() else None):
            self._explained.add(job.jobid)
            if (told := (cause, job.wildcards.get("method"))) not in self._causes:
                self._causes.add(told)
                say(f"Error: {_title(job)}: {cause}\nThe log is {log}.")

    def _report_progress(self, expected: float) -> None:
        start = time()
        while not self._ended.wait(max(LEAST_PAUSE_SECONDS, (time() - start) / 20)):
            say(self.progress(start, time(), expected))

    def progress(self, start: float, now: float, expected: float) -> str:
        jobs, weights = list(self._running.values()), dict(self._weights)
        left = sum(weights.values()) - sum(
            min(weights.get(job.wildcards.get("key"), 0), (now - job.created) / len(jobs))
            for job in jobs
            if job.rule_name != "score"
        )
        share = left / ((self._weight_done + sum(weights.values())) or 1)
        # The forecast holds at first, and the pace so far takes over as more is done.
        seconds = share * (now - start + share * expected)
        running = ", ".join(map(_title, jobs[:3])) + (f" and {len(jobs) - 3} more" if len(jobs) > 3 else "")
        ahead = f", about {duration(seconds)} left" if seconds >= 1 else ""
        done = f"{self._done}/{self.total} jobs done in {duration(now - start)}"
        return f"{done}{ahead}. Running: {running or 'none'}"


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _title(job: Any) -> str:
    """Such as ``cluster mnist/leiden``."""
    names = (job.wildcards.get(key) for key in ("dataset", "method", "search", "file", "name", "sample"))
    return f"{job.rule_name} {'/'.join(filter(None, names))}".strip()
