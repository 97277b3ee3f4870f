from frame import running

with running(snakemake) as task:
    from experiments.jobs.score import score

    score(task)
