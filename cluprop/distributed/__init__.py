"""The same fit on more rows than fit in memory. See docs/shards.md.

``prepared`` and ``tables`` turn a Dask array or files into points. ``blocks`` holds those in a scratch file,
or ``workers`` on the Dask cluster that ``cluster`` checks. ``search`` finds neighbours in the parts that
``partition`` cuts, ``fit`` propagates on this machine, and ``sample`` makes a model that can be saved.
"""
