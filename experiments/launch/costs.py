"""The words of ``snakemake plan``: what a study would cost, and what of it will not fit."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from experiments.formatting import duration
from experiments.plan.forecast import Forecast, Need
from experiments.plan.jobs import Job

MOST_LINES = 30  # of data sets, and of tables


def describe_plan(forecast: Forecast) -> str:
    plan, machine = forecast.plan, forecast.machine
    plan.drawn()  # raises a faulty file's error
    outputs = [output for output in plan.outputs.values() if output.measured]
    runs = list(dict.fromkeys(job for output in outputs for job in output.jobs))
    whole, compiling = forecast.need(runs, outputs), forecast.compile_seconds(runs)
    by_output = {output.name: forecast.need(output.jobs, [output]) for output in outputs}
    lines = [
        f"The study {plan.config.name!r} on {machine.cores} cores, with {_gb(machine.memory)} GB of memory "
        f"and {_gb(machine.free_disk)} GB of free disk. What is left to do:",
        "",
        *_table("Data set", {name: forecast.need(jobs) for name, jobs in _by_dataset(runs).items()}),
        "",
        *_table("Table or figure, alone", by_output),
        "",
        f"In all: {_gb(whole.download)} GB to download, {_gb(whole.disk)} GB of disk, "
        f"{_gb(whole.memory)} GB of memory, and {duration(whole.seconds + compiling)}"
        + (f", of which {duration(compiling)} is compiling on first use." if compiling else "."),
        f"{whole.done} of {whole.jobs} jobs are done. Tables share jobs, and quick ones come first. "
        "Time to download is not included.",
        "Measured: here or for the reference. Extrapolated: by formula, which may be off severalfold.",
        *(misfits(forecast, runs) or ["All of it fits this machine."]),
    ]
    return "\n".join(lines)


def misfits(forecast: Forecast, runs: list[Job]) -> list[str]:
    """A sentence on the memory and one on the disk, where they do not suffice, with what would."""
    machine, lines = forecast.machine, []
    skip = set(forecast.plan.config.skip)
    heavy = [job for job in forecast.pending(runs) if forecast.memory(job) > machine.memory]
    if heavy:
        names = sorted({job.data.name for job in heavy})
        skip.update(names)
        lines.append(
            f"Will not fit in memory: {len(heavy)} jobs on {', '.join(names)} "
            f"need up to {_gb(max(map(forecast.memory, heavy)))} GB, "
            f"and this machine has {_gb(machine.memory)}."
        )
    if (disk := forecast.need(runs).disk) > machine.free_disk:
        lines.append(
            f"Will not fit on the disk: it needs {_gb(disk)} GB, and {_gb(machine.free_disk)} are free."
        )
        for name, _ in sorted(_by_dataset(runs).items(), key=lambda item: -forecast.need(item[1]).disk):
            if forecast.need(job for job in runs if job.data.name not in skip).disk > machine.free_disk:
                skip.add(name)
    if lines:
        rest = [job for job in runs if job.data.name not in skip]
        if rest:
            lines.append(
                f"The rest fits, and takes {duration(forecast.need(rest).seconds)}: "
                f"--config skip={','.join(sorted(skip))}"
            )
        lines.append(
            "To try all the same, add check_fit=false; a job that runs out of memory is reported as such."
        )
    return lines


def _by_dataset(runs: Iterable[Job]) -> dict[str, list[Job]]:
    groups = defaultdict(list)
    for job in runs:
        groups[job.data.name].append(job)
    return groups


def _table(heading: str, needs: Mapping[str, Need]) -> list[str]:
    """From the quickest to the slowest."""
    names = sorted(needs, key=lambda name: needs[name].seconds)
    width = max(map(len, [heading, *names]))
    lines = [f"{heading:{width}}  download GB  disk GB  memory GB    hours  jobs done  basis"]
    if len(names) > MOST_LINES:
        lines.append(f"({len(names) - MOST_LINES} quicker ones are not listed)")
    for name in names[-MOST_LINES:]:
        need = needs[name]
        basis = "measured" if need.measured > 0.9 else "extrapolated"
        lines.append(
            f"{name:{width}}  {_gb(need.download):>11}  {_gb(need.disk):>7}  {_gb(need.memory):>9}  "
            f"{_figure(need.seconds / 3600):>7}  {f'{need.done}/{need.jobs}':>9}  "
            + ("done" if need.done == need.jobs > 0 else basis)
        )
    return lines


def _gb(size: float) -> str:
    return _figure(size / 1e9)


def _figure(value: float) -> str:
    return f"{value:,.{0 if value >= 10 or not value else 1 if value >= 1 else 2 if value >= 0.1 else 3}f}"
