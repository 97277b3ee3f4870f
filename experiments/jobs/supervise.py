"""Timed work in a child process. A setting that passes a limit or is refused ends only that child."""

import math
import multiprocessing
import os
import re
import resource
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from time import monotonic, process_time
from typing import Any

import psutil

from experiments.jobs.task import SUPERVISOR_MB, Task
from experiments.store.files import Damaged, atomic, write_record
from experiments.store.origin import origin
from experiments.store.timed import NotRun, Stopped, read_outcome

# A batch holds the places of settings that run together. For each, work yields WARM when its warm-up is
# over, and then a record for each thing that it has saved.
Batches = Iterable[list[int]]
Work = Callable[[Task, Path, Batches], Iterator[dict[str, Any]]]
WARM: dict[str, Any] = {}
POLL_SECONDS = 0.05
LONGEST_REASON = 200


def supervised(work: Work) -> Callable[[Task], None]:
    """A job that runs ``work`` within the task's limits. A crash is an error, and leaves no output."""
    return lambda task: _Supervisor(work, task).run()


@contextmanager
def warming_up() -> Iterator[None]:
    """A setting for the whole data may not suit the sample that its code is compiled and imported on."""
    try:
        yield
    except Exception as error:
        print(f"the warm-up failed, so the first time may include compiling: {error!r}")


def stop(process: BaseProcess) -> None:
    """End a process, and all that it started."""
    with suppress(psutil.Error):
        for helper in psutil.Process(process.pid).children(recursive=True):
            with suppress(psutil.Error):
                helper.terminate()
    process.kill()
    process.join()


class _Supervisor:
    def __init__(self, work: Work, task: Task) -> None:
        self.work, self.task, self.limits, self.start = work, task, task.resources, monotonic()
        self.settings = list(range(len(task.params.get("settings", [None]))))
        self.waiting = [self.settings] if task.params.get("shares_work") else [[s] for s in self.settings]
        self.results: dict[tuple[int, int], dict[str, Any]] = {}
        self.lost: dict[int, str] = {}
        self.passed: dict[str, int] = {}

    def run(self) -> None:
        with atomic(self.task.output) as folder:
            folder.mkdir()
            while self.waiting:
                try:
                    self._attempt(folder)
                except Stopped as stopped:
                    print(f"settings {self.waiting[0]}: {stopped.status}", flush=True)
                    self._give_up(self._unfinished(self.waiting.pop(0)), stopped)
            if silent := set(self._unfinished(self.settings)).difference(self.lost):
                raise RuntimeError(f"it gave no labels for {self.task.params['settings'][min(silent)]}")
            if not self.results and all(status.startswith("refused") for status in self.lost.values()):
                raise RuntimeError(f"every setting was {self.lost[0]}")
            write_record(folder / "outcome.json", self._outcome(folder))

    def _unfinished(self, batch: list[int]) -> list[int]:
        return [s for s in batch if any((s, seed) not in self.results for seed in self.task.params["seeds"])]

    def _give_up(self, batch: list[int], stopped: Stopped) -> None:
        if len(batch) > 1 and not isinstance(stopped, NotRun):  # any of them may be the cause
            self.waiting[:0] = [[setting] for setting in batch]
        else:
            self.lost |= dict.fromkeys(batch, stopped.status)
            self.passed |= {stopped.limit: self.limits[stopped.limit]} if stopped.limit else {}

    def _attempt(self, folder: Path) -> None:
        if monotonic() - self.start > (limit := self.limits["limit_job_seconds"]):
            raise NotRun(f"not tried: the job passed its limit of {_duration(limit)}", "limit_job_seconds")
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=_work, args=(self.work, self.task, folder, self.waiting, sender))
        child.start()
        sender.close()
        try:
            self._watch(child, receiver)
        finally:
            stop(child)

    def _watch(self, child: BaseProcess, receiver: Connection) -> None:
        """Until all batches are done. A warm-up has the limit of one setting."""
        # The machine may have less memory than the limit.
        memory_mb = min(self.limits["limit_mb"], self.limits.get("granted_mb", math.inf) - SUPERVISOR_MB)
        out_of_memory = Stopped(f"out of memory at {memory_mb / 1000:.4g} GB", "limit_mb")
        process, last, stage = psutil.Process(child.pid), monotonic(), " in the warm-up"
        while self.waiting:
            if receiver.poll(POLL_SECONDS):
                message, last = _receive(child, receiver), monotonic()
                stage = "" if isinstance(message, dict) else " in the warm-up"
                if isinstance(message, BaseException):
                    raise out_of_memory if isinstance(message, MemoryError) else message
                if isinstance(message, int):
                    del self.waiting[:message]
                elif message != WARM:
                    if message["peak_mb"] > memory_mb:
                        raise out_of_memory
                    self.results[message.get("setting", 0), message["seed"]] = message
            elif process.memory_info().rss > memory_mb * 1e6:
                raise out_of_memory
            for limit, since in (("limit_seconds", last), ("limit_job_seconds", self.start)):
                if self.waiting and monotonic() - since > self.limits[limit]:
                    raise Stopped(f"timed out at {_duration(self.limits[limit])}{stage}", limit)

    def _outcome(self, folder: Path) -> dict[str, Any]:
        params, inputs, results = self.task.params, self.task.inputs, list(self.results.values())
        searches = [*inputs.get("lists", ()), *inputs.get("shards", ())]
        costs = read_outcome(searches[0])["costs"] if searches else {}
        if "cost_name" in params and not self.lost:
            costs[params["cost_name"]] = {
                "cpu_seconds": round(sum(r["cpu_seconds"] for r in results) / len(params["seeds"]), 2),
                "peak_mb": round(max(result["peak_mb"] for result in results)),
            }
        return {
            **params.get("clustered", {}),
            "seeds": params["seeds"],
            "status": next(iter(self.lost.values()), "ok"),
            "results": results,
            "lost": self.lost,
            "passed": self.passed,
            "costs": costs,
            "sizes": {file.name: file.stat().st_size for file in folder.iterdir()},
            "origin": origin(*params.get("packages", ())),
        }


