from frame import running

with running(snakemake) as task:
    from experiments.jobs.neighbors import merge

    merge(task)
