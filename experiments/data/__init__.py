"""Data sets: downloading them, parsing them, and the prepared arrays."""
