"""The order in which jobs should start, and what Snakemake's greedy scheduler makes of that order."""

import heapq
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from experiments.forecast.estimates import lists_bytes
from experiments.plan.jobs import Job
from experiments.plan.study import Plan

# The most that the large searches of one batch put on the disk. With more, more of their readers can run
# side by side.
BATCH_BYTES = 24e9


class Booking(NamedTuple):
    """What a job holds of the machine, and for how long."""

    seconds: float
    threads: int
    memory: float


def order(plan: Plan, cost: Callable[[Job], float]) -> list[Job]:
    """Quick tables first, or those of the study's first claims; and the large data sets last, in batches."""

    def with_searches(runs: Sequence[Job]) -> list[Job]:
        jobs = dict.fromkeys(job for run in runs for job in (run.lists, run) if job)
        return sorted(jobs, key=lambda job: -job.priority)

    claims = plan.claims.values() if plan.config.study.claims else ()
    groups = [with_searches([job for s in plan.sweeps_behind(claim) for job in s.jobs]) for claim in claims]
    tables = [with_searches(output.jobs) for output in plan.outputs.values()]
    groups += sorted(tables, key=lambda jobs: sum(map(cost, jobs)))
    jobs = list(dict.fromkeys(job for group in groups for job in group))
    large = [job for job in jobs if job.data.is_large]
    batched = _in_batches([job for job in large if job.lists], cost)
    return list(dict.fromkeys([*(job for job in jobs if not job.data.is_large), *batched, *large]))


def _in_batches(runs: Sequence[Job], cost: Callable[[Job], float]) -> list[Job]:
    """Some searches, then the runs that read their lists, the costliest first; then the next searches.

    A search takes every core, and most of its readers take one. So after a single search, the machine
    would stand nearly idle until its readers are done.
    """
    runs = sorted(runs, key=cost, reverse=True)
    batches: list[list[Job]] = []
    for search in dict.fromkeys(run.lists for run in runs if run.lists):
        with_room = (batch for batch in batches if sum(map(lists_bytes, [*batch, search])) <= BATCH_BYTES)
        if batch := next(with_room, None):
            batch.append(search)
        else:
            batches.append([search])
    return [job for batch in batches for job in (*batch, *(run for run in runs if run.lists in batch))]


def simulate(bookings: Mapping[Job, Booking], cores: int, memory: float) -> tuple[float, float]:
    """The seconds until the jobs are done, and the most bytes of neighbour lists on the disk meanwhile.

    Whenever a job ends, each waiting one starts, in the given order, if its lists are there and it fits.
    """
    waiting, unfinished = dict(bookings), set(bookings)
    running: list[tuple[float, str, Job]] = []  # a heap, by the time of each one's end
    on_disk: set[Job] = set()
    now = most_bytes = 0.0
    while unfinished:
        for job, booking in list(waiting.items()):
            fits = booking.threads <= cores and booking.memory <= memory
            if job.lists not in unfinished and (fits or not running):
                cores, memory = cores - booking.threads, memory - booking.memory
                heapq.heappush(running, (now + waiting.pop(job).seconds, job.key, job))
                on_disk.add(job)
        on_disk &= {job.lists for job in unfinished}
        most_bytes = max(most_bytes, sum(map(lists_bytes, on_disk)))
        now, _, job = heapq.heappop(running)
        cores, memory = cores + bookings[job].threads, memory + bookings[job].memory
        unfinished.remove(job)
    return now, most_bytes
