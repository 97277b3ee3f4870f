"""Writing AnnData's .h5ad. New columns of whole numbers or texts become categories, as Scanpy has them."""

import shutil
from functools import partial
from posixpath import basename
from typing import IO, Any

import anndata
import h5py
import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.io.cells import as_list
from cluprop.io.columns import objects
from cluprop.io.names import distinct, free_names
from cluprop.io.source import Source
from cluprop.io.table import INDEX, Table
from cluprop.io.writers.result import Result

_texts = partial(pd.Index, dtype=object)  # AnnData cannot write pandas 3's texts


def write_h5ad(stream: IO[bytes], table: Table, added: dict[str, Any], matrix: Any) -> list[str]:
    """An .h5ad input with more columns in ``obs``, or else a new file whose ``X`` is ``matrix``."""
    if is_copy := isinstance(table.origin, Source):
        with table.origin.open() as source:
            shutil.copyfileobj(source, stream)
    with h5py.File(stream, "r+" if is_copy else "w") as file:
        if not is_copy:
            anndata.io.write_elem(file, "/", _annotated(table, *matrix))
        obs = file["obs"]
        names = free_names(obs, list(added))
        for name, values in zip(names, map(np.asarray, added.values()), strict=True):
            anndata.io.write_elem(obs, name, values if values.dtype.kind == "f" else _categories(values))
        obs.attrs["column-order"] = [*obs.attrs["column-order"], *names]
    return names


def _annotated(table: Table, values: Any, names: list[str]) -> anndata.AnnData:
    """Each column that is not in ``X`` goes to ``obs``, or to ``obsm`` if it holds vectors."""
    result, in_x = Result(table, {}), set(names)
    in_x |= {
        name for name in table.written if f"{name}[0]" in in_x and np.ndim(table.data[name][0])
    }  # vectors
    carried = [(name, _exact(result.typed(name))) for name in table.written if name not in in_x]
    lists = {name: cells for name, cells in table.lists.items() if name not in table.written}
    carried += [
        (basename(name), np.asarray(cells)) for name, cells in lists.items() if len(cells) == len(table)
    ]
    # HDF5 takes a slash for a folder, and AnnData keeps _index for itself. Names that can stay come first.
    wanted = sorted(range(len(carried)), key=lambda at: "/" in carried[at][0])
    keys = distinct(["_index", ".", *(carried[at][0].replace("/", "_") for at in wanted)])[2:]
    keys = [keys[at] for at in np.argsort(wanted)]
    columns, index = {}, np.arange(len(table)).astype(str)
    for key, (name, cells) in zip(keys, carried, strict=True):
        columns[key] = column = _storable(cells)
        is_naming = table.roles.get(name) == INDEX or name == next(iter(table.written), None)
        if is_naming and column.ndim == 1 and pd.Series(column).nunique() == len(column):
            index = np.array(list(map(str, column)))
    return anndata.AnnData(
        values if sparse.issparse(values) else np.asarray(values),
        pd.DataFrame({key: column for key, column in columns.items() if column.ndim == 1}, _texts(index)),
        pd.DataFrame(index=_texts(list(names))),
        obsm={key: column for key, column in columns.items() if column.ndim > 1},
    )


def _exact(cells: Any) -> np.ndarray:
    """NumPy would round Arrow's long integers beside a gap, and drop its time zones."""
    is_lossy = getattr(cells, "null_count", 0) or "tz=" in str(getattr(cells, "type", ""))
    return objects(as_list(cells)) if is_lossy else np.asarray(cells)


def _storable(cells: np.ndarray) -> Any:
    """Numbers, flags and vectors keep their types. The rest becomes categories, which may have gaps."""
    kind = pd.api.types.infer_dtype(cells)
    if cells.dtype.kind in "biuf":
        return cells
    if kind in ("floating", "mixed-integer-float", "decimal", "integer", "boolean"):
        typed = {"integer": "Int64", "boolean": "boolean"}.get(kind)
        return pd.array(cells, typed) if typed else cells.astype(float)
    are_vectors = all(np.ndim(cell) == 1 for cell in cells) and len(set(map(len, cells))) == 1
    if are_vectors and (vectors := np.stack(list(cells))).dtype.kind in "iuf":
        return vectors
    texts = [cell.tolist() if isinstance(cell, np.ndarray) else cell for cell in pd.Series(cells)]
    return _categories(pd.Series(map(str, texts), dtype=object).mask(pd.isna(cells)).to_numpy())


def _categories(cells: np.ndarray) -> pd.Categorical:
    codes, unique = pd.factorize(cells, sort=True)
    return pd.Categorical.from_codes(codes, _texts(unique.astype(str)))
