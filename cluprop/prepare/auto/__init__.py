"""What ``metric="auto"`` does to the numbers, and which distance it takes."""

from cluprop.prepare.auto.choice import choose
from cluprop.prepare.auto.transform import Transform

__all__ = ["Transform", "choose"]
