import csv
import gzip
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from cluprop.files.output.result import Result
from cluprop.files.output.writing import Writer, write_table
from cluprop.runtime.atomic import check_writable, replacing


@pytest.fixture
def written(read):
    """The bytes of an output named ``name``, with each row in a cluster of its own."""

    def written(content, name, source="data.csv"):
        dataset = read(content)
        stream = io.BytesIO()
        result = Result(dataset.table, np.arange(len(dataset.kept)))
        Writer(name and Path(name), Path(source)).write(stream, result)
        return stream.getvalue()

    return written


MESSY = 'Bericht\r\n\r\nName;Größe\r\n;cm\r\n"Zoë\nA";1,50\r\n\r\nBo ; 2,25\r\nSumme;3,75'


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_own_format_comes_back_as_it_went_in(written, encoding):
    expected = (
        'Bericht\r\n\r\nName;Größe;cluster\r\n;cm;\r\n"Zoë\nA";1,50;0\r\n\r\nBo ; 2,25;1\r\nSumme;3,75;'
    )
    assert written(MESSY.encode(encoding), "out.csv") == expected.encode(encoding)


def test_standard_output_is_plain_csv(written):
    assert written(MESSY, None).decode() == 'Name,Größe,cluster\n"Zoë\nA","1,50",0\nBo ," 2,25",1\n'


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ('"x" "y"\n"1" 5 2\n"2" 3 9\n', "out.csv", '"x" "y" cluster\n"1" 5 2 0\n"2" 3 9 1\n'),
        ("x,y\n5,2,\n3,9,\n", "out.csv", "x,y,,cluster\n5,2,,0\n3,9,,1\n"),
        ("5,2\n3,9\n", "out.csv", "5,2,0\n3,9,1\n"),
        ("5,2\n3,9\n", None, "column1,column2,cluster\n5,2,0\n3,9,1\n"),
        (",x\n0,2\n1,9\n", "out.tsv", "\tx\tcluster\n0\t2\t0\n1\t9\t1\n"),
        ("x,Cluster\n5,0\n3,0\n", None, "x,Cluster,cluster_2\n5,0,0\n3,0,1\n"),
    ],
)
def test_the_new_column_lines_up(written, text, name, expected):
    assert written(text, name).decode() == expected


def test_gzip_and_npy(written):
    assert gzip.decompress(written("x\n5\n3\n", "out.csv.gz")) == b"x,cluster\n5,0\n3,1\n"
    assert np.load(io.BytesIO(written("x\n5\n3\n", "out.npy"))).tolist() == [0, 1]


RISKY = "=A1,id,card,x\n=1+1,007,12345678901234567890,1.5\n@cmd,010,12345678901234567891,2\n#REF!,011,1,3\n"


def test_xlsx_keeps_text_as_text(written):
    sheet = openpyxl.load_workbook(io.BytesIO(written(RISKY, "out.xlsx"))).active
    assert list(sheet.values)[:2] == [
        ("=A1", "id", "card", "x", "cluster"),
        ("=1+1", "007", "12345678901234567890", 1.5, 0),
    ]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


def test_xlsx_gets_numbers_unless_they_have_a_unit(written):
    sheet = openpyxl.load_workbook(io.BytesIO(written("a;b\n1.234,5;7 kg\n2;9 kg\n", "out.xlsx"))).active
    assert list(sheet.values)[1] == (1234.5, "7 kg", 0)


def test_workbook_keeps_its_sheets_and_formats(written, tmp_path):
    workbook = openpyxl.Workbook()
    for row in [["Title"], ["name", "share"], ["=1+1", 0.5], ["b", 0.25], ["c", 0.1], ["Total", 0.85]]:
        workbook.active.append(row)
    workbook.active["A3"].data_type = "s"
    workbook.active["B3"].number_format = "0%"
    workbook.create_sheet("notes")["A1"] = "keep me"
    workbook.save(tmp_path / "in.xlsx")

    result = openpyxl.load_workbook(io.BytesIO(written(tmp_path / "in.xlsx", "out.xlsx", "in.xlsx")))
    sheet = result.active
    assert [cell.value for cell in sheet["C"]] == [None, "cluster", 0, 1, 2, None]
    assert (sheet["A3"].value, sheet["A3"].data_type, sheet["B3"].number_format) == ("=1+1", "s", "0%")
    assert result["notes"]["A1"].value == "keep me"
    rows = list(csv.reader(written(tmp_path / "in.xlsx", None).decode().splitlines()))
    assert rows[:2] == [["name", "share", "cluster"], ["=1+1", "0.5", "0"]]


