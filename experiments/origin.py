from experiments.store.origin import *  # noqa: F403
