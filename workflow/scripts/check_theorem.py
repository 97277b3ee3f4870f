from frame import running

with running(snakemake) as task:
    from experiments.jobs.theorem import check_theorem

    check_theorem(task)
