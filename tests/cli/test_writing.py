import csv
import gzip
import io
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow.parquet
import pytest

from cluprop.files.output.atomic import replacing
from cluprop.files.output.result import Result
from cluprop.files.output.writing import Writer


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
    with pytest.raises(OSError, match="full"), replacing(path) as stream:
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
