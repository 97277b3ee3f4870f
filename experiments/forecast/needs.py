"""What jobs would cost on a machine: as measured here or for the reference, or else extrapolated."""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path

from experiments.forecast.estimates import estimate, package_of, size_of
from experiments.forecast.schedule import Booking, order, simulate
from experiments.formatting import duration
from experiments.jobs.task import SUPERVISOR_MB
from experiments.plan.data import Data
from experiments.plan.jobs import Job
from experiments.plan.outputs import Output
from experiments.plan.study import Plan
from experiments.store.runs import REFERENCE, RunsFolder

JOB_SECONDS = 3  # to start, warm up and score
OUTPUT_SECONDS = 2  # to collect and draw
PROCESS_BYTES = 0.3e9
# On large data, a job reserves so many times its forecast peak. Lists and graphs have a known size.
MEMORY_MARGIN, BASELINE_MARGIN = 1.05, 2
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
    """It only reads the plan."""

    def __init__(self, plan: Plan, machine: Machine) -> None:
        self.plan, self.machine = plan, machine
        self.estimate, self.booking = cache(estimate), cache(self._booking)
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
        return min(self._peak(job), job.resources["limit_mb"] * 1e6)

    def resources(self, job: Job) -> dict[str, int]:
        """Its limits; the memory that it reserves; and what the machine lets it grow to, if it needs more."""
        granted = min(job.resources["limit_mb"] + SUPERVISOR_MB, self.machine.memory / 1e6)
        return job.resources | {"mem_mb": int(self.booking(job).memory / 1e6), "granted_mb": int(granted)}

    def machine_seconds(self, job: Job) -> float:
        """Its time, times the share of the machine that it holds."""
        seconds, threads, memory = self.booking(job)
        return seconds * max(threads / self.machine.cores, memory / self.machine.memory)

    @cached_property
    def priorities(self) -> dict[Job, int]:
        """No two are level, so that one search's shards are merged before the next one's begin."""
        jobs = order(self.plan, self.machine_seconds)
        return {job: 2 * (len(jobs) - place) for place, job in enumerate(jobs)}

    def passed_limit(self, run: Job) -> str | None:
        """The limit that a run or its search has passed, or is forecast to pass, in words."""
        if self._is_done(run):
            return run.outcome["status"] if run.outcome["passed"] else None
        for job in self.pending([run]) if run.data.has_known_size and not self._declines(run) else ():
            limits, about = job.resources, "its search needs" if job is not run else "it needs"
            if (peak := self._peak(job)) > 1e6 * limits["limit_mb"]:
                return f"{about} {gigabytes(peak)} GB, and the limit is {gigabytes(self.memory(job))}"
            for seconds, limit, what in (
                (self._longest_step(job), limits["limit_seconds"], "one setting"),
                (self._seconds(job) / job.shards, limits["limit_job_seconds"], "its grid"),
            ):
                if seconds > limit:
                    return f"{about} {duration(seconds)} for {what}, and the limit is {duration(limit)}"
        return None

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
        # A large data set is prepared only when the machine has nothing else to do.
        stages: list[dict[Job, Booking]] = [{}, {}]
        for job in sorted(jobs, key=lambda job: -self.priorities.get(job, 0)):
            stages[job.data.is_large and job.data in data][job] = self.booking(job)
        seconds, lists = zip(
            *(simulate(s, self.machine.cores, self.machine.memory) for s in stages), strict=True
        )
        measured = sum(self.machine_seconds(job) for job in jobs if job in self._measured)
        return Need(
            download=download,
            disk=download + sum(size_of(each).bytes for each in data) + labels + max(lists),
            memory=max(map(self.memory, jobs), default=0),
            seconds=sum(seconds) + serial / min(2, self.machine.cores),
            measured=measured / (sum(map(self.machine_seconds, jobs)) or 1),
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

    def misfits(self) -> dict[Job, str]:
        """Why runs do not fit: each for the memory; then whole data sets, the largest first, for the disk."""
        if not self.plan.config.settings.check_fit:
            return {}
        # A guess at a file's size is no ground to leave a job out.
        runs = [run for run in self.plan.clusterings() if run.data.has_known_size]
        reasons, room = {}, gigabytes(self.machine.memory)
        for run in runs:
            if (memory := max(map(self.memory, self.pending([run])), default=0)) > self.machine.memory:
                reasons[run] = f"needs {gigabytes(memory)} GB of memory, and the machine has {room}"
        waiting = [run for run in runs if run not in reasons and not self._is_done(run)]
        while (
            waiting and self.machine.free_disk < math.inf and self.need(waiting).disk > self.machine.free_disk
        ):
            largest = max(by_dataset(waiting).values(), key=lambda runs: self.need(runs).disk)
            disk = gigabytes(self.need(largest).disk)
            reasons |= dict.fromkeys(largest, f"needs {disk} GB of disk with its data set, which is not free")
            waiting = [run for run in waiting if run not in reasons]
        return reasons

    def without(self, misfits: dict[Job, str]) -> "Forecast":
        """The forecast of another plan, in which the cells of these runs say why they are left out."""
        statuses = {run.key: f"left out: {reason}" for run, reason in misfits.items()}
        return Forecast(Plan(self.plan.config, self.plan.cores, statuses), self.machine) if misfits else self

    def _is_done(self, job: Job) -> bool:
        return self.machine.is_here and job.done

    def _peak(self, job: Job) -> float:
        return self._measured[job][1] if job in self._measured else PROCESS_BYTES + self.estimate(job).bytes

    def _seconds(self, job: Job) -> float:
        """For all its settings and seeds, if no limit stopped it."""
        one_seed = self.estimate(job).seconds * self._factors.get(job.method, 1)
        one_seed = self._measured[job][0] if job in self._measured else one_seed
        return one_seed * len(job.params["seeds"]) / min(job.threads, self.machine.cores) ** SPEED_UP

    def _longest_step(self, job: Job) -> float:
        """The seconds of its costliest setting, for one seed and shard."""
        longest = max(estimate(job, setting).seconds for setting in job.params.get("settings", [None]))
        share = longest / (self.estimate(job).seconds or 1)
        return share * self._seconds(job) / len(job.params["seeds"]) / job.shards

    def _declines(self, job: Job) -> bool:
        """Whether it would be left out of a comparison for its cost."""
        budget = job.params.get("budget_minutes")
        return budget is not None and self._longest_step(job) > 60 * budget

    def _booking(self, job: Job) -> Booking:
        """It reserves its limit of memory; or on large data, its forecast peak and a margin.

        It keeps to the limit on a cluster, which enforces a request, and for a ``_target_`` of unknown cost.
        """
        limits, memory, baseline = (
            job.resources,
            job.resources["limit_mb"] * 1e6,
            job.params.get("baseline", ""),
        )
        if job.data.is_large and self.machine.memory < math.inf and "." not in baseline:
            memory = min(memory, self._peak(job) * (BASELINE_MARGIN if baseline else MEMORY_MARGIN))
        most = job.shards * min(job.steps * limits["limit_seconds"], limits["limit_job_seconds"])
        return Booking(
            JOB_SECONDS + (0 if self._declines(job) else min(self._seconds(job), most)),
            min(job.threads, self.machine.cores),
            min(memory + SUPERVISOR_MB * 1e6, self.machine.memory),
        )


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
