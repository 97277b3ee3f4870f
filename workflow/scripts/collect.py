from frame import running

with running(snakemake) as task:
    from experiments.jobs.collect import collect

    collect(task)
