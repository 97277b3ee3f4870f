from frame import running

with running(snakemake) as task:
    from experiments.config.outputs import Figure
    from experiments.report.figures import write_figure
    from experiments.report.jobs import draw

    draw(task, Figure, write_figure)
