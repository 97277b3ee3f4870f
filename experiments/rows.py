from experiments.store.rows import *  # noqa: F403
