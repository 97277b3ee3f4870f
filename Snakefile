"""CluProp against its baselines. docs/pipeline.md is the manual."""

import sys

from snakemake.utils import min_version

min_version("9.0")
sys.path.insert(0, workflow.basedir)

from experiments import session

PLAN = session.start(workflow, config)


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/neighbors.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/report.smk"


onstart:
    session.lock(workflow)


onerror:
    logger.error(session.FAILURE)


rule all:
    default_target: True
    input:
        PLAN.final,


# Each table and figure is a target by its name.
for target, files in PLAN.targets.items():

    rule:
        name:
            target
        input:
            files,
