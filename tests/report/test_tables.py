import csv
import json
import re
import subprocess
from dataclasses import replace

import pytest
from sklearn.metrics import adjusted_mutual_info_score

from experiments.config.comparison import comparison_specs
from experiments.config.outputs import Table
from experiments.report.tables import latex, markdown
from experiments.report.tables.cells import read_cells
from experiments.report.tables.fill import fill, write_table
from experiments.report.tables.layout import Box, Grid, Section, Sheet
from experiments.store.files import write_record
from tests.report.made_up import MARKUP, context, frame, score, stored_labels


def table(methods=None, **fields):
    defaults = {"title": "T", "datasets": ["toy"], "measures": ["ami"], "methods": methods or {"a": {}}}
    return Table(**defaults | fields)


def written(spec, scores, folder):
    write_table("t", spec, scores, context(folder))
    with (folder / "tables/t.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file)), (folder / "tables/t.md").read_text("utf-8")


def sweep(run, **amis_by_k):
    return [
        score(run, ami, seed=seed, params={"metric": "cosine", "n_neighbors": int(k[1:])}, ari=100.0 - ami)
        for k, amis in amis_by_k.items()
        for seed, ami in enumerate(amis)
    ]


def test_the_best_mean_wins_not_the_best_seed_and_every_measure_follows_it(tmp_path):
    scores = frame(*sweep("a", k4=[95, 50, 50], k8=[70, 72, 77]))
    (ami, ari), text = written(table(measures=["ami", "ari"]), scores, tmp_path)
    assert (float(ami["value"]), float(ami["sd"])) == pytest.approx((73, 13**0.5))
    assert float(ari["value"]) == 27
    assert json.loads(ami["params"]) == {"metric": "cosine", "n_neighbors": 8}
    assert "73.0 ± 3.6" in text
    assert "k = 8 (best of 2)" in text
    assert "the true labels picked" in text


def test_a_fixed_setting_is_not_said_to_be_picked_by_labels(tmp_path):
    spec = table({"a": {"each": {"n_neighbors": [4, 8]}}})
    rows, text = written(spec, frame(*sweep("a", k4=[10], k8=[20])), tmp_path)
    assert [(row["method"], row["value"], row["sd"]) for row in rows] == [
        ("a-4", "10", ""),
        ("a-8", "20", ""),
    ]
    assert "labels picked" not in text


def test_the_csv_keeps_to_the_published_columns_and_measures(tmp_path):
    spec = table(measures=["seconds", "propagation_seconds"], paper={"toy": {"a": {"seconds": "1.5 min"}}})
    scores = frame(score("a", seconds=3.0, propagation_seconds=0.5))
    rows, _ = written(spec, scores, tmp_path)
    assert list(rows[0])[:7] == ["dataset", "method", "measure", "value", "sd", "paper", "status"]
    assert [list(row.values())[1:6] for row in rows] == [
        ["a", "seconds", "3", "", "90"],
        ["a:propagation", "seconds", "0.5", "", ""],
    ]
    read = read_cells(tmp_path / "tables/t.csv")
    assert {key: replace(cell, command="") for key, cell in read.items()} == fill(spec, scores)


@pytest.mark.parametrize(
    ("entry", "rows", "status"),
    [
        ({}, [], "not run"),
        ({"where": {"eps": 2}}, [score("a", status="not run")], "not run"),
        ({}, [score("a", status="timed out at 2 h")], "timed out at 2 h"),
        ({}, [score("a", status="left out: too costly")], "left out: too costly"),
        ({"where": {"eps": 2}}, [score("a", params={"eps": 1})], "not in the grid"),
        ({"quoted": "Wang (2019)"}, [score("a")], "quoted from Wang (2019)"),
        ({}, [score("a", None)], "no true labels"),
    ],
)
@pytest.mark.parametrize("layout", ["long", "wide"])
def test_an_empty_cell_gives_its_reason_and_never_the_papers_value(tmp_path, layout, entry, rows, status):
    spec = table({"a": entry}, paper={"toy": {"a": {"ami": 41}}}, layout=layout)
    (row,), text = written(spec, frame(*rows), tmp_path)
    assert (row["value"], row["paper"], row["status"]) == ("", "41", status)
    assert status in text


def test_cuts_and_unfinished_settings_are_stated(tmp_path):
    scores = frame(
        *(score("a", seed=seed, params={"eps": 1}, note="2 seeds instead of 5") for seed in range(2)),
        score("a", params={"eps": 2}, status="timed out at 2 h"),
        *(score("a", params={"eps": eps}, status=f"refused: {eps} is too wide") for eps in (3, 4)),
        score("b", note="1 seed instead of 5; 3 of 9 settings"),
    )
    _, text = written(table({"a": {}, "b": {}}), scores, tmp_path)
    assert "(best of 1); 2 of 4 settings refused: 3 is too wide; 1 of 4 settings timed out at 2 h |" in text
    assert "| B | **50.0** | 1 seed instead of 5; 3 of 9 settings |" in text
    assert "cut to 2 seeds instead of 5" in text


@pytest.mark.parametrize(
    ("measure", "ours", "marked"),
    [("ami", 53.0, False), ("ami", 53.1, True), ("ami", 46.0, True), ("clusters", 90, False),
     ("clusters", 24, True), ("seconds", 5000.0, False)],
)  # fmt: skip
def test_large_differences_from_the_paper_are_marked(tmp_path, measure, ours, marked):
    spec = table(measures=[measure], paper={"toy": {"a": {measure: 50}}})
    assert ("†" in written(spec, frame(score("a", **{measure: ours})), tmp_path)[1]) == marked


def test_bold_is_decided_among_the_papers_rows_and_a_mark_has_its_cause(tmp_path):
    paper = {"toy": {"a": {"ami": 50}, "b": {"ami": 90}}}
    spec = table(
        {"a": {}, "b": {}, "native": {}}, number=3, paper=paper, causes=[{"of": ["a"], "because": "Grid."}]
    )
    text = written(spec, frame(score("a", 60), score("b", 40), score("native", 70)), tmp_path)[1]
    assert text.startswith("# Table 3: T")
    assert re.findall(r"\| \*\*([\d.]+)", text) == ["60.0"]
    assert "† on A. Grid." in text and "† on B. We found no cause." in text


def test_a_wide_table_lists_only_the_settings_that_there_are(tmp_path):
    spec = table({"a": {}, "b": {}}, layout="wide")
    cut = [score(run, note="1 seed instead of 5") for run in "ab"]
    assert "Setting" not in written(spec, frame(*cut), tmp_path)[1]
    text = written(spec, frame(*sweep("a", k4=[1], k8=[2]), score("b")), tmp_path)[1]
    assert "| A | k = 8 (best of 2) |" in text and "| B |  |" not in text


def test_a_mean_is_shown_only_over_all_of_its_data_sets(tmp_path):
    spec = table({"a": {}, "b": {}}, datasets=["toy", "x"], layout="wide", means={"Both": ["toy", "x"]})
    rows, text = written(spec, frame(score("a", 10), score("a", 30, dataset="x"), score("b", 90)), tmp_path)
    assert "| **Both** | 20.0 | incomplete |" in text
    assert {row["dataset"] for row in rows} == {"toy", "x"}


def test_without_labels_the_table_has_clusters_times_and_agreement(tmp_path):
    labels = {"a": [0, 0, 0, 1, 1, 1], "b": [1, 1, 1, 0, 0, 0], "c": [0, 0, 1, 1, 2, 2]}
    scores = frame(
        *(score(run, None, labels_file=stored_labels(tmp_path, run, found)) for run, found in labels.items()),
        score("d", status="left out: needs the number of classes"),
    )
    cells = fill(comparison_specs("toy", list("abcd"), labelled=False)["tables"]["compare-toy"], scores)
    partly = 100 * adjusted_mutual_info_score(labels["a"], labels["c"])
    assert cells["toy", "a", "agreement"].value == pytest.approx((100 + partly) / 2)
    assert cells["toy", "c", "agreement"].value == pytest.approx(partly)
    assert cells["toy", "a", "clusters"].value == 3
    assert cells["toy", "d", "agreement"].status == "left out: needs the number of classes"


def test_a_name_is_no_formula_in_the_csv(finished_study):
    path = finished_study / "tables/main.csv"
    with path.open(encoding="utf-8") as file:
        assert not [text for row in csv.reader(file) for text in row if text.startswith("=")]
    assert read_cells(path)["toy", "rival", "ami"].label == MARKUP


def test_markdown_escapes_markup_but_not_names_with_underscores():
    assert markdown.escape("a|b\n*c* <i> _d_ min_samples") == r"a\|b \*c\* \<i\> \_d\_ min_samples"


def compiled_text(source, program, folder):
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-jobname=out", source]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout[-1500:]
    assert "Float too large" not in result.stdout
    assert "Overfull" not in result.stdout
    return subprocess.check_output([program("pdftotext"), "-layout", "out.pdf", "-"], cwd=folder, text=True)


def test_a_latex_table_compiles_alone_and_prints_markup_as_text(program, tmp_path):
    names = [MARKUP, "[1] a--b", "*Größe", "数据"]
    grid = Grid(["Method", "AMI"], [Section("S", [[Box(name), Box("1 ± 2")] for name in names])], False)
    (tmp_path / "t.tex").write_text(latex.render("t", Sheet(MARKUP, 3, [], [], grid, [MARKUP])), "utf-8")
    text = compiled_text("t.tex", program, tmp_path)
    for piece in (
        "Table 3:",
        "R&D 50% $x",
        r"#1 {a} \input{x} ~^",
        "<script>",
        "[1] a--b",
        "*Gr",
        "[U+6570]",
    ):
        assert piece in text


def test_the_papers_tables_compile_inside_one_document(paper, program, tmp_path):
    inputs = []
    for experiment_name, experiment in paper.experiments.items():
        scores = paper.scores[paper.scores["experiment"] == experiment_name]
        for name, spec in experiment.tables.items():
            if not spec.theorem:
                write_table(name, spec, scores, context(tmp_path))
                inputs.append(rf"\input{{tables/{name}}}\clearpage")
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "all.tex").write_text("\n".join([preamble, *inputs, r"The end.\end{document}"]))
    text = compiled_text("all.tex", program, tmp_path)
    assert f"Table {len(inputs)}:" in text
    assert "The end." in text
    assert {file.read_text().count(r"\begin{table}") for file in tmp_path.glob("tables/*.tex")} == {1}


