from frame import running

with running(snakemake) as task:
    from experiments.jobs.together import cluster_together

    cluster_together(task)
