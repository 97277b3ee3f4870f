from frame import running

with running(snakemake) as task:
    from experiments.config.outputs import Figure
    from experiments.report.figures import write_figure
    from experiments.report.jobs import collected

    write_figure(task.params["name"], Figure(**task.params["spec"]), *collected(task))
