from experiments.store.files import *  # noqa: F403
