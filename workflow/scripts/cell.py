from frame import running

with running(snakemake) as task:
    from experiments.report.tables.one_cell import write_cell

    write_cell(task)
