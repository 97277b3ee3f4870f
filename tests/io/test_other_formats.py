import datetime
import gzip
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
from scipy import sparse
from sklearn.datasets import dump_svmlight_file

X = np.array([[1.5, 0, 7], [0, 2.25, 3], [4, 1.234, 0], [9, 5, 2]])


def save_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def test_sheet_with_title_margin_dates_and_total(measure, tmp_path):
    rows = [[None, datetime.date(2024, 1, 2), True, *row] for row in X.tolist()]
    rows[1][4] = "2,25"  # typed as text, which must not make 1234 of the 1.234 below it
    table = [
        ["Survey"],
        [],
        [None, "day", "ok", "a", "b", "c"],
        *rows,
        [None, "Total", None, 14.5, 8.484, 12],
    ]
    dataset = measure(save_workbook(tmp_path / "a.xlsx", cover=[["Read me"]], data=table))
    np.testing.assert_array_equal(dataset.features, X)
    assert dataset.table.place(0) == "row 4"


def test_choosing_a_sheet(measure, tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", first=X.tolist(), second=(2 * X).tolist())
    np.testing.assert_array_equal(measure(path).features, X)
    assert "(second) give --sheet" in measure(path).table.notes[0]
    np.testing.assert_array_equal(measure(path, like=measure(path, sheet="2").table.reading).features, 2 * X)
    np.testing.assert_array_equal(measure(path, sheet="SECOND").features, 2 * X)
    with pytest.raises(ValueError, match="the sheets are first, second"):
        measure(path, sheet="third")


def test_formula_without_a_result_does_not_pass_for_empty(measure, tmp_path):
    for rows in ([[1, 5], [7, "=A2*2"], [3, 4]], [[1], [7, "=A2*2"], [3, "=A3*2"]]):
        with pytest.raises(ValueError, match="'b': the formula on row 3 was never calculated"):
            measure(save_workbook(tmp_path / "a.xlsx", data=[["a", "b"], *rows]))


def test_parquet_with_embeddings(measure, tmp_path):
    table = pyarrow.table({"text": list("abab"), "a": X[:, 0], "vector": X[:, 1:].tolist()})
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet")
    dataset = measure(tmp_path / "a.parquet", label_column="text")
    np.testing.assert_array_equal(dataset.features, X)
    assert dataset.labels.tolist() == [0, 1, 0, 1]


def test_npy_is_mapped(measure, tmp_path):
    np.save(tmp_path / "a.npy", X.astype(np.uint8))
    features = measure(tmp_path / "a.npy").features
    assert isinstance(features, np.memmap)
    np.testing.assert_array_equal(features, X.astype(np.uint8))


def test_npy_of_images_and_of_records(measure, tmp_path):
    np.save(tmp_path / "a.npy", np.arange(24).reshape(2, 3, 4))
    assert measure(tmp_path / "a.npy").features.shape == (2, 12)
    np.save(tmp_path / "b.npy", np.array([("p", 1.5), ("q", 4)], dtype=[("name", "U1"), ("x", float)]))
    assert measure(tmp_path / "b.npy").features.tolist() == [[1.5], [4]]


def test_npz(measure, tmp_path):
    np.savez(tmp_path / "a.npz", X=X, y=np.array(["u", "v", "v", "u"]))
    dataset = measure(tmp_path / "a.npz", label_column="y")
    np.testing.assert_array_equal(dataset.features, X)
    assert dataset.labels.tolist() == [0, 1, 1, 0]
    np.savez(tmp_path / "d.npz", X=-X, y=[0, -7, 1, 1])
    assert measure(tmp_path / "d.npz", na_values=("-7",)).features[0, 2] == -7
    np.savez(tmp_path / "b.npz", train=X, test=2 * X)
    with pytest.raises(ValueError, match=r"--array.*train, test"):
        measure(tmp_path / "b.npz")
    np.testing.assert_array_equal(measure(tmp_path / "b.npz", array="test").features, 2 * X)
    sparse.save_npz(tmp_path / "c.npz", sparse.coo_matrix(X))
    np.testing.assert_array_equal(measure(tmp_path / "c.npz").features, X)


@pytest.mark.parametrize("zero_based", [True, False])
def test_libsvm(measure, tmp_path, zero_based):
    with gzip.open(tmp_path / "a.gz", "wb") as stream:
        dump_svmlight_file(X, [-1, 1, 1, -1], stream, zero_based=zero_based, comment="made here")
    dataset = measure(tmp_path / "a.gz", label_column="label")
    np.testing.assert_array_equal(dataset.features, X)
    assert dataset.labels.tolist() == [0, 1, 1, 0]


def test_bad_libsvm_line_is_named(measure):
    with pytest.raises(ValueError, match="line 3 is not valid LIBSVM"):
        measure("1 1:2\n0 2:3\n1 oops\n0 1:1\n")


@pytest.mark.parametrize(("name", "write"), [("a.npy", np.save), ("a.npz", np.savez)])
def test_nothing_is_unpickled(measure, tmp_path, name, write):
    class LeavesATrace:
        def __reduce__(self):
            return open, (str(tmp_path / "trace"), "w")

    write(tmp_path / name, np.array([[LeavesATrace(), 1]]))
    with pytest.raises(ValueError, match="never loaded"):
        measure(tmp_path / name)
    assert not (tmp_path / "trace").exists()


@pytest.mark.parametrize("suffix", ["npy", "npz", "xlsx", "parquet"])
def test_file_cut_short(measure, tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    {
        "npy": lambda: np.save(path, X),
        "npz": lambda: np.savez(path, X),
        "xlsx": lambda: save_workbook(path, data=X.tolist()),
        "parquet": lambda: pyarrow.parquet.write_table(pyarrow.table({"a": X[:, 0]}), path),
    }[suffix]()
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(ValueError, match="damaged"):
        measure(path)


def test_archive_that_declares_too_much_is_not_unpacked(measure, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "x")
        archive.filelist[0].file_size = 2**33
    with pytest.raises(ValueError, match="limit of 4 GiB"):
        measure(tmp_path / "a.xlsx")


def test_option_for_another_format_is_refused(measure):
    with pytest.raises(ValueError, match="--sheet does not apply to text"):
        measure("a,b\n1,2\n", sheet="data")


def test_a_stray_cell_in_a_sheets_far_corner_is_refused(read, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    workbook.save(tmp_path / "a.xlsx")
    with pytest.raises(MemoryError, match="1,048,576 rows of 16,384 columns"):
        read(tmp_path / "a.xlsx")


def test_structs_decimals_and_sparse_vectors_in_parquet(measure, tmp_path):
    spark = [{"type": 0, "size": 3, "indices": np.flatnonzero(row), "values": row[row != 0]} for row in X]
    spark[3] = {"type": 1, "size": None, "indices": None, "values": X[3]}
    columns = {
        "size": [{"a": a, "inner": {"b": b, "note": "x"}} for a, b, _ in X],
        "price": [Decimal(f"{c:.2f}") for c in X[:, 2]],
        "v": spark,
    }
    pyarrow.parquet.write_table(pyarrow.table(columns), tmp_path / "a.parquet")
    dataset = measure(tmp_path / "a.parquet")
    np.testing.assert_array_equal(dataset.features, np.tile(X, 2))
    assert dataset.names == ["size.a", "size.inner.b", "price", "v"]
