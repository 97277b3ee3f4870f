"""Each format's own rules say which axis holds the items, what they are called, and what is a feature."""

import gzip
import json

import h5py
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
from scipy import io, sparse

from cluprop.io import write
from cluprop.runtime.atomic import replacing

X = np.array([[1.5, 0, 7], [0, 2.25, 3], [4, 1.25, 0], [9, 5, 2]])
CELLS, GENES = ["Zoë", "q", "r", "s"], ["CD3", "CD4", "CD8"]


def assert_named(dataset, values=X, names=CELLS, columns=None):
    np.testing.assert_array_equal(dataset.features, values)
    assert names in dataset.cells.values()
    assert columns in (None, dataset.names)


def as_bytes(names):
    return np.array([name.encode() for name in names])


def write_hdf5(path, arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)
    return path


@pytest.mark.parametrize(("ids", "names"), [(CELLS, CELLS), (as_bytes(CELLS), CELLS), ([70, 3, 51, 8],) * 2])
def test_names_beside_an_array(measure, tmp_path, ids, names):
    np.savez(tmp_path / "a.npz", ids=ids, emb=X.T, y=[0, 1, 1, 0])
    assert_named(dataset := measure(tmp_path / "a.npz", transpose=True), names=names)
    assert len(dataset.cells) == 1
    path = write_hdf5(tmp_path / "a.h5", {"one/x": X, "one/id": ids, "two/x": X, "two/id": ids[::-1]})
    assert measure(path, array="one/x").cells == {"one/id": names}
    assert_named(measure(json.dumps({"ids": names, "embeddings": X.tolist()})), names=names)


def test_names_that_are_pickled_or_in_matlab(measure, tmp_path):
    io.savemat(tmp_path / "a.mat", {"X": X, "names": np.array(CELLS, object)})
    assert_named(measure(tmp_path / "a.mat"))
    np.savez(tmp_path / "a.npz", ids=np.array(CELLS, object), emb=X)
    assert "pickled: ids" in measure(tmp_path / "a.npz").table.notes[-1]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([70, 3, 51, 8], name="account"),
        pd.RangeIndex(100, 140, 10, name="account"),
        pd.Index([0.5, 0.1, 0.7, 0.2]),
        pd.MultiIndex.from_arrays([[70, 3, 51, 8], [1.5, 2, 1, 1]], names=["shop", "week"]),
    ],
)
def test_parquet_index_is_carried(measure, tmp_path, index):
    pd.DataFrame(X, index, GENES).to_parquet(tmp_path / "a.parquet")
    assert_named(measure(tmp_path / "a.parquet"), names=index.get_level_values(0).tolist(), columns=GENES)


@pytest.mark.parametrize("form", ["R", "csv", "xlsx", "parquet"])
def test_transposed_table(measure, tmp_path, form):
    frame, path = pd.DataFrame(X.T, GENES, CELLS), tmp_path / f"a.{form}"
    {
        "R": lambda: frame.to_csv(path, sep="\t", index_label=False),
        "csv": lambda: frame.rename_axis("gene").to_csv(path),
        "xlsx": lambda: frame.to_excel(path),
        "parquet": lambda: frame.to_parquet(path),
    }[form]()
    assert_named(measure(path, transpose=True), columns=GENES)


@pytest.fixture
def cells():
    """As AnnData holds them."""
    anndata = pytest.importorskip("anndata")
    obs, var = (pd.DataFrame(index=pd.Index(names, object)) for names in (CELLS, GENES))
    obs["cluster"] = pd.Categorical.from_codes([1, -1, 0, 1], pd.Index(["B", "T"], object))
    return anndata.AnnData(sparse.csc_matrix(X), obs, var, layers={"twice": 2 * X}, varm={"PCs": X.T})


