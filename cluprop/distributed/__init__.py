"""The same fit on more rows than fit in memory.

``blocks`` holds the rows in a scratch file, or ``workers`` on a Dask cluster. ``search`` finds neighbours in
the parts that ``partition`` cuts, and ``fit`` propagates on this machine. See docs/shards.md.
"""
