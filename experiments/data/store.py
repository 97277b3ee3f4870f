from experiments.store.prepared import *  # noqa: F403
