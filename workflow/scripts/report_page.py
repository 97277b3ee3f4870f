from frame import running

with running(snakemake) as task:
    from experiments.report.jobs import summarize

    summarize(task)