def test_every_slot_of_an_h5ad(measure, tmp_path, cells):
    cells.obsm["frame"] = pd.DataFrame(X[:, :2], cells.obs.index, pd.Index(["b", "a"], object))
    cells.raw = cells[:, :2].copy()
    cells.write_h5ad(path := tmp_path / "a.h5ad")
    assert_named(measure(path), columns=GENES)
    assert_named(measure(path, array="twice"), 2 * X, columns=GENES)
    assert_named(measure(path, array="raw/X"), X[:, :2], columns=GENES[:2])
    assert_named(measure(path, array="obsm/frame"), X[:, :2])
    assert_named(measure(path, array="PCs"), X.T, GENES)
    assert_named(measure(path, transpose=True), X.T, GENES, CELLS)
    assert measure(path, label_column="cluster").labels.tolist() == [1, -1, 0, 1]


@pytest.mark.parametrize("nothing", [None, sparse.csr_matrix(X.shape)])
def test_h5ad_without_x_comes_back_whole(measure, tmp_path, cells, nothing):
    cells.obsm["X_pca"], cells.X, cells.layers = X, nothing, {}
    cells.write_h5ad(tmp_path / "a.h5ad")
    assert_named(dataset := measure(tmp_path / "a.h5ad"))
    with replacing(path := tmp_path / "b.h5ad") as stream:
        assert write(stream, path, dataset.table, {"cluster": np.arange(4)}) == ["cluster_2"]
    written = pytest.importorskip("anndata").read_h5ad(tmp_path / "b.h5ad")
    assert (list(written.obs), written.obs["cluster_2"].dtype) == (["cluster", "cluster_2"], "category")
    assert written.obs["cluster"].cat.codes.tolist() == [1, -1, 0, 1]
    np.testing.assert_array_equal(written.varm["PCs"], X.T)


def test_mudata_names_the_cells_of_each_modality(measure, tmp_path, cells):
    with h5py.File(tmp_path / "a.h5mu", "w") as file:
        for name, part in {"mod/rna": cells, "obs": cells.obs[::-1], "var": cells.var}.items():
            pytest.importorskip("anndata").io.write_elem(file, name, part)
    assert_named(measure(tmp_path / "a.h5mu", array="mod/rna/X"), columns=GENES)


def test_h5ad_from_before_version_0_8(measure, tmp_path):
    names = list("pqrs")
    codes, kinds, rows = [1, -1, 0, 1], as_bytes("BT"), sparse.csr_matrix(X)
    arrays = {f"X/{part}": getattr(rows, part) for part in ("data", "indices", "indptr")}
    arrays |= {"obs": np.rec.fromarrays([as_bytes(names), codes], names="index,kind")}
    arrays |= {"var": np.rec.fromarrays([as_bytes(GENES)], names="index"), "uns/kind_categories": kinds}
    arrays |= {"obsm": np.array([(row,) for row in 2 * X], [("X_pca", "f8", 3)])}
    with h5py.File(write_hdf5(tmp_path / "6.h5ad", arrays), "r+") as file:
        file["X"].attrs.update(h5sparse_format="csr", h5sparse_shape=X.shape)
    arrays = {"X": X, "obs/id": as_bytes(names), "var/_index": as_bytes(GENES), "obsm/X_pca": 2 * X}
    arrays |= {"obs/kind": codes, "obs/__categories/kind": kinds}
    with h5py.File(write_hdf5(tmp_path / "7.h5ad", arrays), "r+") as file:
        for frame, index, columns in (("obs", "id", ["kind"]), ("var", "_index", [])):
            file[frame].attrs.update({"_index": index, "column-order": columns})
            file[frame].attrs.update({"encoding-type": "dataframe", "encoding-version": "0.1.0"})
        file["obs/kind"].attrs["categories"] = file["obs/__categories/kind"].ref
    for path in (tmp_path / "6.h5ad", tmp_path / "7.h5ad"):
        assert_named(dataset := measure(path, label_column="kind"), names=names, columns=GENES)
        assert dataset.labels.tolist() == codes
        assert_named(measure(path, array="X_pca"), 2 * X, names)


@pytest.mark.parametrize("transpose", [False, True])
def test_loom_has_a_column_for_each_cell(measure, tmp_path, transpose):
    arrays = {"matrix": X.T, "layers/spliced": 2 * X.T, "col_attrs/pca": X[:, :2]}
    arrays |= {"col_attrs/CellID": as_bytes(CELLS), "row_attrs/Gene": as_bytes(GENES)}
    path = write_hdf5(tmp_path / "a.loom", arrays)
    assert_named(measure(path, transpose=transpose), columns=GENES)
    assert_named(measure(path, transpose=transpose, array="spliced"), 2 * X)
    assert_named(measure(path, array="pca"), X[:, :2])


