"""HDF5, and three conventions over it: AnnData's .h5ad, MATLAB's version 7.3 and 10x Genomics' matrices."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.formats.archives import Stored, choose_array, read_archive
from cluprop.files.formats.arrays import Matrix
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
            is_anndata = "X" in arrays and "obs" in file and "var" in file
            name = choose_array(arrays, options.array or ("X" if is_anndata else None))
            matrix = read_archive(arrays, name, options.transpose)
            return _with_anndata_names(matrix, file, name) if is_anndata and not options.transpose else matrix


def _with_anndata_names(matrix: Matrix, file: Any, array: str) -> Matrix:
    rows, columns = (matrix.lists.get(f"{axis}/{file[axis].attrs.get('_index')}") for axis in ("obs", "var"))
    if rows is not None and len(rows) == matrix.values.shape[0]:
        matrix = replace(matrix, row_names={"obs_name": list(rows)})
    if columns is not None and array.partition("/")[0] in ("X", "layers"):
        matrix = replace(matrix, column_names=list(map(str, columns)))
    return matrix


def _arrays_in(group: Any, h5py: Any) -> Iterator[tuple[str, Stored]]:
    """Links and data that lie in other files are not followed."""
    for key in group:
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        node = group[key]
        if stored := _group_as_array(node) if isinstance(node, h5py.Group) else _dataset_as_array(node):
            yield node.name[1:], Stored(tuple(map(int, stored[0])), damage_reported("HDF5")(stored[1]))
        elif isinstance(node, h5py.Group) and node.name.count("/") < _DEEPEST:
            yield from _arrays_in(node, h5py)


def _dataset_as_array(node: Any) -> tuple[Any, Callable[[], Any]] | None:
    if not getattr(node, "shape", None) or node.external or node.is_virtual:
        return None
    kind = node.attrs.get("MATLAB_class")
    if kind is None:
        return node.shape, lambda: _values(node)
    # MATLAB writes its axes in reverse, and letters as numbers.
    if kind == b"char":
        return node.shape[1:], lambda: np.array([_letters(row) for row in _values(node).T])
    if kind == b"cell":
        return (node.size,), lambda: np.array([_cell(node.file[link]) for link in node[()].flat], object)
    return node.shape[::-1], lambda: _values(node).T


def _group_as_array(node: Any) -> tuple[Any, Callable[[], Any]] | None:
    """Sparse matrices and AnnData's columns are groups of several arrays."""

    def parts(*names: str) -> tuple[np.ndarray, ...]:
        return tuple(_values(node[name]) for name in names)

    members, attributes = set(node), node.attrs
    if {"data", "ir", "jc"} <= members and "MATLAB_sparse" in attributes:
        shape = (int(attributes["MATLAB_sparse"]), len(node["jc"]) - 1)
        return shape, lambda: sparse.csc_matrix(parts("data", "ir", "jc"), shape)
    if {"data", "indices", "indptr"} <= members and ("shape" in members or "shape" in attributes):
        shape = tuple(attributes["shape"] if "shape" in attributes else node["shape"][()])
        shape = shape[::-1] if "barcodes" in members else shape  # 10x has a column for each cell
        layout = attributes.get("encoding-type") or ("csr" if len(node["indptr"]) == shape[0] + 1 else "csc")
        build = sparse.csc_matrix if "csc" in str(layout) else sparse.csr_matrix
        return shape, lambda: build(parts("data", "indices", "indptr"), shape)
    if members == {"codes", "categories"}:
        return node["codes"].shape, lambda: np.append(_column(node["categories"]), "")[_values(node["codes"])]
    if members == {"mask", "values"}:
        return node["mask"].shape, lambda: _column(node)
    return None


def _column(node: Any) -> np.ndarray:
    """As objects, with an empty text for each masked value."""
    if not hasattr(node, "keys"):
        return _values(node).astype(object)
    return np.where(_values(node["mask"]), "", _column(node["values"]))


def _values(dataset: Any) -> np.ndarray:
    require_memory(dataset.nbytes, f"reading the array {dataset.name}")
    values = dataset[()]
    if values.dtype.kind == "S" or (values.size and isinstance(values.flat[0], bytes)):
        return dataset.asstr("utf-8", "replace")[()]
    return values


def _letters(codes: np.ndarray) -> str:
    return "".join(map(chr, codes.flat)).strip()


def _cell(dataset: Any) -> Any:
    if dataset.attrs.get("MATLAB_class") == b"char" and "MATLAB_empty" not in dataset.attrs:
        return _letters(_values(dataset))
    return dataset[()].item() if getattr(dataset, "size", 0) == 1 else None
