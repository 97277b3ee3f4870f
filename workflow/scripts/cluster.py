from frame import running

with running(snakemake) as task:
    if task.params["kind"] == "baseline":
        from experiments.jobs.baseline import sweep
    elif task.params["kind"] == "estimator":
        from experiments.jobs.estimator import sweep
    else:
        from experiments.jobs.propagation import sweep

    sweep(task)
