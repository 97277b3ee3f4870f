"""Rows that must get no cluster, and what must survive a trip through the command."""

import pickle
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.worksheet.table import Table
from sklearn.metrics import adjusted_rand_score as ari

from cluprop import CluProp, io
from cluprop.cli import main

GROUP = np.arange(150) % 3


def table(seed=0):
    numbers = 20 + 10 * np.eye(3)[GROUP, :2] + np.random.default_rng(seed).normal(size=(150, 2))
    return pd.DataFrame(numbers.round(4), columns=["a", "b"])


def command(line):
    assert main([*line.split(), "--quiet"]) == 0


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("kind", ["vectors", "table"])
def test_a_row_without_any_value_gets_no_cluster(kind):
    def rows(seed):
        frame = table(seed)
        frame.loc[4] = np.nan
        vectors = [None if at == 4 else row for at, row in enumerate(np.tile(frame, 3))]
        return frame if kind == "table" else pd.DataFrame({"v": vectors})

    expected = np.where(np.arange(150) == 4, -1, GROUP)
    model = CluProp().fit(rows(0))
    assert model.preparation_.metric == "euclidean" and ari(model.labels_, expected) == 1
    assert (model.labels_[4], model.predict(rows(1))[4], model.predict_proba(rows(1))[4].sum()) == (-1, -1, 0)
    model.partial_fit(rows(1)).merge([0, 1]).save("m")
    for again in CluProp.load("m"), pickle.loads(pickle.dumps(model)):
        assert np.flatnonzero(again.all_labels_ < 0).tolist() == [4, 154]


def test_a_missing_vector_in_shards_gets_no_cluster(tmp_path):
    frame = pd.DataFrame({"v": [None if at == 4 else row for at, row in enumerate(np.tile(table(), 3))]})
    (tmp_path / "s").mkdir()
    frame[:70].to_parquet("s/0.parquet", index=False), frame[70:].to_parquet("s/1.parquet", index=False)
    command("cluster s -o o.csv --save-model m")
    assert np.flatnonzero(pd.read_csv("o.csv")["cluster"] < 0).tolist() == [4]
    assert CluProp.load("m").n_clusters_ == 3


def test_python_reads_gaps_as_the_command_was_told_to():
    frame = table()
    frame.loc[::9, "a"] = -999
    frame.to_csv("1.csv", index=False)
    command("cluster 1.csv --na-values -999 --missing skip -o o.csv --save-model m")
    labels = CluProp.load("m").predict(frame)
    assert labels.tolist() == pd.read_csv("o.csv")["cluster"].tolist() and set(labels[::9]) == {-1}
    assert frame["a"][0] == -999


def test_a_model_from_python_refuses_a_file_in_other_units(capsys):
    CluProp().fit(table().assign(a=[f"{a} kg" for a in table()["a"]])).save("m")
    table().assign(a=[f"{a} lb" for a in table()["a"]]).to_csv("1.csv", index=False)
    assert main(["predict", "m", "1.csv"]) == 1 and "was in kg" in capsys.readouterr().err


def test_a_private_model_stays_private_in_python(tmp_path):
    CluProp().fit(table()).save("m")
    (tmp_path / "m").chmod(0o600)
    CluProp.load("m").save("copy")
    assert (tmp_path / "copy").stat().st_mode & 0o077 == 0


@pytest.mark.filterwarnings("ignore:the table had such a column")
def test_our_escaped_output_is_read_as_its_input_was():
    table().assign(**{"=kind": np.array(["+ve", "-ve", "@home"])[GROUP]}).to_csv("1.csv", index=False)
    command("cluster 1.csv -o o.csv --save-model m")
    command("update m o.csv -o p.csv")
    assert len(CluProp.load("m").all_labels_) == 150 and pd.read_csv("p.csv")["'=kind"][0] == "'+ve"


def test_categories_are_known_where_a_file_reads_them_as_numbers(capsys):
    frame = table().assign(kind=np.array(["01", "02", "x"])[GROUP])
    frame.to_csv("1.csv", index=False), frame[GROUP < 2].to_csv("2.csv", index=False)
    command("cluster 1.csv -o o.csv --save-model m")
    command("update m 2.csv -o p.csv")
    assert CluProp.load("m").preparation_.columns.categories == {"kind": ["01", "02", "x"]}
    assert not capsys.readouterr().err


def test_stray_quotes_on_adjacent_lines_stop_the_reading(tmp_path):
    (tmp_path / "1.csv").write_text('a;b;note\n1;2;x\n3;4;"pipe\n5;6;12"\n7;8;y\n')
    with pytest.raises(ValueError, match="lines 3 to 4"):
        io.read("1.csv")


