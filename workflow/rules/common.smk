"""A rule names its output. The plan holds the inputs, parameters and limits of the job that makes it."""

import re

ENVIRONMENT = "../../environment.yml"
TIMED_RESOURCES = ("mem_mb", "runtime", "limit_mb", "limit_seconds", "limit_job_seconds")


wildcard_constraints:
    study=re.escape(PLAN.config.name),


def planned(output, wildcards):
    path = output.format(**wildcards)
    if path not in PLAN.jobs:
        raise WorkflowError(f"the study {PLAN.config.name!r} does not make {path}")
    return PLAN.jobs[path]


def planned_names(folder):
    names = [re.escape(path.removeprefix(folder)) for path in PLAN.jobs if path.startswith(folder)]
    return "|".join(names) or "(?!)"


def inputs(output):
    return lambda wildcards: planned(output, wildcards).inputs


def parameters(output):
    return {
        "job": lambda wildcards: planned(output, wildcards).payload(),
        "fingerprint": lambda wildcards: planned(output, wildcards).fingerprint(),
    }


def priority_of(output):
    return lambda wildcards: planned(output, wildcards).priority


def limits(output):
    def resource(name):
        return lambda wildcards: planned(output, wildcards).resources[name]

    return {name: resource(name) for name in TIMED_RESOURCES}
