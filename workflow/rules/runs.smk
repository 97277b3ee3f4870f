"""Clusterings, and their scores as a later step."""


rule cluster:
    """One method's grid and seeds: raw labels, times and peak memory."""
    input:
        data="data/prepared/{dataset}",
        lists=lists_of,
    output:
        directory("results/cache/runs/{dataset}/{method}/{metric}-{key}"),
    log:
        "results/logs/runs/{dataset}/{method}/{metric}-{key}.log",
    params:
        job=lambda wildcards: job_of(wildcards).task_params(),
    priority: priority_of
    threads: lambda wildcards: job_of(wildcards).threads
    resources:
        **timed_resources(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/cluster.py"


rule score:
    """A row for each clustering: its scores, times, memory, commit and machine."""
    input:
        data="data/prepared/{dataset}",
        labels="results/cache/runs/{dataset}/{method}/{metric}-{key}",
    output:
        "results/cache/scores/{dataset}/{method}/{metric}-{key}-{scoring}.tsv",
    log:
        "results/logs/scores/{dataset}/{method}/{metric}-{key}-{scoring}.log",
    params:
        job=lambda wildcards: {"measures": job_of(wildcards).measures},
    priority: FIRST
    threads: 1
    resources:
        **small_job(runtime=240),
    conda:
        ENVIRONMENT
    script:
        "../scripts/score.py"


rule check_theorem:
    """Rows for the mutual-graph theorem, on generated samples of one size."""
    output:
        "results/cache/theorem/{sample}-{key}.tsv",
    log:
        "results/logs/theorem/{sample}-{key}.log",
    params:
        job=lambda wildcards, output: PLAN.theorem_checks()[output[0]],
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/check_theorem.py"
