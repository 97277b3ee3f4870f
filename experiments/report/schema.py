"""Where notebooks that judge a claim import it from."""

from experiments.config.outputs import Claim

__all__ = ["Claim"]
