"""What jobs would cost on a machine: as measured here or for the reference, or else extrapolated."""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from experiments.forecast.estimates import estimate, package_of, size_of
from experiments.plan.data import Data
from experiments.plan.jobs import Job
from experiments.plan.outputs import Output
from experiments.plan.study import Plan
from experiments.store.runs import REFERENCE, RunsFolder

JOB_SECONDS = 2  # to start, warm up and score
OUTPUT_SECONDS = 2  # to collect and draw
PROCESS_BYTES = 0.3e9
SPEED_UP = 0.8  # t threads are t ** SPEED_UP times as fast as one
LABEL_BYTES = 0.6  # for each row, compressed
PREPARE_SECONDS = 5e-8  # for each byte
THEOREM_SECONDS = 1.5e-4  # for each point of each sample
COMPILE_SECONDS = {"cluprop": 40, "pynndescent": 100, "umap": 30, "evoc": 60}  # once on a machine


@dataclass(frozen=True)
class Machine:
    cores: int
    memory: float = math.inf  # bytes, as all sizes here
    free_disk: float = math.inf
    is_here: bool = True  # on another, nothing is done yet


@dataclass(frozen=True)
class Need:
    """What is left to do for some jobs."""

    download: float
    disk: float  # at its fullest
    memory: float
    seconds: float
    measured: float  # the share of the jobs' time that is not extrapolated
    done: int
    jobs: int


