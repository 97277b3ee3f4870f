"""The arrays in an HDF5 file, as h5py, MATLAB's version 7.3 and 10x Genomics store them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.io.formats.arrays import Stored, choose_array, read_archive
from cluprop.io.formats.single_cell import read_anndata, read_cell_ranger, read_loom, upgraded
from cluprop.io.options import Request
from cluprop.io.source import Source, damage_reported
from cluprop.io.table import Table
from cluprop.runtime.extras import import_extra
from cluprop.runtime.memory import require_memory


def read_hdf5(source: Source, request: Request) -> Table:
    h5py = import_extra("h5py", "hdf5")
    with source.open() as stream, damage_reported("HDF5")(h5py.File)(stream) as file:
        if "obs" in file and "var" in file:
            _refuse_links(file, h5py)
            recent = upgraded(file, source)
            return read_anndata(_arrays_in(recent), request, recent, source if recent is file else None)
        arrays = _arrays_in(file)
        if any("pandas_type" in file[name.partition("/")[0]].attrs for name in arrays):
            raise ValueError("the file is pandas' own HDF5, which holds pickles; save it as Parquet or CSV")
        if "matrix" in arrays and "col_attrs" in file:
            return read_loom(arrays, request)
        name = choose_array(arrays, request.options.array)
        return (read_cell_ranger if f"{name}/barcodes" in arrays else read_archive)(arrays, name, request)


def _refuse_links(file: Any, h5py: Any) -> None:
    """AnnData's reader would follow them, and so could bring another file's content into the output."""
    links = file.visititems_links(lambda name, link: name if isinstance(link, h5py.ExternalLink) else None)
    if name := links or file.visititems(lambda name, node: name if _lies_outside(node) else None):
        raise ValueError(f"{name} lies in another file, which is not read; save the data as one file")


def _lies_outside(node: Any) -> bool:
    return bool(getattr(node, "external", None) or getattr(node, "is_virtual", False))


@damage_reported("HDF5")
def _arrays_in(file: Any) -> dict[str, Stored]:
    """Links, and data that lie in other files, are not followed."""
    arrays: dict[str, Stored] = {}

    def visit(name: str, node: Any) -> None:
        is_part = name.rpartition("/")[0] in arrays and "barcodes" not in node.parent  # of a sparse matrix
        if not (is_part or name.startswith("#") or _lies_outside(node)):
            shape, load = _group_as_array(node) if hasattr(node, "keys") else _dataset_as_array(node)
            if shape:
                arrays[name] = Stored(tuple(map(int, shape)), damage_reported("HDF5")(load))

    file.visititems(visit)
    return arrays


def _dataset_as_array(node: Any) -> tuple[Any, Callable[[], Any]]:
    kind, shape = node.attrs.get("MATLAB_class"), getattr(node, "shape", None) or ()
    if kind is None:
        return shape, lambda: _values(node)
    # MATLAB writes its axes in reverse, and letters as numbers.
    if kind == b"char":
        return shape[1:], lambda: np.array([_letters(row) for row in _values(node).T])
    if kind == b"cell":
        return (node.size,), lambda: np.array([_cell(node.file[link]) for link in node[()].flat], object)
    return shape[::-1], lambda: _values(node).T


def _group_as_array(node: Any) -> tuple[Any, Callable[[], Any]]:
    """A sparse matrix is a group of three arrays. Any other group has no shape."""

    def parts(*names: str) -> tuple[np.ndarray, ...]:
        return tuple(_values(node[name]) for name in names)

    members, attributes = set(node), node.attrs
    if {"data", "ir", "jc"} <= members and "MATLAB_sparse" in attributes:
        shape = (int(attributes["MATLAB_sparse"]), len(node["jc"]) - 1)
        return shape, lambda: sparse.csc_matrix(parts("data", "ir", "jc"), shape)
    stated = attributes.get("shape", attributes.get("h5sparse_shape", node.get("shape")))
    if not {"data", "indices", "indptr"} <= members or stated is None:
        return (), tuple
    shape = tuple(stated[()])[:: -1 if "barcodes" in members else 1]  # 10x has a column for each cell
    layout = attributes.get("encoding-type", attributes.get("h5sparse_format"))
    by_column = "csc" in str(layout) if layout else len(node["indptr"]) != shape[0] + 1
    build = sparse.csc_matrix if by_column else sparse.csr_matrix
    return shape, lambda: build(parts("data", "indices", "indptr"), shape)


def _values(dataset: Any) -> np.ndarray:
    require_memory(dataset.nbytes, "reading the array")
    return dataset[()]


def _letters(codes: np.ndarray) -> str:
    return "".join(map(chr, codes.flat)).strip()


def _cell(dataset: Any) -> Any:
    if dataset.attrs.get("MATLAB_class") == b"char" and "MATLAB_empty" not in dataset.attrs:
        return _letters(_values(dataset))
    return dataset[()].item() if getattr(dataset, "size", 0) == 1 else None
