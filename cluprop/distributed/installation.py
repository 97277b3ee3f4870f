"""What is installed on a host. Dask calls this on the scheduler and on each worker."""

import hashlib
from functools import cache
from importlib import import_module
from pathlib import Path

import cluprop


@cache
def installation() -> dict[str, str]:
    """The versions of CluProp and numba, which Dask's own comparison leaves out.

    CluProp's has a hash of the source, since two checkouts can bear one number.
    """
    import_module("cluprop.distributed.search")  # fails here if a dependency is missing
    digest = hashlib.sha256()
    for source in sorted(file.read_text("utf-8") for file in Path(cluprop.__file__).parent.rglob("*.py")):
        digest.update(source.encode())
    return {
        "CluProp": f"{cluprop.__version__}+{digest.hexdigest()[:8]}",
        "numba": import_module("numba").__version__,
    }