def _receive(child: BaseProcess, receiver: Connection) -> Any:
    try:
        return receiver.recv()
    except EOFError:
        child.join()
        code = child.exitcode or 0
        cause = signal.Signals(-code).name if code < 0 else f"status {code}"
        hint = ", which the system sends when it runs out of memory" if cause == "SIGKILL" else ""
        raise RuntimeError(f"the job's process ended with {cause}{hint}") from None


def _duration(seconds: int) -> str:
    if seconds % 3600 == 0:
        return f"{seconds // 3600} h"
    return f"{seconds // 60} min" if seconds % 60 == 0 else f"{seconds} s"


def _work(work: Work, task: Task, folder: Path, waiting: list[list[int]], sender: Connection) -> None:
    """Sends each record, the number of batches that have just been finished, and what ends it early."""

    def batches() -> Batches:
        for batch in waiting:
            yield batch
            sender.send(1)

    threading.Thread(target=_end_with_parent, daemon=True).start()
    start = 0.0
    try:
        for result in work(task, folder, batches()):
            used = {"peak_mb": _peak_mb(), "threads": task.threads, "cpu_seconds": process_time() - start}
            print(result or "warmed up", flush=True)
            sender.send(result and result | used)
            start = process_time()
    except Exception as error:
        traceback.print_exc()
        sys.stdout.flush()
        sender.send(_portable(error))
    else:
        sender.send(len(waiting))


def _portable(error: Exception) -> Exception:
    """Another kind of error may not survive the pipe. A refusal's words must fit a cell of a row."""
    if isinstance(error, Stopped | Damaged | OSError):
        return error
    if isinstance(error, ValueError):
        return Stopped(
            "refused: " + re.sub(r"[\s#]+", " ", str(error) or repr(error))[:LONGEST_REASON].strip()
        )
    return MemoryError() if isinstance(error, MemoryError) else RuntimeError(str(error) or repr(error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _peak_mb() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6, 1)
