from experiments.store.timed import *  # noqa: F403
