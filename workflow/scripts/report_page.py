from frame import running

with running(snakemake) as task:
    from experiments.report.summary import summarize

    summarize(task)
