"""What the algorithms run on: compiled kernels, threads, and the limits of the machine or its container."""

from cluprop.runtime.compiling import REORDER_SUMS, kernel, read_only, subroutine
from cluprop.runtime.memory import memory_limit
from cluprop.runtime.threads import STEP_NODES, Workers, serial_blas, spans, thread_count

__all__ = [
    "REORDER_SUMS",
    "STEP_NODES",
    "Workers",
    "kernel",
    "memory_limit",
    "read_only",
    "serial_blas",
    "spans",
    "subroutine",
    "thread_count",
]
