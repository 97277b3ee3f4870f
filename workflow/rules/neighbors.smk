"""Neighbour lists, shared by every method that can use them, and removed once the last has read them."""


rule neighbors:
    """One search for each seed."""
    input:
        data="data/prepared/{dataset}",
    output:
        temp(directory("results/cache/neighbors/{dataset}/{search}/{metric}-{key}")),
    log:
        "results/logs/neighbors/{dataset}/{search}/{metric}-{key}.log",
    params:
        job=lambda wildcards: job_of(wildcards).task_params(),
    priority: priority_of
    threads: lambda wildcards: job_of(wildcards).threads
    resources:
        **timed_resources(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/neighbors.py"


rule neighbor_shard:
    """A part of the search on a big data set."""
    input:
        data="data/prepared/{dataset}",
    output:
        temp(directory("results/cache/shards/{dataset}/{search}/{metric}-{key}/{shard}")),
    log:
        "results/logs/shards/{dataset}/{search}/{metric}-{key}-{shard}.log",
    params:
        job=lambda wildcards: job_of(wildcards).task_params() | {"shard": int(wildcards.shard)},
    wildcard_constraints:
        shard=r"\d+",
    priority: priority_of
    threads: lambda wildcards: job_of(wildcards).threads
    resources:
        **timed_resources(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/neighbor_shard.py"


rule merge_shards:
    """Join the parts into the lists that one job would give."""
    input:
        data="data/prepared/{dataset}",
        shards=shards_of,
    output:
        temp(directory("results/cache/merged/{dataset}/{search}/{metric}-{key}")),
    log:
        "results/logs/merged/{dataset}/{search}/{metric}-{key}.log",
    params:
        job=lambda wildcards: job_of(wildcards).params,
    priority: lambda wildcards: priority_of(wildcards) + 1
    threads: lambda wildcards: job_of(wildcards).threads
    resources:
        **timed_resources(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/merge_shards.py"
