"""The words of ``snakemake plan``: what a study would cost, and what of it will not fit."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import product

from experiments.forecast.estimates import memory_reason
from experiments.forecast.needs import Forecast, Machine, Need, by_dataset, gigabytes, rounded
from experiments.formatting import count, duration
from experiments.plan.jobs import Job
from experiments.plan.study import Plan
from experiments.plan.sweeps import Sweep

MOST_LINES = 30  # of data sets, and of tables


def describe_plan(plan: Plan, machine: Machine) -> str:
    plan.raise_faults()
    forecast = Forecast(plan, machine)
    largest = max(forecast.pending(plan.clusterings()), key=forecast.memory, default=None)
    most_memory, left_out = forecast.memory(largest) if largest else 0, forecast.misfits()
    forecast = forecast.without(left_out)
    plan = forecast.plan
    outputs, runs = [output for output in plan.outputs.values() if output.measured], plan.clusterings()
    whole, compiling = forecast.need(runs, outputs), forecast.compile_seconds(runs)
    # Where some claims are a paper's, the others are not counted with them.
    claims = [claim for claim in plan.claims.values() if claim.paper] or list(plan.claims.values())
    too_costly = {run: words for run in runs if (words := forecast.passed_limit(run))}

    def will_finish(sweep: Sweep) -> bool:
        return sweep.dataset not in plan.data or (
            bool(sweep.jobs) and too_costly.keys().isdisjoint(sweep.jobs)
        )

    settled = [claim for claim in claims if all(map(will_finish, plan.sweeps_behind(claim)))]
    by_table = Counter(table for claim in settled for table in claim.tables())
    sizes = {"memory": machine.memory, "free disk": machine.free_disk}
    having = "".join(f", {gigabytes(size)} GB of {name}" for name, size in sizes.items() if size < math.inf)
    lines = [
        f"The study {plan.config.name!r} on {'this' if machine.is_here else 'another'} machine ("
        f"{count(machine.cores, 'core')}{having}). What is left to do:",
        "",
        *_table("Data set", {name: forecast.need(jobs) for name, jobs in by_dataset(runs).items()}, None),
        "",
        *_table("Table or figure, alone", {o.name: forecast.need(o.jobs, [o]) for o in outputs}, by_table),
        "",
        f"In all: {gigabytes(whole.download)} GB to download, {gigabytes(whole.disk)} GB of disk, "
        f"{gigabytes(whole.memory)} GB of memory, and {duration(whole.seconds + compiling)}"
        + (f", of which {duration(compiling)} is compiling on first use." if compiling else "."),
        f"{whole.done} of {whole.jobs} jobs are done. Tables share jobs. Time to download is not included.",
        "Measured: here or for the reference. Extrapolated: by formula, which may be off severalfold.",
    ]
    if claims:
        lines.append(
            f"It settles {len(settled)} of {count(len(claims), 'claim')}. A claim may need several tables."
        )
    if largest:
        lines.append(
            f"The most memory, {gigabytes(most_memory)} GB, is for {largest.method} on "
            f"{largest.data.name}: {memory_reason(largest)}."
        )
    lines += describe_left_out(left_out) + describe_past_limits(plan, too_costly) or [
        "All of it fits this machine, and no cell is forecast to pass a limit."
    ]
    if machine.is_here:
        lines.append("For another machine, add: --config machine_cores=32 machine_memory_gb=128")
    return "\n".join(lines)


def describe_left_out(reasons: Mapping[Job, str]) -> list[str]:
    lines = []
    for dataset, jobs in by_dataset(reasons).items():
        methods = ", ".join(dict.fromkeys(job.method for job in jobs))
        worst = max((reasons[job] for job in jobs), key=lambda reason: (len(reason), reason))
        lines.append(f"Left out: {count(len(jobs), 'job')} on {dataset} ({methods}). The largest {worst}.")
    return lines and [
        *lines,
        "Their cells say so, and all the rest runs. To try them all the same, add check_fit=false.",
    ]


def describe_past_limits(plan: Plan, reasons: Mapping[Job, str]) -> list[str]:
    """A line for each method and data set, with the cells that it would spoil."""
    cells: dict[str, dict[str, None]] = defaultdict(dict)
    for name, table in plan.tables.items() if reasons else ():
        for dataset, entry in product(table.datasets, table.entries()) if name in plan.outputs else ():
            for sweep in plan.outputs[name].sweeps_of(dataset, entry):
                for job in filter(reasons.get, sweep.jobs):
                    cells[f"{job.method} on {job.data.name}: {reasons[job]}"][f"{name}/{entry}"] = None
    lines = [f"Past a limit: {cause}. Cells: {', '.join(names)}." for cause, names in cells.items()]
    return lines and [*lines, "A claim that reads them is not settled. Raise `limits` to have them finish."]


def _table(heading: str, needs: Mapping[str, Need], claims: Mapping[str, int] | None) -> list[str]:
    """From the quickest to the slowest."""
    names = sorted(needs, key=lambda name: needs[name].seconds)
    rows = [[heading, "claims", "download GB", "disk GB", "memory GB", "  hours", "jobs done", "basis"]]
    for name, need in ((name, needs[name]) for name in names[-MOST_LINES:]):
        basis = (
            "done" if need.done == need.jobs > 0 else "measured" if need.measured > 0.9 else "extrapolated"
        )
        sizes = map(gigabytes, (need.download, need.disk, need.memory))
        figures = [*sizes, rounded(need.seconds / 3600), f"{need.done}/{need.jobs}"]
        rows.append([name, str(claims[name]) if claims else "0", *figures, basis])
    width, first = max(len(row[0]) for row in rows), 2 if claims is None else 1
    lines = [
        "  ".join([row[0].ljust(width), *map(str.rjust, row[first:-1], map(len, rows[0][first:])), row[-1]])
        for row in rows
    ]
    return lines + [f"({len(names) - MOST_LINES} quicker ones are not listed)"] * (len(names) > MOST_LINES)
