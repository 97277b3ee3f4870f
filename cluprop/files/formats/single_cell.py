"""Which axis holds the cells, and where their names are, in the files of single-cell tools."""

from dataclasses import replace
from typing import Any

from cluprop.files.formats.archives import Stored, choose_array, read_archive
from cluprop.files.formats.arrays import Matrix, read_matrix_market
from cluprop.files.formats.source import Source, open_source
from cluprop.files.options import ReadOptions

_GENES = "Gene Expression"


def read_anndata(arrays: dict[str, Stored], options: ReadOptions, file: Any) -> Matrix:
    """``X``, or else the only other matrix with a row for each cell. MuData has an AnnData in each mod."""
    wanted = options.array or ("X" if "X" in arrays else None)
    of_cells = {name: arrays[name] for name in arrays if {"X", "layers", "obsm"} & set(name.split("/"))}
    name = choose_array(arrays if wanted else of_cells, wanted)
    root = "/".join([*name.split("/")[:2], ""]) if name.startswith("mod/") else ""
    slot = name.removeprefix(root).split("/")[0]

    def index(frame: str, title: str) -> dict[str, str]:
        stated = file[root + frame].attrs.get("_index") if root + frame in file else None
        return _first_of(arrays, f"{root}{frame}/", [str(stated), "index", "_index"], title)

    obs = index("obs", "obs_name")
    var = index({"raw": "raw/var", "raw.X": "raw.var"}.get(slot, "var"), "var_name")
    axes = {"obsm": (obs, {}), "obsp": (obs, {}), "varm": (var, {}), "varp": (var, {}), "uns": ({}, {})}
    return read_archive(arrays, name, options.transpose, axes.get(slot, (obs, var)))


def read_loom(arrays: dict[str, Stored], options: ReadOptions) -> Matrix:
    """Its matrices have a column for each cell, whether or not ``--transpose`` says so."""
    name = choose_array(arrays, options.array or "matrix")
    cells = _first_of(arrays, "col_attrs/", ["CellID", "obs_names", "cell_names"])
    genes = _first_of(arrays, "row_attrs/", ["Gene", "var_names", "gene_names", "Accession"])
    axes = {"col_attrs": (cells, {}), "row_attrs": (genes, {})}.get(name.split("/")[0])
    return read_archive(arrays, name, axes is None, axes or (genes, cells))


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
