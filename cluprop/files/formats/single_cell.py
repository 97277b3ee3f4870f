"""Which axis holds the cells, and where their names are, in the files of single-cell tools."""

import warnings
from dataclasses import replace
from typing import Any

from cluprop.files.formats.archives import Stored, choose_array, read_archive
from cluprop.files.formats.arrays import Matrix, read_matrix_market
from cluprop.files.formats.source import Source, open_source
from cluprop.files.options import ReadOptions
from cluprop.files.selection import list_names

_GENES = "Gene Expression"


def read_anndata(arrays: dict[str, Stored], options: ReadOptions, file: Any, source: Source) -> Matrix:
    """``X``, or else the only other matrix with a row for each cell. MuData has an AnnData in each mod."""
    is_empty = "X" not in arrays or 0 in arrays["X"].shape or getattr(file.get("X/data"), "size", 1) == 0
    wanted = options.array or (None if is_empty else "X")
    of_cells = {name: arrays[name] for name in arrays if {"X", "layers", "obsm"} & set(name.split("/"))}
    of_cells.pop("X", None)
    name = choose_array(arrays if wanted or not of_cells else of_cells, wanted)
    root = "/".join([*name.split("/")[:2], ""]) if name.startswith("mod/") else ""
    slot = name.removeprefix(root).split("/")[0]

    def index(frame: str, title: str) -> dict[str, str]:
        stated = file[root + frame].attrs.get("_index") if root + frame in file else None
        return _first_of(arrays, f"{root}{frame}/", [str(stated), "index", "_index"], title)

    obs = index("obs", "obs_name")
    var = index({"raw": "raw/var", "raw.X": "raw.var"}.get(slot, "var"), "var_name")
    rows, columns = (
        var if slot in ("varm", "varp") else obs,
        var if slot in ("X", "layers", "raw", "raw.X") else {},
    )
    matrix = read_archive(arrays, name, options.transpose, (rows, columns))
    if columns and len(kinds := set(map(str, matrix.lists.get(f"{root}var/feature_types", ())))) > 1:
        warnings.warn(
            f"features of the types {list_names(sorted(kinds))} are clustered together", stacklevel=2
        )
    is_recent = file["obs"].attrs.get("encoding-version") == "0.2.0" and "mod" not in file
    return replace(matrix, annotated=source) if is_recent and "obs_name" in matrix.row_names else matrix


def read_loom(arrays: dict[str, Stored], options: ReadOptions) -> Matrix:
    """Its matrices have a column for each cell, whether or not ``--transpose`` says so."""
    name = choose_array(arrays, options.array or "matrix")
    cells = _first_of(arrays, "col_attrs/", ["CellID", "obs_names", "cell_names"])
    genes = _first_of(arrays, "row_attrs/", ["Gene", "var_names", "gene_names", "Accession"])
    cells = cells or {key.removeprefix("col_attrs/"): key for key in arrays if key.startswith("col_attrs/")}
    if name.startswith(("col_attrs/", "row_attrs/")):
        return read_archive(arrays, name, False, (cells if name[0] == "c" else genes, {}))
    return read_archive(arrays, name, True, (genes, cells))


def read_cell_ranger(arrays: dict[str, Stored], name: str, transpose: bool) -> Matrix:
    """10x Genomics' HDF5, of version 2 or 3."""
    genes = _first_of(arrays, f"{name}/", ["features/name", "gene_names", "features/id"], "gene")
    matrix = read_archive(arrays, name, transpose, ({"barcode": f"{name}/barcodes"}, genes))
    return (
        matrix if transpose else _genes_alone(matrix, matrix.lists.get(f"{name}/features/feature_type", []))
    )


def read_market_with_names(source: Source, options: ReadOptions) -> Matrix:
    """10x Genomics puts barcodes.tsv and features.tsv beside matrix.mtx, which has a column for each cell."""
    prefix, is_10x, _ = source.path.name.rpartition("matrix.mtx")

    def beside(*names: str) -> list[list[str]]:
        paths = (source.path.with_name(f"{prefix}{name}.tsv{end}") for name in names for end in ("", ".gz"))
        found = next(filter(lambda path: path.is_file(), paths), None) if is_10x else None
        text = open_source(found).read().decode(errors="replace") if found else ""
        return [line.split("\t") for line in text.splitlines() if line]

    cells, genes, matrix = (
        beside("barcodes"),
        beside("features", "genes"),
        read_matrix_market(source, options),
    )
    stored = matrix.values.T if options.transpose else matrix.values
    if stored.shape != (len(genes), len(cells)):
        return matrix
    matrix = Matrix(
        stored.T.tocsr() if hasattr(stored, "tocsr") else stored.T,
        notes=["read as 10x Genomics', with the names in the files beside it"],
        row_names={"barcode": [cell[0] for cell in cells]},
        column_names=[gene[:2][-1] for gene in genes],
    )
    return _genes_alone(matrix, [gene[2] for gene in genes if len(gene) > 2])


def _genes_alone(matrix: Matrix, kinds: Any) -> Matrix:
    """As Scanpy reads them: antibodies, sample tags, guides and peaks are counted on other scales."""
    others = {at: str(kind) for at, kind in enumerate(kinds) if kind != _GENES}
    return replace(matrix, declared=others) if len(others) < len(kinds) else matrix


def _first_of(arrays: dict[str, Stored], prefix: str, names: list[str], title: str = "") -> dict[str, str]:
    return next(({title or name: prefix + name} for name in names if prefix + name in arrays), {})
