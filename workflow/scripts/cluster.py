from importlib import import_module

from frame import running

with running(snakemake) as task:
    import_module(f"experiments.jobs.{task.params['kind']}").sweep(task)
