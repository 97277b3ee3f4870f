"""Reading the files that people have, and giving them back with their clusters.

source -> grid of cells -> layout -> table of columns -> dataset -> writers
"""

from cluprop.files.dataset import Dataset, read_dataset
from cluprop.files.options import ReadOptions

__all__ = ["Dataset", "ReadOptions", "read_dataset"]
