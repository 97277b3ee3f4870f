"""The cost before the run."""


rule plan:
    """What the study would cost on this machine. Fetches and runs nothing."""
    log:
        "results/logs/plan.log",
    params:
        text=checked(lambda wildcards: describe_plan(Forecast(PLAN, this_machine(workflow.cores)))),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/plan.py"
