from frame import running

with running(snakemake) as task:
    from experiments.report.clusters_file import write_clusters

    write_clusters(task)