def test_a_table_says_which_metric_each_data_set_ran_under(tmp_path):
    scores = frame(
        score("a", params={"metric": "cosine"}), score("a", dataset="x", params={"metric": "manhattan"})
    )
    assert "cosine on Toy; manhattan on x." in written(table(datasets=["toy", "x"]), scores, tmp_path)[1]


def test_a_table_says_what_was_clustered_of_a_users_file(tmp_path):
    info = {
        "used": [f"c{n}" for n in range(23)],
        "left_out": ["id", "*town*"],
        "notes": ["Two rows were empty"],
    }
    write_record(context(tmp_path).runs.info_file("toy"), info)
    text = written(table(), frame(score("a")), tmp_path)[1]
    assert r"c19 and 3 more. Left out: id, \*town\*. Two rows were empty." in text
    assert "c19" not in (tmp_path / "tables/t.tex").read_text()


def test_columns_without_names_are_not_listed(tmp_path):
    write_record(context(tmp_path).runs.info_file("toy"), {"used": ["column1", "column2"], "notes": []})
    assert "column1" not in written(table(), frame(score("a")), tmp_path)[1]


def test_a_table_says_who_was_told_the_number_of_classes(tmp_path):
    scores = frame(score("a"), score("b", told=True))
    rows, text = written(table({"a": {}, "b": {}}), scores, tmp_path)
    assert "Told the number of classes: B." in text
    assert [row["told_classes"] for row in rows] == ["False", "True"]
    assert "No method was told" in written(table(), scores, tmp_path)[1]


def test_a_measure_that_older_rows_lack_is_not_run(tmp_path):
    (row,), _ = written(table(measures=["acc"]), frame(score("a")), tmp_path)
    assert (row["value"], row["status"]) == ("", "not run")


def test_a_table_of_an_earlier_release_opens(tmp_path):
    header = "dataset,method,measure,value,sd,paper,status,params,label,setting,settings,seeds,note,command"
    (tmp_path / "t.csv").write_text(f"{header}\ntoy,a,ami,50,,,ok,{{}},A,,1,1,,\n")
    (cell,) = read_cells(tmp_path / "t.csv").values()
    assert (cell.value, cell.protocol) == (50, "best")