def test_10x_tells_its_genes_from_other_features(measure, tmp_path):
    counts, kinds = sparse.csc_matrix(X.T), ["Gene Expression", "Antibody Capture", "Gene Expression"]
    parts = {part: getattr(counts, part) for part in ("data", "indices", "indptr", "shape")}
    parts["barcodes"] = as_bytes(CELLS)
    arrays = {f"hg19/{name}": part for name, part in (parts | {"gene_names": as_bytes(GENES)}).items()}
    assert_named(measure(write_hdf5(tmp_path / "2.h5", arrays)), columns=GENES)
    parts |= {"features/name": as_bytes(GENES), "features/feature_type": as_bytes(kinds)}
    write_hdf5(tmp_path / "3.h5", {f"matrix/{name}": part for name, part in parts.items()})
    io.mmwrite(tmp_path / "s1_matrix.mtx", counts)
    (tmp_path / "s1_barcodes.tsv").write_bytes("\n".join(CELLS).encode())
    features = "".join(f"E{gene}\t{gene}\t{kind}\n" for gene, kind in zip(GENES, kinds, strict=True))
    (tmp_path / "s1_features.tsv.gz").write_bytes(gzip.compress(features.encode()))
    for name, transpose in [("3.h5", False), ("s1_matrix.mtx", False), ("s1_matrix.mtx", True)]:
        assert_named(dataset := measure(tmp_path / name, transpose=transpose), columns=GENES)
        assert dataset.table.roles == {"CD4": "Antibody Capture"}


@pytest.mark.parametrize(
    "head",
    [
        "name\ta\tb\tc\tkind\tcode\tw\ns\tcontinuous\tc\tc\td\t1 2\tc\nmeta\t\t\tunit=cm\tclass\t\tweight",
        "mS#name\tC#a\tb\tc\tcD#kind\tD#code\ti#w",
    ],
)
def test_orange_declares_types_and_roles(measure, head):
    rows = [
        f"{name}\t{a}\t{b}\t{c}\t{at % 2}\t1\t{at}.5"
        for at, (name, (a, b, c)) in enumerate(zip(CELLS, X, strict=True))
    ]
    assert_named(dataset := measure("\n".join([head, *rows])), columns=list("abc"))
    assert dataset.labels.tolist() == [0, 1, 0, 1]


def test_libsvm_with_several_classes_or_none(measure):
    labels = ["1,2", "", "2", "1,2"]
    lines = [f"{y} 1:{a} 2:{b} 3:{c} # {name}" for y, (a, b, c), name in zip(labels, X, CELLS, strict=True)]
    assert_named(dataset := measure("\n".join(lines), label_column="label"))
    assert dataset.labels.tolist() == [0, -1, 1, 0]


def test_words_with_blanks_among_glove_vectors(measure):
    words, values = (
        ["the", ". . .", "of", "at name@domain.com", "route 66", "", *"abcde"],
        np.arange(55).reshape(11, 5) % 7 / 4,
    )
    dataset = measure(
        "\n".join(" ".join([word, *map(str, row)]) for word, row in zip(words, values, strict=True))
    )
    assert_named(dataset, values, words)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda rows: pyarrow.array(rows.tolist()),
        lambda rows: pyarrow.FixedSizeListArray.from_arrays(rows.ravel().astype("f4"), 6),
        lambda rows: pyarrow.FixedShapeTensorArray.from_numpy_ndarray(rows.reshape(4, 2, 3)),
        lambda rows: pyarrow.array([{"model": "m", "values": row} for row in rows.tolist()]),
    ],
)
def test_embeddings_in_parquet(measure, tmp_path, wrap):
    values = np.tile(X, 2)
    columns = {"name": CELLS, "v": wrap(values)}
    pyarrow.parquet.write_table(pyarrow.table(columns), tmp_path / "a.parquet")
    assert_named(measure(tmp_path / "a.parquet"), values)
