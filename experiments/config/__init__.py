"""The files in ``conf/``: their schema, their composition, and parameter grids."""
