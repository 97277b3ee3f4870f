"""The arrays in an HDF5 file, as plain HDF5, MATLAB's version 7.3 and every version of AnnData store them.

AnnData's own reader follows links into other files, and loads every layer to give one array.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.formats.archives import Stored, as_text, choose_array, read_archive
from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.single_cell import read_anndata, read_cell_ranger, read_loom
from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.options import ReadOptions
from cluprop.runtime.extras import import_extra
from cluprop.runtime.memory import require_memory

_DEEPEST = 8  # links can form a loop


def read_hdf5(source: Source, options: ReadOptions) -> Matrix:
    h5py = import_extra("h5py", "hdf5")
    with source.open() as stream:
        with damage_reported("HDF5"):
            file = h5py.File(stream)
        with file:
            with damage_reported("HDF5"):
                arrays = dict(_arrays_in(file, h5py))
                is_pandas = any("pandas_type" in file[name.partition("/")[0]].attrs for name in arrays)
            if is_pandas:
                raise ValueError(
                    "the file is pandas' own HDF5, which holds pickles; save it as Parquet or CSV"
                )
            if _is_anndata(file):
                return read_anndata(arrays, options, file, source)
            if "matrix" in arrays and "col_attrs" in file:
                return read_loom(arrays, options)
            name = choose_array(arrays, options.array)
            read = read_cell_ranger if f"{name}/barcodes" in arrays else read_archive
            return read(arrays, name, options.transpose)


def _is_anndata(file: Any) -> bool:
    return "obs" in file and "var" in file


def _arrays_in(group: Any, h5py: Any) -> Iterator[tuple[str, Stored]]:
    """Links and data that lie in other files are not followed."""
    for key in group:
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        node = group[key]
        is_group = isinstance(node, h5py.Group)
        stored = _group_as_array(node) if is_group else _dataset_as_array(node)
        found = {"": stored} if stored else {}
        if stored and not is_group and node.dtype.names and _is_anndata(node.file):  # a table, before 0.7
            shapes = {name: node.shape + node.dtype[name].shape for name in node.dtype.names}
            found = {f"/{name}": (shape, partial(_field, node, name)) for name, shape in shapes.items()}
        for field, (shape, load) in found.items():
            yield node.name[1:] + field, Stored(tuple(map(int, shape)), damage_reported("HDF5")(load))
        if is_group and (not stored or "barcodes" in node) and node.name.count("/") < _DEEPEST:
            yield from _arrays_in(node, h5py)


def _dataset_as_array(node: Any) -> tuple[Any, Callable[[], Any]] | None:
    if not getattr(node, "shape", None) or node.external or node.is_virtual:
        return None
    kind = node.attrs.get("MATLAB_class")
    if "categories" in node.attrs:  # of AnnData 0.7
        return node.shape, lambda: _decoded(_values(node), node.file[node.attrs["categories"]])
    if kind is None:
        return node.shape, lambda: _values(node)
    # MATLAB writes its axes in reverse, and letters as numbers.
    if kind == b"char":
        return node.shape[1:], lambda: np.array([_letters(row) for row in _values(node).T])
    if kind == b"cell":
        return (node.size,), lambda: np.array([_cell(node.file[link]) for link in node[()].flat], object)
    return node.shape[::-1], lambda: _values(node).T


def _group_as_array(node: Any) -> tuple[Any, Callable[[], Any]] | None:
    """Sparse matrices and AnnData's columns and data frames are groups of several arrays."""

    def parts(*names: str) -> tuple[np.ndarray, ...]:
        return tuple(_values(node[name]) for name in names)

    members, attributes = set(node), node.attrs
    if {"data", "ir", "jc"} <= members and "MATLAB_sparse" in attributes:
        shape = (int(attributes["MATLAB_sparse"]), len(node["jc"]) - 1)
        return shape, lambda: sparse.csc_matrix(parts("data", "ir", "jc"), shape)
    shape = attributes.get("shape", attributes.get("h5sparse_shape", node.get("shape")))
    if {"data", "indices", "indptr"} <= members and shape is not None:
        shape = tuple(shape[()])
        shape = shape[::-1] if "barcodes" in members else shape  # 10x has a column for each cell
        stated = attributes.get("encoding-type", attributes.get("h5sparse_format"))
        layout = stated or ("csr" if len(node["indptr"]) == shape[0] + 1 else "csc")
        build = sparse.csc_matrix if "csc" in str(layout) else sparse.csr_matrix
        return shape, lambda: build(parts("data", "indices", "indptr"), shape)
    if members == {"codes", "categories"}:
        return node["codes"].shape, lambda: _decoded(_values(node["codes"]), node["categories"])
    if members == {"mask", "values"}:
        return node["mask"].shape, lambda: _column(node)
    if node.parent.name.endswith("/obsm") and len(names := attributes.get("column-order", ())):
        return (len(node[attributes["_index"]]), len(names)), lambda: np.column_stack(parts(*names))
    return None


def _field(records: Any, name: str) -> np.ndarray:
    values, categories = records[name], records.file.get(f"uns/{name}_categories")
    return values if categories is None else _decoded(values, categories)


def _decoded(codes: np.ndarray, categories: Any) -> np.ndarray:
    """A code of -1 is missing."""
    return np.append(_column(categories), "")[codes]


def _column(node: Any) -> np.ndarray:
    """As objects, with an empty text for each masked value."""
    if not hasattr(node, "keys"):
        return as_text(_values(node)).astype(object)
    return np.where(_values(node["mask"]), "", _column(node["values"]))


def _values(dataset: Any) -> np.ndarray:
    require_memory(dataset.nbytes, "reading the array")
    return dataset[()]


def _letters(codes: np.ndarray) -> str:
    return "".join(map(chr, codes.flat)).strip()


def _cell(dataset: Any) -> Any:
    if dataset.attrs.get("MATLAB_class") == b"char" and "MATLAB_empty" not in dataset.attrs:
        return _letters(_values(dataset))
    return dataset[()].item() if getattr(dataset, "size", 0) == 1 else None
