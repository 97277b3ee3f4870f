"""Clusterings, and their scores as a later step."""

RUN = "results/cache/runs/{job}"
SCORES = "results/cache/scores/{job}.json"


rule cluster:
    """One method's grid and seeds: raw labels, times and peak memory."""
    input:
        inputs(RUN),
    output:
        directory(RUN),
    log:
        "results/logs/runs/{job}.log",
    params:
        **parameters(RUN),
    priority: priority_of(RUN)
    threads: PLAN.config.settings.threads
    resources:
        **limits(RUN),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule score:
    """AMI, NMI, ARI and CC of each clustering."""
    input:
        inputs(SCORES),
    output:
        SCORES,
    log:
        "results/logs/scores/{job}.log",
    params:
        **parameters(SCORES),
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
