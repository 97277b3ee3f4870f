"""Which axis holds the cells, and where their names are, in the files of single-cell tools."""

import io
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from cluprop.io.formats.arrays import Stored, array_table, as_text, choose_array, flat_arrays, matrix_table
from cluprop.io.names import quoted
from cluprop.io.options import Request
from cluprop.io.source import Source, damage_reported, open_source
from cluprop.io.table import Table
from cluprop.runtime.extras import import_extra
from cluprop.runtime.memory import require_memory

_GENES = "Gene Expression"


@damage_reported(".h5ad")
def upgraded(file: Any, source: Source) -> Any:
    """The open .h5ad file itself, or, if AnnData wrote it before version 0.8, a copy in today's form."""
    if "mod" in file or file["obs"].attrs.get("encoding-version") == "0.2.0":
        return file
    anndata, copy = import_extra("anndata", "anndata"), type(file)(io.BytesIO(), "w")
    with source.open() as stream, warnings.catch_warnings(action="ignore"):  # that the form is old
        anndata.io.write_elem(copy, "/", anndata.read_h5ad(stream))
    return copy


def read_anndata(arrays: dict[str, Stored], request: Request, file: Any, source: Source | None) -> Table:
    """``X``, or else the only other matrix with a row for each cell. MuData has an AnnData in each mod.

    Only that matrix is loaded, where ``anndata.read_h5ad`` would load every layer.
    """
    element = damage_reported(".h5ad")(import_extra("anndata", "anndata").io.read_elem)
    for key, node in file.get("obsm", {}).items():
        if "column-order" in node.attrs:  # a data frame
            shape = (len(node[node.attrs["_index"]]), len(node.attrs["column-order"]))
            arrays = {name: array for name, array in arrays.items() if not name.startswith(f"obsm/{key}/")}
            arrays[f"obsm/{key}"] = Stored(shape, lambda node=node: element(node).to_numpy())  # type: ignore[misc]
    is_empty = "X" not in arrays or 0 in arrays["X"].shape or getattr(file.get("X/data"), "size", 1) == 0
    wanted = request.options.array or (None if is_empty else "X")
    others = {
        name: arrays[name] for name in arrays if name != "X" and {"X", "layers", "obsm"} & {*name.split("/")}
    }
    name = choose_array(arrays if wanted or not others else others, wanted)
    root = "/".join([*name.split("/")[:2], ""]) if name.startswith("mod/") else ""
    slot = name.removeprefix(root).split("/")[0]
    obs, var = element(file[f"{root}obs"]), element(file[root + ("raw/var" if slot == "raw" else "var")])
    axes = [("var_name", var.index) if slot in ("varm", "varp") else ("obs_name", obs.index)]
    axes.append(("var_name", var.index if slot in ("X", "layers", "raw") else ()))
    (title, rows), (other, columns) = axes[::-1] if request.options.transpose else axes
    frames = {f"{root}obs": obs, f"{root}var": var} | ({"obs": element(file["obs"])} if root else {})
    table = array_table(
        arrays[name].load(),
        request,
        row_names={title: rows},
        column_names=columns,
        lists={
            f"{key}/{at}": np.asarray(cells) for key, frame in frames.items() for at, cells in frame.items()
        },
        notes=[f"read the array {quoted(name)}"],
        origin=source if title == "obs_name" and "mod" not in file else None,
    )
    return _genes_alone(table, var.get("feature_types", ())) if other == "var_name" else table


def read_loom(arrays: dict[str, Stored], request: Request) -> Table:
    """Its matrices have a column for each cell, whether or not ``--transpose`` says so."""
    name = choose_array(arrays, request.options.array or "matrix")
    lists, values = flat_arrays(arrays, name), arrays[name].load()
    cells = _first_of(lists, "col_attrs/", ["CellID", "obs_names", "cell_names"])
    cells = cells or {
        key.removeprefix("col_attrs/"): lists[key] for key in lists if key.startswith("col_attrs/")
    }
    genes = _first_of(lists, "row_attrs/", ["Gene", "var_names", "gene_names", "Accession"])
    if name.startswith(("col_attrs/", "row_attrs/")):
        return matrix_table(values, cells if name.startswith("col") else genes, lists=lists)
    return matrix_table(values.T, cells, next(iter(genes.values()), None), lists=lists)


def read_cell_ranger(arrays: dict[str, Stored], name: str, request: Request) -> Table:
    """10x Genomics' HDF5, of version 2 or 3."""
    lists, barcodes = flat_arrays(arrays, name), as_text(arrays[f"{name}/barcodes"].load())
    found = _first_of(lists, f"{name}/", ["features/name", "gene_names", "features/id"])
    values, genes = arrays[name].load(), next(iter(found.values()), ())
    if request.options.transpose:
        return matrix_table(values.T, {"gene": genes}, barcodes, lists=lists)
    table = matrix_table(values, {"barcode": barcodes}, genes, lists=lists)
    return _genes_alone(table, lists.get(f"{name}/features/feature_type", ()))


def read_matrix_market(source: Source, request: Request) -> Table:
    """10x Genomics puts barcodes.tsv and features.tsv beside matrix.mtx, which has a column for each cell."""
    from scipy.io import mminfo, mmread

    content = source.read()
    with damage_reported("Matrix Market"):
        entries = mminfo(io.BytesIO(content))[2]
        require_memory(32 * entries, f"reading {entries:,} entries")
        values = mmread(io.BytesIO(content))
    prefix, is_10x, _ = source.path.name.rpartition("matrix.mtx")

    def beside(*names: str) -> list[list[str]]:
        paths = [source.path.with_name(f"{prefix}{name}.tsv{end}") for name in names for end in ("", ".gz")]
        found = [open_source(path).text().lines for path in paths if path.is_file()]
        return [line.rstrip().split("\t") for lines in found[:1] for line in lines if line.strip()]

    cells, genes = (beside("barcodes"), beside("features", "genes")) if is_10x else ([], [])
    if values.shape != (len(genes), len(cells)):
        note = "each row is an item; if each column is, as in 10x, give --transpose"
        return array_table(values, request, notes=[] if request.options.transpose else [note])
    notes = ["read as 10x Genomics', with the names in the files beside it"]
    barcodes, names = [cell[0] for cell in cells], [gene[:2][-1] for gene in genes]
    table = matrix_table(values.T, {"barcode": barcodes}, names, notes=notes)
    return _genes_alone(table, [gene[2] for gene in genes if len(gene) > 2])


def _genes_alone(table: Table, kinds: Any) -> Table:
    """As Scanpy reads 10x's files: antibodies, sample tags, guides and peaks are counted on other scales."""
    pairs = list(zip(table.column_names or (), map(str, kinds), strict=False))
    others = {name: kind for name, kind in pairs if kind != _GENES}
    return replace(table, roles=others) if len(others) < len(pairs) else table


def _first_of(lists: dict[str, np.ndarray], prefix: str, names: list[str]) -> dict[str, np.ndarray]:
    return next(({name: lists[prefix + name]} for name in names if prefix + name in lists), {})
