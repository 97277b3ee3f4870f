from frame import running

with running(snakemake) as task:
    from experiments.jobs.neighbors import search_one_shard

    search_one_shard(task)