def test_parquet_keeps_its_types(written, save):
    content = written(RISKY, "out.parquet")
    table = pyarrow.parquet.read_table(io.BytesIO(content))
    assert table.select(["id", "x", "cluster"]).to_pylist()[0] == {"id": "007", "x": 1.5, "cluster": 0}
    again = pyarrow.parquet.read_table(io.BytesIO(written(save(content, "in.parquet"), "out.parquet")))
    assert again.drop_columns("cluster_2") == table


def test_failed_write_leaves_the_old_file(save, tmp_path):
    path = save("old")
    with pytest.raises(OSError, match=r"full.*data\.csv"), replacing(path) as stream:
        stream.write(b"half")
        raise OSError("disk full")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_replacing_keeps_links_and_permissions(save, tmp_path):
    path, link = save("old"), tmp_path / "link.csv"
    path.chmod(0o600)
    link.symlink_to(path)
    with replacing(link) as stream:
        stream.write(b"new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("suffix", ["csv", "csv.gz", "npy", "parquet", "jsonl"])
def test_full_disk_names_the_file(run, blobs, tmp_path, suffix):
    (tmp_path / f"out.{suffix}").symlink_to("/dev/full")
    assert f"out.{suffix}: No space left" in run(blobs.path, "-o", tmp_path / f"out.{suffix}").err


def test_draft_of_a_killed_writer_goes_and_that_of_a_living_one_stays(tmp_path):
    script = (
        "import os, pathlib, sys; from cluprop.runtime.atomic import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])): os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "killed"], cwd=Path(__file__).parents[2])
    assert len(list(tmp_path.iterdir())) == 1
    with replacing(tmp_path / "a"), replacing(tmp_path / "b"):
        pass
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_standard_input_is_not_overwritten(save, monkeypatch):
    path = save("precious")
    with path.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        check_writable(save("old", "other.csv"), [Path("-")])
        with pytest.raises(ValueError, match="is the input"):
            check_writable(path, [Path("-")])


@pytest.mark.parametrize(("name", "text"), [("a.csv", '\'=1+1, "x"'), ("a.xlsx", '=1+1, "x"')])
def test_table_of_our_own_keeps_text_as_text(name, text):
    stream = io.BytesIO()
    write_table(stream, Path(name), {"cluster": [-1], "share": [0.5], "words": ['=1+1, "x"']})
    table = (pd.read_csv if name == "a.csv" else pd.read_excel)(io.BytesIO(stream.getvalue()))
    assert table.to_dict("list") == {"cluster": [-1], "share": [0.5], "words": [text]}


def test_table_as_h5ad(read, tmp_path):
    anndata = pytest.importorskip("anndata")
    dataset, path = read("name,x,y\np,1.5,2\nq,NA,1\nr,4,7\n", missing="skip"), tmp_path / "a.h5ad"
    with replacing(path) as stream:
        result = Result(
            dataset.table, np.array([1, -1, 0]), {"probability": np.array([1, np.nan, 0.5])}, dataset
        )
        Writer(path, Path("data.csv")).write(stream, result)
    cells = anndata.read_h5ad(path)
    assert cells.to_df().to_dict("index") == {"p": {"x": 1.5, "y": 2}, "r": {"x": 4, "y": 7}}
    assert cells.obs.to_dict("list") == {
        "name": ["p", "r"],
        "cluster": ["1", "0"],
        "cluster_probability": [1, 0.5],
    }


def test_mapped_array_as_h5ad(run, blobs, tmp_path):
    anndata = pytest.importorskip("anndata")
    np.save(tmp_path / "a.npy", blobs.points)
    assert run(tmp_path / "a.npy", "-o", tmp_path / "a.h5ad").status == 0
    cells = anndata.read_h5ad(tmp_path / "a.h5ad")
    assert (cells.X.tolist(), cells.obs["cluster"].astype(int).tolist()) == (
        blobs.points.tolist(),
        blobs.groups,
    )
