"""CluProp against its baselines. docs/pipeline.md is the manual."""

import gc
import sys

from snakemake.logging import logger
from snakemake.utils import min_version

min_version("9.17")
if sys.platform == "win32":
    sys.exit("Error: the pipeline needs Linux or macOS. On Windows run it in WSL; the library needs no WSL.")
sys.path.insert(0, str(workflow.basedir))
gc.set_threshold(100_000)  # planning makes many objects and frees few

from experiments.launch.session import CORES, Session, checked

SESSION = Session(workflow, config, logger)
PLAN, FORECAST = SESSION.plan, SESSION.forecast


envvars:
    CORES,


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/plan.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/neighbors.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/report.smk"


onstart:
    SESSION.start()


onsuccess:
    SESSION.succeeded = True


rule all:
    default_target: True
    input:
        f"{PLAN.folder}/report.html",
        expand(f"{PLAN.folder}/clusters/{{dataset}}.csv", dataset=PLAN.compared()),
        checked(lambda wildcards: [file for name in PLAN.outputs for file in PLAN.target(name)]),


# Each table and figure is a target by its name.
for target in PLAN.outputs:

    rule:
        name:
            target
        input:
            checked(lambda wildcards, name=target: PLAN.target(name)),
