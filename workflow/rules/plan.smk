"""The cost before the run."""


rule plan:
    """What the study would cost on this machine, or on another. Fetches and runs nothing."""
    log:
        "results/logs/plan.log",
    params:
        text=checked(lambda wildcards: SESSION.describe()),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/plan.py"
