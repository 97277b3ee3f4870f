from frame import running

with running(snakemake) as task:
    from experiments.jobs.download import fetch

    fetch(task)
