import csv
import gzip
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from cluprop.io import write, write_frame
from cluprop.runtime.atomic import check_writable, replacing


@pytest.fixture
def written(read):
    """The bytes of an output named ``name``, with each row in a cluster of its own."""

    def written(content, name, more=()):
        table, stream = read(content), io.BytesIO()
        write(stream, name and Path(name), table, {"cluster": np.arange(len(table)), **dict(more)})
        return stream.getvalue()

    return written


MESSY = 'Bericht\r\n\r\nName;Größe\r\n;cm\r\n"Zoë\nA";1,50\r\n\r\nBo ; 2,25\r\nSumme;3,75'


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

    result = openpyxl.load_workbook(io.BytesIO(written(tmp_path / "in.xlsx", "out.xlsx")))
    sheet = result.active
    assert [cell.value for cell in sheet["C"]] == [None, "cluster", 0, 1, 2, None]
    assert (sheet["A3"].value, sheet["A3"].data_type, sheet["B3"].number_format) == ("=1+1", "s", "0%")
    assert result["notes"]["A1"].value == "keep me"
    rows = list(csv.reader(written(tmp_path / "in.xlsx", None).decode().splitlines()))
    assert rows[:2] == [["name", "share", "cluster"], ["'=1+1", "0.5", "0"]]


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
    write_frame(stream, Path(name), pd.DataFrame({"cluster": [-1], "share": [0.5], "words": ['=1+1, "x"']}))
    table = (pd.read_csv if name == "a.csv" else pd.read_excel)(io.BytesIO(stream.getvalue()))
    assert table.to_dict("list") == {"cluster": [-1], "share": [0.5], "words": [text]}


FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", '="007"', "-cmd|' /C calc'!A0", "-1-1"]
HARMLESS = ["-3", "+4.5", "-1e-5", "-", "-5 %", "+44 20 7946", "-0.5 -1.5", "a=b"]


@pytest.mark.parametrize(("name", "delimiter"), [("out.csv", ","), ("out.tsv", "\t"), (None, ",")])
def test_no_formula_reaches_csv_and_numbers_stay(written, name, delimiter):
    cells = [*FORMULAS, *HARMLESS]
    text = pd.DataFrame({"=head": cells, "x": np.arange(len(cells)) % 3 - 1.5}).to_csv(index=False)
    content = written("=title\n" + text, name, {"cluster_name": cells}).decode()
    header, *rows = (
        row for row in csv.reader(io.StringIO(content), delimiter=delimiter) if row != ["'=title"]
    )
    expected = [f"'{cell}" for cell in FORMULAS] + HARMLESS
    assert (header[0], rows[0][1]) == ("'=head", "-1.5")
    assert [row[0] for row in rows] == [row[3] for row in rows] == expected


def test_json_lines_keep_the_exact_text_and_repeated_names(written):
    content = written("a,a,x\n=1+1,007,1.5\n@b,12345678901234567890,NA\n", "out.jsonl")
    assert list(map(json.loads, content.splitlines())) == [
        {"a": "=1+1", "a.1": "007", "x": 1.5, "cluster": 0},
        {"a": "@b", "a.1": "12345678901234567890", "x": None, "cluster": 1},
    ]


@pytest.mark.parametrize("name", [None, "out.csv", "out.jsonl"])
def test_escape_codes_reach_a_file_but_no_terminal(read, name):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    table, streams = read("note,x\n\x1b[2J\x9b1m\u202e,1.5\nb,2\n"), (io.BytesIO(), Terminal())
    for stream in streams:
        write(stream, name and Path(name), table, {"cluster": [0, 1]})
    file, terminal = (stream.getvalue().decode() for stream in streams)
    assert "\x9b1m\u202e" in file
    assert r"[2J\x9b1m\u202e" in terminal and terminal.replace("\n", "").isprintable()


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl", "out.parquet", "out.xlsx"])
def test_no_new_column_replaces_one_of_the_users(written, read, name):
    content = written("x,Cluster_Probability\n1.5,mine\n2,too\n", name, {"cluster_probability": [0.5, 1]})
    assert read(content).data.to_dict("list") == {
        "x": [1.5, 2],
        "Cluster_Probability": ["mine", "too"],
        "cluster_2": [0, 1],
        "cluster_2_probability": [0.5, 1],
    }


def test_table_as_h5ad_keeps_its_columns_and_types(read, tmp_path):
    anndata = pytest.importorskip("anndata")
    own = {"in/out": "u", "in_out": "v", "_index": "w", "price": 1.5, "n": 2**60 + 1, "ok": True, "v": [1, 2]}
    records = [{"name": "p", "x": 1.5, **own}, {"name": "q", **own}, {"name": "r", "x": 4, **own, "n": None}]
    table = read(json.dumps(records))
    added = {"cluster": np.array([1, -1, 0]), "cluster_probability": np.array([1, np.nan, 0.5])}
    with replacing(path := tmp_path / "a.h5ad") as stream:
        write(stream, path, table, added, matrix=(np.array([[1.5], [np.nan], [4]]), ["x"]))
    cells = anndata.read_h5ad(path)
    assert cells.obs["cluster"].tolist() == ["1", "-1", "0"]
    assert cells.to_df().dropna().to_dict("index") == {"p": {"x": 1.5}, "r": {"x": 4}}
    assert cells.obs.iloc[0].tolist() == ["p", "u", "v", "w", 1.5, 2**60 + 1, True, "1", 1]
    assert (cells.obs["in_out"].iloc[0], cells.obs["in_out.1"].iloc[0]) == ("v", "u")
    assert (cells.obs["n"].isna().tolist(), cells.obsm["v"].tolist()) == ([False, False, True], [[1, 2]] * 3)


@pytest.mark.parametrize(
    ("source", "old", "expected"),
    [
        (0o644, None, 0o644),
        (0o640, None, 0o640),
        (0o600, None, 0o600),
        (0o600, 0o666, 0o600),
        (0o644, 0o664, 0o664),
    ],
)
def test_an_output_is_no_more_readable_than_its_input(save, tmp_path, source, old, expected):
    sources, path = [save("a"), save("b", "private"), Path("sklearn:iris")], tmp_path / "out"
    sources[0].chmod(0o644)
    sources[1].chmod(source)
    if old:
        save("old", "out").chmod(old)
    mask = os.umask(0o022)
    try:
        with replacing(path, sources) as stream:
            assert os.fstat(stream.fileno()).st_mode & 0o777 == expected
    finally:
        os.umask(mask)
    assert path.stat().st_mode & 0o777 == expected
