"""Reading the files that people have, and giving them back with their clusters.

``formats`` and ``tables`` read a file, ``dataset`` chooses and prepares its numbers, and ``output`` writes.
"""

from cluprop.files.dataset import Dataset, read_dataset
from cluprop.files.options import ReadOptions

__all__ = ["Dataset", "ReadOptions", "read_dataset"]
