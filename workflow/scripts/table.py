from frame import running

with running(snakemake) as task:
    from experiments.config.outputs import Table
    from experiments.report.jobs import draw
    from experiments.report.tables.fill import write_table

    draw(task, Table, write_table)
