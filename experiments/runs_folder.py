from experiments.store.runs import *  # noqa: F403
