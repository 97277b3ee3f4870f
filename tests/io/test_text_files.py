"""A file as people save it gives the numbers of a clean one, or a message that names the cause."""

import bz2
import codecs
import csv
import gzip
import io
import json
import lzma

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["José", "Zoë Ann", "Al", "Bea", "Cy", "Di"]
VALUES = [[1234.5, 3], [-20.25, 1500], [0.5, 7], [98765.75, 22], [3.125, 5], [44.5, 2100]]
HEADER = "name,size,count\n"
BODY = "".join(f"{name},{size},{count}\n" for name, (size, count) in zip(NAMES, VALUES, strict=True))
CLEAN = HEADER + BODY
GROUPED = HEADER + "".join(f'{name},"{a:,}","{b:,}"\n' for name, (a, b) in zip(NAMES, VALUES, strict=True))


def rewritten(text, change=str, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(map(change, row) for row in csv.reader(io.StringIO(text)))
    return out.getvalue()


def with_first_column(name, cells):
    return (
        name
        + HEADER
        + "".join(f"{cell},{line}\n" for cell, line in zip(cells, BODY.splitlines(), strict=True))
    )


SAVED_AS = {
    "clean": CLEAN,
    "utf-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "bars": CLEAN.replace(",", "|"),
    "blanks": rewritten(CLEAN, delimiter=" ").replace(" ", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": rewritten(CLEAN, lambda cell: cell.replace(".", ",")),
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands commas": GROUPED,
    "thousands points": rewritten(GROUPED, lambda cell: cell.translate({44: 46, 46: 44}), delimiter=";"),
    "thousands spaces": rewritten(GROUPED, lambda cell: cell.replace(",", "\u00a0")),
    "all quoted": rewritten(CLEAN, quoting=csv.QUOTE_ALL),
    "stray spaces": CLEAN.replace(",", " , "),
    "space before quote": CLEAN.replace("Al,", ' "Al, 1,2",'),
    "line break in a cell": CLEAN.replace("Al", '"A\n1,2,3\nl"'),
    "inch mark": CLEAN.replace("Al", 'Al 5"'),
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n \n"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "trailing delimiter on data": HEADER + BODY.replace("\n", ",\n"),
    "title": "Sizes, counts, and more, 2024\n\n" + CLEAN,
    "padded title": "Report,,\nYear,2024,\n" + CLEAN,
    "group headings": "who,how big,how many\n" + CLEAN,
    "comments": "# made by a logger\n" + CLEAN.replace("Bea", "# pause\nBea"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "units": HEADER + ",cm,[n]\n" + BODY,
    "unknown units": HEADER + ",furlongs,heads\n" + BODY,
    "dashes for units": HEADER + ",-,-\n" + BODY,
    "total": CLEAN + "Total,100028.125,3637\n",
    "total and note": CLEAN + "Summe:,,3637\n\nSource: our survey\n",
    "total in any language": CLEAN + "Yhteensä,100028.125,3637\n",
    "pivot table's margin": CLEAN + "All,20000,600\n",
    "mean in any language": CLEAN + "Keskiarvo,16671.35,606.2\n",
    "subtotals": CLEAN.replace("Bea", "North total,1214.75,1510\nBea") + "South total,98813.375,2127\n",
    "subtotal without a label": HEADER + BODY + ",100028.125,3637\n\nEND\n",
    "total on top": HEADER + "Total,100028.125,3637\n" + BODY,
    "end marker": CLEAN + "EOF\n",
    "count of rows": CLEAN + "(6 rows)\n",
    "end of file in DOS": CLEAN + "\x1a",
    "escape codes": CLEAN.replace("Al", "\x1b[31mAl\x1b[0m"),
    "GEO series matrix": '!Series_title\t"A, b"\n!Sample_age\t"4"\t"7"\n!series_matrix_table_begin\n'
    + rewritten(CLEAN, delimiter="\t")
    + "!series_matrix_table_end\n",
    "open quotes among tabs": CLEAN.replace(",", "\t").replace("Al", '"Al').replace("Cy", '"Cy'),
    "statistics": CLEAN + "Mean,1,2\nStd dev,3,4\nMax,5,6\n",
    "last row is called Max": CLEAN.replace("Di", "Max"),
    "repeated group headings": ",all,all\n" + CLEAN.replace("name", ""),
    "title with as many words as columns": "My own data\n" + CLEAN.replace(",", ", ").replace(" Ann", ""),
    "numbers inside text": HEADER + "".join(f"1;22222222;33333333;4,{a},{b}\n" for a, b in VALUES),
    "markdown": (HEADER + "---,---,---\n" + BODY).replace(",", " | "),
    "header repeated": CLEAN.replace("Bea", HEADER + "Bea"),
    "pandas index": with_first_column(",", [4, 0, 9, 2, 2, 7]),
    "R row names": with_first_column("", ['"1"', '"2"', '"4"', '"5"', '"8"', '"9"']),
    "padded codes": with_first_column("area,", ["01234", "99501", "10001", "02139", "60601", "94110"]),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_same_numbers_as_the_clean_file(measure, form):
    dataset = measure(SAVED_AS[form])
    assert dataset.features.tolist() == VALUES
    assert dataset.names == ["size", "count"]


@pytest.mark.parametrize("title", ["", "Measurements\n"])
def test_no_header_keeps_the_first_row(measure, title):
    dataset = measure(title + BODY)
    assert dataset.features.tolist() == VALUES
    assert dataset.names == ["column2", "column3"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\n1,5\n2,25\n3\n", [[1.5], [2.25], [3]]),
        ("x\n1,5\n2,25\n", [[1.5], [2.25]]),
        ("my value\n1.5\n2\n7\n", [[1.5], [2], [7]]),
        ("7,5\n2,25\n", [[7, 5], [2, 25]]),
        ("1,5 2,5\n3,5 4,5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ("a\tb\n1.200\t2,5\n3.400\t1,5\n", [[1200, 2.5], [3400, 1.5]]),
        ("name,x\nRoom 12345,1\nRoom 54321,8\n", [[1], [8]]),
        ("# x y\n1.5 2\n3 4\n", [[1.5, 2], [3, 4]]),
        ("x,y\n5,2\n", [[5, 2]]),
        ('a,b\n"1,234",5\n987,6\n', [[1234, 5], [987, 6]]),
        ("a,b,note\n1,5,x\n7,6\n3,2,y\n", [[1, 5], [7, 6], [3, 2]]),
        ("name,x,y\nAl,3,1\nCy,4,inf\nBob,,\n", [[3, 1], [4, np.inf], [np.nan, np.nan]]),
        ("film,x\nUp,3\nTotal Recall,9\nAll,1\nJaws,4\n", [[3], [9], [1], [4]]),
        ("5.5,2\n", [[5.5, 2]]),
        ("4,5,6\n1,2,3\n", [[4, 5, 6], [1, 2, 3]]),
        ("Flowers, 2024\nx,y\n5,2\n1,7\n", [[5, 2], [1, 7]]),
        ("price,share\n$5,10%\n$7.50,25%\n", [[5, 0.1], [7.5, 0.25]]),
    ],
)
def test_small_tables(measure, text, expected):
    np.testing.assert_array_equal(measure(text).features, expected)


def test_last_row_of_counts_may_equal_their_means(measure):
    assert len(measure("a,b\n" + "1,5\n5,1\n2,4\n4,2\n" * 5 + "3,3\n").features) == 21


@pytest.mark.parametrize("label", ["", "Välisumma", "north"])
def test_subtotals_are_known_by_their_numbers_in_any_language(measure, label):
    groups = np.random.default_rng(0).integers(1, 99, (3, 8, 2))
    rows = [row for group in groups for row in [*(("north", *row) for row in group), (label, *group.sum(0))]]
    text = "region,a,b\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    assert measure(text).features.tolist() == groups.reshape(-1, 2).tolist()


def test_eurostat_flags(measure):
    text = "unit,geo\\time\tx\ty\nPC,A\t1.5\t2.5 p\nPC,B\t: \t3.5 ep\nPC,C\t4.5\t7 \nPC,D\t2.5\t1 \n"
    assert measure(text).features[[0, 2, 3]].tolist() == [[1.5, 2.5], [4.5, 7], [2.5, 1]]
    np.testing.assert_array_equal(measure(text).features[1], [np.nan, 3.5])


def test_data_equal_to_a_header_of_numbers_is_kept(measure):
    assert measure("0,1\n1,1\n0,1\n0,0\n", header_row=1).features.tolist() == [[1, 1], [0, 1], [0, 0]]


@pytest.mark.parametrize("row", range(6))
@pytest.mark.parametrize("header", [HEADER, ""])
def test_stray_word_is_reported_with_its_line(measure, header, row):
    lines = BODY.splitlines()
    lines[row] = f"{NAMES[row]},big,4"
    text = header + "\n".join(lines)
    with pytest.raises(ValueError, match=f"'big' on line {row + 1 + bool(header)}"):
        measure(text)
    assert np.argwhere(np.isnan(measure(text, na_values=("big",)).features)).tolist() == [[row, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("\n \n", "no rows"),
        ("a,b\n", "no rows of data"),
        (CLEAN.replace("Bea", "Subtotal"), "line 5 says 'Subtotal'.*--rows 2-4,6-7"),
        ("a,b\n1,x\n5,y\n3,7\n", "'x' on line 2.*--na-values"),
        ("a,b\n" + "".join(f"1.5,{'soon' if at % 20 else at}\n" for at in range(100)), "'soon' on line 3"),
        ("a\tb\n1.234\t5\n987\t6\n", "'1.234' on line 2.*--decimal"),
        ("a,b\n" + "3.120,5\n250,6\n" * 10, "'3.120' on line 2.*--decimal"),
        ('n,a,b\n"x,1,5\ny",7,6\nz,3,2\nw,8,1\n', "one row of lines 2 to 3.*--quote none"),
        ("3,4,5\n9,2,1\n1,7,3\n", "line 1 counts up.*--header-row 1.*--header-row 0"),
        ("a,b\n1,2\n1,234,5\n3,4\n6,5\n", "line 3 has 3 cells"),
        ("a b c\n1 5 3\n4 5\n7 2 9\n", "line 3 has 2 cells"),
        ("a,b\n1,234,5\n1,500,7\n", "2 names but the rows have 3"),
        ('a,b\n"x,1\ny,2\nz,3\n', "line 2 opens a quote"),
        ('a,b\n"x,1\ny,2\n"z,3\n', "line 2 opens a quote"),
        ("a;b\n1.234;5\n987;6\n", "'1.234' on line 2.*--decimal"),
        ("a\tb\n1,234\t5\n987\t6\n", "'1,234' on line 2.*--decimal"),
        ("a;b\n1.5;5\n2,5;6\n3.5;1\n", "'2,5' on line 3"),
        ("a,b\n5 kg,5\n2 lb,6\n3 kg,1\n", "'2 lb' on line 3"),
        ("a,b\n5%,5\n2,6\n3%,1\n", "'2' on line 3"),
        ("name,x\nBob,tall\nAl,3\nCy,4\n", "'tall' on line 2"),
        ("name,x,y\nBob,ill,ill\nAl,3,1\nCy,4,2\n", "'ill' on line 2"),
        ("x\n3\n5\n9\noops\n", "'oops' on line 5"),
        ('[{"a": 1}', "not valid JSON"),
        (b"\x80\x04\x95pickle", "pickle"),
        (b"\xd0\xcf\x11\xe0", "save it as plain .xlsx"),
        (bytes(range(256)), "not text"),
        (CLEAN.replace("Al", "A\0l"), "line 4 holds a NUL"),
        (CLEAN + "\0" * 40, "line 8 holds a NUL"),
        ("n,x,y\na,1,2 p\nb,x,4 p\nc,y,3 p\n" + "d,5,6\n" * 9, "column 'x': 'x' on line 3"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        ("1," * 100_001, "more than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusal_names_the_cause(measure, text, message):
    with pytest.raises(ValueError, match=message):
        measure(text)


def test_another_quote(measure):
    dataset = measure("name;x\n'a;''b';1.5\n\"c;7\n", delimiter=";", quote="'")
    assert dataset.cells["name"] == ["a;'b", '"c']


def test_decimal_option_settles_ambiguity(measure):
    text = "a;b\n1.234;5\n987;6\n"
    assert measure(text, decimal=",").features[0, 0] == 1234
    assert measure(text, decimal=".").features[0, 0] == 1.234


def test_stated_rows_overrule_every_guess(measure):
    text = "firm,sales\nShell,5\nBP,3\nTotal,4\n"
    assert "line 4 'Total'" in measure(text).table.notes[0]
    assert measure(text, rows="2-").features.ravel().tolist() == [5, 3, 4]
    assert measure(text, rows="2,4", header_row=1).features.ravel().tolist() == [5, 4]


def test_decompression_bomb_is_refused(measure):
    with pytest.raises(ValueError, match="500 times its size"):
        measure(gzip.compress(b"0" * 2**22) * 100)


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_lose_no_row_or_digit(measure, seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(rng.integers(3, 60), rng.integers(2, 6))) * 10.0 ** rng.integers(-3, 7)
    delimiter, mark = [(",", "."), (";", ","), ("\t", ","), (" ", "."), ("\t", ".")][seed % 5]
    rows = [[f"v{at}" for at in range(values.shape[1])]] * (seed % 2)
    rows += [[repr(value).replace(".", mark) for value in row] for row in values.tolist()]
    np.testing.assert_array_equal(measure("\n".join(map(delimiter.join, rows))).features, values)


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1252", "Größe der Stücke"), ("cp1251", "Средний размер изделия"), ("cp932", "製品の大きさ")],
)
def test_windows_code_pages(read, page, name):
    table = read(f"{name},b\n1.5,2\n4,3\n".encode(page))
    assert (list(table.data), table.notes) == ([name, "b"], [f"the text was read as {page} (see --encoding)"])


@pytest.mark.parametrize("header", ["0,1,2", "400,410,420", "2019,2020,2023"])
def test_header_of_numbers(read, header):
    text = f"{header}\n5.5,2.5,1\n1.5,7.5,3\n"
    assert list(read(text).data) == header.split(",")
    assert len(read(text, header_row=0)) == 3


def test_years_are_a_header_even_if_rows_of_data_rise_too(read):
    rows = [range(2001, 2011), *(range(start, start + 10) for start in (7, 50, 31))]
    assert read("\n".join(",".join(map(str, row)) for row in rows)).data["2001"].tolist() == [7, 50, 31]


def test_the_quote_option_settles_stray_quotes(read):
    text = 'n,a,b\n"x,1,5\ny",7,6\nz,3,2\n'
    assert read(text, quote="none").data["n"].tolist() == ['"x', 'y"', "z"]
    assert read(text, quote='"').data["n"].tolist() == ["x,1,5\ny", "z"]


def test_rows_are_named_by_their_lines(read):
    table = read('Title\n\na,b,c\n"x\n\ny",5,2\n,,\n\nz,1,7\n\n')
    assert [table.place(row) for row in range(len(table))] == ["line 4", "line 9"]


def test_codes_and_words_stay_text_and_names_are_distinct(read):
    table = read("zip,x,x,kind\n01234,1,2.5,None\n99501,NA,3,NA\n10001,4,1,Gold\n")
    assert table.data.fillna(-1).to_dict("list") == {
        "zip": ["01234", "99501", "10001"],
        "x": [1, -1, 4],
        "x.1": [2.5, 3, 1],
        "kind": ["None", -1, "Gold"],
    }


@pytest.mark.parametrize(
    ("first", "options", "second", "expected"),
    [
        ("a,b\n3.120,5\n250,6\n", {"decimal": ","}, "a,b\n4.500,1\n", [[4500, 1]]),
        ("a,b\n3.120,5\n250,6\n", {"decimal": ","}, "a,b\n4.5,1\n", [[4.5, 1]]),
        ("a;b\n1,5;5\n2;6\n", {}, "a;b\n4.500;1\n", [[4500, 1]]),
        ("7,3\n1,5\n2,6\n", {"header_row": 1}, "7,3\n4,1\n", [[4, 1]]),
        ("T\n\na,b\n1,5\n", {"header_row": 3}, "a,b\n4,1\n9,2\n7,7\n", [[4, 1], [9, 2], [7, 7]]),
        ("a:b\n1:5\n", {"delimiter": ":"}, "a:b\n4:1\n", [[4, 1]]),
        ("a:b\n1:5\n", {"delimiter": ":"}, "a,b\n4,1\n", [[4, 1]]),
        ("a,b\n1,5\n2,6\n", {"rows": "2", "na_values": ("-9",)}, "a,b\n4,1\n-9,2\n", [[4, 1], [np.nan, 2]]),
        ("1 1:2 3:4\n0 2:1\n", {}, "1 2:7\n", [[0, 7, 0]]),
    ],
)
def test_a_second_file_is_read_like_the_first(read, measure, first, options, second, expected):
    like = json.loads(json.dumps(read(first, **options).reading))
    np.testing.assert_array_equal(measure(second, like=like).features, expected)


@pytest.mark.parametrize(
    ("first", "second", "fault"),
    [
        ("1.5 kg,2", "7 kg,2", None),
        ("1.5 kg,2", "7,2", None),
        ("1.5 kg,2", "7 lb,2", "is in lb, but was in kg"),
        ("[kg],cm\n1.5,2", "7 kg,2", None),
        ("kg,cm\n1.5,2", "lb,cm\n7,2", "is in lb, but was in kg"),
        ("12%,2", "0.5,2", None),
        ("12%,2", "50,2", "is in no unit, but was in %"),
        ("12,2", "50%,2", "is in %, but was in no unit"),
    ],
)
def test_a_unit_may_not_change_between_files(read, first, second, fault):
    faults = read(f"a,b\n{second}\n", like=read(f"a,b\n{first}\n").reading).faults
    assert faults == ({"a": f"column 'a' {fault} before; convert it"} if fault else {})


def test_sentences_with_commas_at_like_places_are_no_swallowed_rows(read):
    mails = ["Hi Al,\nthanks", "Dear Bo,\nBest,\nCy,\nand Di", "no line break"]
    text = "body,stars\n" + "".join(f'"{mail}",3\n' for mail in mails) + "fine,1\n" * 9
    assert read(text, text_column="body").data["body"][:3].tolist() == mails
