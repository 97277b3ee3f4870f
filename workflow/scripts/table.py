from frame import running

with running(snakemake) as task:
    from experiments.config.outputs import Table
    from experiments.report.jobs import collected
    from experiments.report.tables.fill import write_table

    write_table(task.params["name"], Table(**task.params["spec"]), *collected(task))
