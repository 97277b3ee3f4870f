"""Neighbour lists, shared by every method that can use them."""

NEIGHBORS = "results/cache/neighbors/{job}"
SHARD = "results/cache/shards/{job}"
MERGED = "results/cache/merged/{job}"


rule neighbors:
    """One search for each seed."""
    input:
        inputs(NEIGHBORS),
    output:
        directory(NEIGHBORS),
    log:
        "results/logs/neighbors/{job}.log",
    params:
        **parameters(NEIGHBORS),
    priority: priority_of(NEIGHBORS)
    threads: PLAN.config.settings.threads
    resources:
        **limits(NEIGHBORS),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule neighbor_shard:
    """A part of the search on a big data set."""
    input:
        inputs(SHARD),
    output:
        temp(directory(SHARD)),
    log:
        "results/logs/shards/{job}.log",
    params:
        **parameters(SHARD),
    threads: PLAN.config.settings.threads
    resources:
        **limits(SHARD),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule merge_shards:
    """Join the parts into the lists that one job would give."""
    input:
        inputs(MERGED),
    output:
        directory(MERGED),
    log:
        "results/logs/merged/{job}.log",
    params:
        **parameters(MERGED),
    threads: PLAN.config.settings.threads
    resources:
        **limits(MERGED),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
