from frame import running

with running(snakemake) as task:
    from experiments.jobs.neighbors import search

    search(task)
