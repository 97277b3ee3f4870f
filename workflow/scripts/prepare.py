from frame import running

with running(snakemake) as task:
    from experiments.jobs.prepare import prepare

    prepare(task)
