"""What the rules share. Their wildcards name a job of the plan, which holds its parameters and limits."""

import re

from experiments.config.comparison import picture_name
from experiments.plan.drawing import cell_job, drawing_params, summary_params
from experiments.plan.fingerprint import script_hash

ENVIRONMENT = "../../environment.yml"
FIRST = 10**6  # the priority of quick jobs, which others wait for
AFTER_SMALL_DATA = 1 + max((priority for job, priority in FORECAST.priorities.items() if job.data.is_large), default=0)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    study=one_of([PLAN.config.name]),
    dataset=one_of(PLAN.data),
    method="[^/]+",
    search="[^/]+",
    metric="[a-z_]+",
    key=r"[0-9a-f]{12}(-try\d+)?",
    scoring=r"[0-9a-f]{12}(-try\d+)?",


def job_of(wildcards):
    if wildcards.key not in PLAN.jobs:
        raise WorkflowError(f"the study {PLAN.config.name!r} has no job {wildcards.key}")
    return PLAN.jobs[wildcards.key]


def priority_of(wildcards):
    return FORECAST.priorities.get(job_of(wildcards), 0)


def timed_resources():
    """A timed job's limits, and what it asks for. `cpus` keeps jobs within the cores that there really are."""

    def resource(name):
        return lambda wildcards: FORECAST.resources(job_of(wildcards))[name]

    names = ("mem_mb", "granted_mb", "runtime", "limit_mb", "limit_seconds", "limit_job_seconds")
    return {"cpus": lambda wildcards, threads: threads} | {name: resource(name) for name in names}


def small_job(mem_mb=2000, runtime=30):
    return {"cpus": 1, "mem_mb": mem_mb, "runtime": runtime}


def data_of(wildcards):
    return PLAN.data[wildcards.dataset]


def prepared_from(wildcards):
    """A user's own file counts by its hash, which is among the parameters, and not by its date."""
    data = data_of(wildcards)
    downloads, files = data.preparation.downloads, data.preparation.params["files"]
    return {
        "files": [file if file in downloads else ancient(file) for file in files],
        "addresses": [ancient(f"{file}.address") for file in downloads],
        "notices": data.notices,
    }


def lists_of(wildcards):
    """Newer lists rerun no finished job. Snakemake overlooks an unfinished one whose ancient input reruns."""
    job = job_of(wildcards)
    return [ancient(lists) if job.done else lists for lists in job.needed_lists()]


def shards_of(wildcards):
    job = job_of(wildcards)
    return [f"{job.path('shards')}/{shard}" for shard in range(job.shards)]


def names_of(kind):
    return one_of(name for name, output in PLAN.outputs.items() if kind in output.specs)


@checked
def collected_files(wildcards):
    output = PLAN.output(wildcards.name)
    return {"scores": output.scores, "runs": [job.folder for job in output.jobs], "data": [data.folder for data in output.data], "notices": output.notices}


@checked
def runs_of(wildcards):
    return PLAN.runs(wildcards.name)


@checked
def tables_read_by(wildcards):
    output = PLAN.output(wildcards.name)
    tables = output.specs["figures"].table_levels.values()
    return [f"{PLAN.folder}/tables/{table}.csv" for table in tables]


@checked
def cell_of(wildcards):
    return cell_job(PLAN, wildcards.name, wildcards.dataset, wildcards.method)


def files_of_cell(wildcards):
    jobs = cell_of(wildcards)[0]
    return {"scores": [job.scores for job in jobs], "notices": [n for job in jobs for n in job.data.notices]}


def picture_of(wildcards):
    return picture_name(wildcards.dataset)


def renderer_of(wildcards):
    return f"experiments.report.figures.{PLAN.outputs[wildcards.name].specs['figures'].kind}"
