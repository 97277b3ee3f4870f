"""Timed work in a child process, which is stopped when it passes a limit.

The job's output is a folder: what the work saved there, and ``outcome.json`` with the ``results`` that it
finished. ``status`` is "ok" or why the rest is missing, ``passed`` names the limit and its value, ``sizes``
are those of the other files, and ``origin`` is the commit and machine.
"""

import multiprocessing
import os
import resource
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from time import monotonic, process_time
from typing import Any

import psutil

from experiments.jobs.task import SUPERVISOR_MB, Task
from experiments.store.files import Damaged, atomic, write_record
from experiments.store.origin import origin
from experiments.store.timed import NotRun

# Work yields WARM when its warm-up is over, and then a record for each thing that it has saved.
Work = Callable[[Task, Path], Iterator[dict[str, Any]]]
WARM: dict[str, Any] = {}
POLL_SECONDS = 0.05


def supervised(work: Work) -> Callable[[Task], None]:
    """A job that runs ``work`` within the task's limits. A crash is an error, and leaves no output."""
    return partial(_supervise, work)


def _supervise(work: Work, task: Task) -> None:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    with atomic(task.output) as folder:
        folder.mkdir()
        child = context.Process(target=_work, args=(work, task, folder, sender))
        child.start()
        sender.close()
        results: list[dict[str, Any]] = []
        try:
            ending = _watch(child, receiver, task.resources, results)
        finally:
            _stop(child)
        print(ending["status"])
        sizes = {file.name: file.stat().st_size for file in folder.iterdir()}
        write_record(
            folder / "outcome.json", {**ending, "results": results, "sizes": sizes, "origin": origin()}
        )
    if ending["status"] == "ok" and results and "cost" in task.params:
        cpu_seconds = results[-1]["cpu_seconds"] / len({result["seed"] for result in results})
        cost = {"cpu_seconds": round(cpu_seconds, 2), "peak_mb": round(results[-1]["peak_mb"])}
        write_record(Path(task.params["cost"]), cost)


def _watch(
    child: BaseProcess,
    receiver: Connection,
    limits: Mapping[str, Any],
    results: list[dict[str, Any]],
) -> dict[str, Any]:
    def ended(status: str, limit: str | None) -> dict[str, Any]:
        return {"status": status, "passed": {limit: limits[limit]} if limit else {}}

    # Snakemake grants less than was asked on a machine that has less.
    memory_mb = min(limits["limit_mb"], limits["mem_mb"] - SUPERVISOR_MB)
    out_of_memory = ended(f"out of memory at {memory_mb / 1000:.3g} GB", "limit_mb")
    process, start, last_result = psutil.Process(child.pid), monotonic(), None
    while True:
        if receiver.poll(POLL_SECONDS):
            try:
                kind, content = receiver.recv()
            except EOFError:
                child.join()
                code = child.exitcode or 0
                cause = signal.Signals(-code).name if code < 0 else f"status {code}"
                hint = ", which the system sends when it runs out of memory" if cause == "SIGKILL" else ""
                raise RuntimeError(f"the job's process ended with {cause}{hint}") from None
            if kind == "error":
                raise content
            if kind != "result":
                return out_of_memory if kind == "memory" else ended(*content)
            if content != WARM:
                if content["peak_mb"] > memory_mb:
                    return out_of_memory
                results.append(content)
            last_result = monotonic()
        elif process.memory_info().rss > memory_mb * 1e6:
            return out_of_memory
        for limit, since in (("limit_seconds", last_result), ("limit_job_seconds", start)):
            if since is not None and monotonic() - since > limits[limit]:
                return ended(f"timed out at {_duration(limits[limit])}", limit)


def _stop(child: BaseProcess) -> None:
    """End the child, and any pool of processes that it started."""
    with suppress(psutil.Error):
        for helper in psutil.Process(child.pid).children(recursive=True):
            helper.terminate()
    child.kill()
    child.join()


def _duration(seconds: int) -> str:
    if seconds % 3600 == 0:
        return f"{seconds // 3600} h"
    return f"{seconds // 60} min" if seconds % 60 == 0 else f"{seconds} s"


def _work(work: Work, task: Task, folder: Path, sender: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    ending: tuple[str, Any] = ("end", ("ok", None))
    try:
        for result in work(task, folder):
            if result == WARM:
                start = process_time()
            else:
                used = {"peak_mb": _peak_mb(), "threads": task.threads, "cpu_seconds": process_time() - start}
                result = {**result, **used}
            print(result or "warmed up", flush=True)
            sender.send(("result", result))
    except NotRun as reason:
        ending = ("end", (str(reason), reason.limit))
    except MemoryError:
        traceback.print_exc()
        ending = ("memory", None)
    except Exception as error:
        traceback.print_exc()
        # Only these two say more than their text, and another kind may not survive the pipe.
        known = isinstance(error, Damaged | OSError)
        ending = ("error", error if known else RuntimeError(str(error) or repr(error)))
    sys.stdout.flush()
    sender.send(ending)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _peak_mb() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6, 1)