def test_an_overlap_of_two_rows_is_not_added_again():
    CluProp().fit(table()).save("m")
    pd.concat([table()[-2:], table(1)]).to_csv("2.csv", index=False)
    command("update m 2.csv -o o.csv")
    assert len(CluProp.load("m").all_labels_) == 300


@pytest.mark.parametrize("name", ["1.parquet", "1.jsonl"])
def test_a_total_among_records_gets_no_cluster(name):
    frame = table().assign(shop=[f"s{at}" for at in range(150)], tags=[["x"]] * 150)
    frame.loc[150] = [frame["a"].sum(), frame["b"].sum(), "All", None]
    frame.to_parquet(name) if name == "1.parquet" else frame.to_json(name, orient="records", lines=True)
    command(f"cluster {name} -o o.csv")
    labels = pd.read_csv("o.csv")["cluster"]
    assert labels[150] == -1 and ari(labels[:150], GROUP) == 1


@pytest.mark.parametrize("word", ["Größe", "São Paulo", "température °C", "Müller"])
@pytest.mark.parametrize("rows", [[5], slice(None)])
def test_a_western_word_among_many_numbers_is_read(word, rows):
    frame = pd.concat([table()] * 5, axis=1).assign(name="x")
    frame.loc[rows, "name"] = word
    frame.to_csv("1.csv", index=False, encoding="cp1252")
    assert io.read("1.csv").data["name"][5] == word


def test_a_workbook_keeps_its_formulas_their_results_and_its_charts():
    book = openpyxl.Workbook()
    sheet, chart = book.active, BarChart()
    sheet.append(["a", "b", "note"])
    for row in table().to_numpy().tolist():
        sheet.append(row)
    sheet["B2"], sheet["C3"], sheet["D4"].number_format = "=10+10", "=1+1", "0%"
    sheet.add_table(Table(displayName="measured", ref="A1:C151"))
    chart.add_data(Reference(sheet, 1, 1, 1, 151))
    sheet.add_chart(chart, "H2")
    book.create_sheet("sums")["A1"] = "=SUM(Sheet!A:A)"
    book.save("raw.xlsx")
    with zipfile.ZipFile("raw.xlsx") as raw, zipfile.ZipFile("1.xlsx", "w") as calculated:
        for name in raw.namelist():
            content = raw.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>")
            calculated.writestr(name, content.replace(b"10+10</f><v/>", b"10+10</f><v>20</v>"))
    command("cluster 1.xlsx --columns a,b -o o.xlsx")

    book, results = openpyxl.load_workbook("o.xlsx"), pd.read_excel("o.xlsx")
    assert (book.active["B2"].value, results["b"][0]) == ("=10+10", 20)
    assert (book["sums"]["A1"].value, book["sums"]["A1"].data_type) == ("=SUM(Sheet!A:A)", "f")
    assert (book.active["C3"].value, book.active["C3"].data_type) == ("=1+1", "s")  # it had never run
    measured = book.active.tables["measured"]
    assert (len(book.active._charts), measured.ref, measured.autoFilter.ref) == (1, "A1:D151", "A1:D151")
    assert measured.column_names == ["a", "b", "note", "cluster"]
    assert ari(results["cluster"], GROUP) == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp932"])
def test_japanese_among_numbers_is_read(encoding):
    table().assign(name="「これは、製品の大きさ」").to_csv("1.csv", index=False, encoding=encoding)
    assert io.read("1.csv").data["name"][5] == "「これは、製品の大きさ」"


@pytest.mark.parametrize("is_shown_elsewhere", [False, True])
def test_gaps_that_would_decide_the_clusters_stop_the_command(is_shown_elsewhere, capsys):
    group = np.arange(300) % 3
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 3)), columns=list("abc"))
    frame["b"] += 20 * group
    frame["a"] += 20 * group * is_shown_elsewhere
    frame.loc[:70, "b"] = np.nan
    frame.to_csv("1.csv", index=False)
    assert main(["cluster", "1.csv", "-o", "o.csv"]) == (0 if is_shown_elsewhere else 1)
    assert ("'b' has many gaps" in capsys.readouterr().err) != is_shown_elsewhere
    command("cluster 1.csv -o o.csv --missing skip")


def test_the_names_beside_a_matrix_are_dropped_in_a_list(tmp_path):
    np.savez("1.npz", X=np.tile(table(), 2), who=[f"secret {at}" for at in range(150)])
    command("cluster 1.npz --drop who,4 -o o.csv --save-model m")
    assert b"secret" not in (tmp_path / "m").read_bytes() and CluProp.load("m").n_features_in_ == 3