class Forecast:
    def __init__(self, plan: Plan, machine: Machine) -> None:
        self.plan, self.machine = plan, machine
        self.estimate = cache(estimate)
        costs: dict[str, dict[str, float]] = {}
        for folder in (REFERENCE / "runs", *sorted(Path("results").glob("*/runs/*"))):
            with suppress(OSError, ValueError, KeyError):
                costs |= RunsFolder(folder).costs()
        for job in plan.jobs.values():
            costs |= job.outcome.get("costs", {})
        self._measured: dict[Job, tuple[float, float]] = {}
        largest: dict[str, list[Job]] = defaultdict(list)
        for job in plan.jobs.values():
            if cost := costs.get(job.cost_name):
                self._measured[job] = cost["cpu_seconds"] * job.shards, cost["peak_mb"] * 1e6
                largest[job.method].append(job)
        # A formula is scaled to what its method took, which the longest of those jobs decide.
        self._factors = {
            method: (1 + sum(self._measured[job][0] for job in jobs))
            / (1 + sum(self.estimate(job).seconds for job in jobs))
            for method, jobs in largest.items()
        }

    def memory(self, job: Job) -> float:
        """Its peak; a job that would pass its limit is stopped there."""
        peak = self._measured[job][1] if job in self._measured else PROCESS_BYTES + self.estimate(job).bytes
        return min(peak, job.resources["limit_mb"] * 1e6)

    def duration(self, job: Job) -> float:
        """From its start to its end."""
        seconds = self.estimate(job).seconds * self._factors.get(job.method, 1)
        seconds = self._measured.get(job, (seconds,))[0] * len(job.params["seeds"])
        seconds /= min(job.threads, self.machine.cores) ** SPEED_UP
        step, limits = seconds / job.steps / job.shards, job.resources
        if step > 60 * (job.params.get("budget_minutes") or step):
            seconds = 0
        elif step > limits["limit_seconds"]:
            seconds = limits["limit_seconds"] * job.shards
        return JOB_SECONDS + min(seconds, limits["limit_job_seconds"] * job.shards)

    def side_by_side(self, job: Job) -> int:
        """How many such jobs the cores and the memory hold."""
        by_memory = self.machine.memory / (job.resources["mem_mb"] * 1e6)
        return max(int(min(self.machine.cores / job.threads, by_memory)), 1)

    def machine_seconds(self, job: Job) -> float:
        return self.duration(job) / self.side_by_side(job)

    def pending(self, runs: Iterable[Job]) -> list[Job]:
        """The clusterings that are not done, and the searches that those wait for."""
        jobs = (job for run in runs if not self._is_done(run) for job in (run.lists, run))
        return list(dict.fromkeys(job for job in jobs if job and not self._is_done(job)))

    def need(self, runs: Iterable[Job], outputs: Iterable[Output] = ()) -> Need:
        runs, outputs = list(dict.fromkeys(runs)), list(outputs)
        jobs, here = self.pending(runs), self.machine.is_here
        data = [data for data in dict.fromkeys(job.data for job in runs) if not (here and data.info)]
        download = sum(_download_bytes(each, here) for each in data)
        labels = sum(LABEL_BYTES * job.steps * size_of(job.data).rows for job in jobs if job.stage == "runs")
        serial = sum(PREPARE_SECONDS * size_of(each).bytes + JOB_SECONDS / 2 for each in data)
        serial += sum(OUTPUT_SECONDS + _theorem_seconds(output) for output in outputs if jobs or not runs)
        timed = sum(map(self.machine_seconds, jobs))
        longest = max(
            (self.duration(job) + (self.duration(job.lists) if job.lists in jobs else 0) for job in jobs),
            default=0,
        )
        return Need(
            download=download,
            disk=download + sum(size_of(each).bytes for each in data) + labels + self._lists_bytes(jobs),
            memory=max(map(self.memory, jobs), default=0),
            seconds=max(timed + serial / min(2, self.machine.cores), longest),
            measured=sum(self.machine_seconds(job) for job in jobs if job in self._measured) / (timed or 1),
            done=sum(map(self._is_done, runs)),
            jobs=len(runs),
        )

    def compile_seconds(self, runs: Iterable[Job]) -> float:
        """For the packages whose kernels numba has not yet cached beside them."""
        packages = {package for job in self.pending(runs) for package in (package_of(job) or "", "cluprop")}
        seconds = 0
        for package in packages & COMPILE_SECONDS.keys():
            spec = find_spec(package)
            is_compiled = spec and spec.origin and any(Path(spec.origin).parent.rglob("*.nbi"))
            seconds += 0 if is_compiled and self.machine.is_here else COMPILE_SECONDS[package]
        return seconds

    def leave_out_misfits(self) -> dict[Job, str]:
        """Each job that is too large for the memory; then data sets, the largest first, for the disk."""
        if not self.plan.config.settings.check_fit:
            return {}
        # A guess at a file's size is no ground to leave a job out.
        runs = [run for run in self.plan.clusterings() if run.data.info or run.data.described.known_rows]
        reasons, room = {}, gigabytes(self.machine.memory)
        for run in runs:
            if (memory := max(map(self.memory, self.pending([run])), default=0)) > self.machine.memory:
                reasons[run] = f"needs {gigabytes(memory)} GB of memory, and the machine has {room}"
        waiting = [run for run in runs if run not in reasons and not self._is_done(run)]
        while waiting and self.need(waiting).disk > self.machine.free_disk:
            largest = max(by_dataset(waiting).values(), key=lambda runs: self.need(runs).disk)
            disk = gigabytes(self.need(largest).disk)
            reasons |= dict.fromkeys(largest, f"needs {disk} GB of disk with its data set, which is not free")
            waiting = [run for run in waiting if run not in reasons]
        for reason in dict.fromkeys(reasons.values()):
            self.plan.leave_out({run for run in reasons if reasons[run] == reason}, f"left out: {reason}")
        return reasons

    def order_jobs(self) -> None:
        """First the readers of large lists, which hold the disk; then quick tables, or the first claims'."""
        outputs = [output for output in self.plan.outputs.values() if not output.fault]
        claims = list(self.plan.claims.values()) if self.plan.config.study.claims else []
        searches = {output.name: [job.lists for job in output.jobs if job.lists] for output in outputs}
        outputs.sort(key=lambda o: -sum(map(self.machine_seconds, {*o.jobs, *searches[o.name]})))
        ranks = {job: rank for rank, o in enumerate(outputs) for job in (*o.jobs, *searches[o.name])}
        for rank, claim in enumerate(claims[::-1]):
            jobs = [job for sweep in self.plan.sweeps_behind(claim) for job in sweep.jobs]
            ranks |= {timed: rank for job in jobs for timed in (job, job.lists) if timed}
        ranks |= {job: len(outputs) + len(claims) for job in ranks if job.lists and job.data.is_large}
        # No two are level, so that one search's shards are merged before the next one's begin.
        order = sorted(ranks, key=lambda job: (ranks[job], job.priority), reverse=True)
        for place, job in enumerate(order):
            job.priority = 2 * (len(order) - place)

    def _is_done(self, job: Job) -> bool:
        return self.machine.is_here and job.done

    def _lists_bytes(self, jobs: list[Job]) -> float:
        """Lists go once they are read, so the disk holds those of the running searches, and one more."""
        sizes = {
            job: size_of(job.data).rows * job.params["k"] * 8 * len(job.params["seeds"])
            for job in jobs
            if job.stage != "runs"
        }
        largest = sorted(sizes, key=sizes.__getitem__, reverse=True)
        return sum(sizes[job] for job in largest[: self.side_by_side(largest[0]) + 1]) if sizes else 0


def by_dataset(runs: Iterable[Job]) -> dict[str, list[Job]]:
    groups = defaultdict(list)
    for job in runs:
        groups[job.data.name].append(job)
    return groups


def gigabytes(size: float) -> str:
    return rounded(size / 1e9)


def rounded(value: float) -> str:
    return f"{value:,.{0 if value >= 10 or not value else 1 if value >= 1 else 2 if value >= 0.1 else 3}f}"


def _download_bytes(data: Data, here: bool) -> float:
    files = data.preparation.downloads
    missing = sum(not (here and Path(file).exists()) for file in files) / max(len(files), 1)
    return missing * 1e6 * (data.described.download_mb or 0)


def _theorem_seconds(output: Output) -> float:
    checks = output.theorem_checks.items() if output.measured else ()
    return sum(
        THEOREM_SECONDS * c["setting"]["n"] * len(c["seeds"]) for file, c in checks if not Path(file).exists()
    )
