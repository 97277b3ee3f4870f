"""Protocols, and methods across several data sets."""

import csv
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from experiments.config.comparison import summary_specs
from experiments.config.outputs import Figure, Table
from experiments.report.figures import draw
from experiments.report.ranking import p_values
from experiments.report.tables.cells import read_cells
from experiments.report.tables.fill import fill, write_table
from tests.report.made_up import context, frame, score

# By k = 1, 2 and 3. The stated setting is k = 2.
AMI = {"x": (90, 50, 10), "y": (10, 20, 60), "z": (30, 20, 70)}
METRICS = {"x": "cosine", "y": "euclidean", "z": "euclidean"}
SHOWN = {"title": "T", "datasets": list(AMI), "methods": {"a": {}}}


def swept(changed=None):
    return frame(
        *(
            score("a", ami, dataset=name, params={"metric": METRICS[name], "k": k}, default={"k": 2})
            | (changed or {}).get((name, k), {})
            for name, amis in AMI.items()
            for k, ami in enumerate(amis, start=1)
        )
    )


@pytest.mark.parametrize(
    ("protocol", "values", "words"),
    [
        ("best", [90, 60, 70], "k = 1 (best of 3)"),
        ("default", [50, 20, 20], "k = 2 (default)"),
        ("transfer", [10, 10, 30], "k = 3 (best of 3 on the other data sets)"),
    ],
)
def test_each_protocol_picks_as_worked_on_paper_and_says_so(tmp_path, protocol, values, words):
    write_table("t", Table(measures=["ami"], **SHOWN).under(protocol), swept(), context(tmp_path))
    cells = read_cells(tmp_path / "tables/t.csv").values()
    assert [(cell.value, cell.protocol) for cell in cells] == [(value, protocol) for value in values]
    assert words in (tmp_path / "tables/t.md").read_text()
    assert f"Protocol {protocol}:" in (tmp_path / "tables/t.tex").read_text()


def test_a_table_keeps_the_protocol_that_it_states():
    assert Table(measures=["ami"], protocol="best", **SHOWN).under("default").protocol == "best"


@pytest.mark.parametrize(("protocol", "k"), [("default", 2), ("transfer", 3)])
def test_the_labels_never_replace_a_setting_that_failed(protocol, k):
    scores = swept({("x", k): {"status": "refused: so", "ami": None}})
    cell = fill(Table(measures=["ami"], protocol=protocol, **SHOWN), scores)["x", "a", "ami"]
    assert (cell.value, cell.status) == (None, "refused: so")


def test_transfer_needs_another_data_set_and_may_be_given_them():
    spec = Table(measures=["ami"], protocol="transfer", **SHOWN | {"datasets": ["x"]})
    assert "another data set" in fill(spec, swept())["x", "a", "ami"].status
    spec = spec.model_copy(update={"tuned_on": ["x", "y", "absent"]})
    cell = fill(spec, swept())["x", "a", "ami"]
    assert (cell.value, cell.note) == (10, "picked on 1 of 2 other data sets")
    assert spec.read_datasets() == ["x", "y", "absent"]


@pytest.mark.parametrize(("mean", "curves"), [(False, list(AMI.values())), (True, [(130 / 3, 30, 140 / 3)])])
def test_a_curve_has_a_panel_for_each_data_set_or_their_mean(tmp_path, mean, curves):
    drawing = draw(Figure(kind="curves", x="k", mean=mean, **SHOWN), swept(), context(tmp_path))
    np.testing.assert_allclose([axes.lines[0].get_ydata() for axes in drawing.axes], curves)
    assert [axes.get_title() for axes in drawing.axes] == (["Mean of 3 data sets"] if mean else list(AMI))


SETS = [f"s{n}" for n in range(8)]


@pytest.fixture
def four_methods():
    """a beats b on all eight sets. c ties with a on one, beats it on one, and is last on the others."""
    c = [80, 90, *(10 - n for n in range(6))]
    columns = {"a": [80] * 8, "b": [50 + n for n in range(8)], "c": c, "d": [99] * 7}
    rows = (
        score(method, ami, dataset=name, error=ami / 100)
        for method, column in columns.items()
        for name, ami in zip(SETS, column, strict=False)
    )
    return frame(*rows), summary_specs(SETS, list(columns), ["ami", "error"])


def test_the_summary_has_means_ranks_and_tests_as_worked_on_paper(tmp_path, four_methods):
    scores, specs = four_methods
    study = replace(context(tmp_path), measures={"error": {"label": "Error", "higher_is_better": False}})
    for name, spec in specs["tables"].items():
        write_table(name, spec, scores, study)
    with (tmp_path / "tables/summary.csv").open() as file:
        rows = {(row["method"], row["measure"]): row for row in csv.DictReader(file)}

    def row(method, measure="ami"):
        return [rows[method, measure][key] for key in ("mean", "rank", "wins", "ties", "losses")]

    assert row("a") == ["80", "1.1875", "", "", ""]
    assert row("b") == ["53.5", "2.25", "0", "0", "8"]
    assert row("c") == ["26.875", "2.5625", "1", "1", "6"]
    assert row("d") == [""] * 5 and rows["d", "ami"]["status"] == "incomplete: on s7, not run"
    assert row("b", "error") == ["0.535", "1.75", "8", "0", "0"]
    assert float(rows["b", "ami"]["p"]) == pytest.approx(3 * 2 / 2**8)  # the least of three pairs' p
    text = (tmp_path / "tables/scores.md").read_text()
    assert "| Mean rank | 1.19 | 2.25 | 2.56 |  |" in text
    assert "| s0 | 0.800 | **0.500** | 0.800 | 0.990 |" in text
    assert (tmp_path / "tables/scores.tex").read_text().count(r"\begin{tabular}") == 1


def test_holms_correction_steps_down_and_equal_methods_do_not_differ():
    steps = np.arange(1.0, 7)
    found = p_values(pd.DataFrame({"a": steps, "same": steps, "b": 2 * steps}))
    assert found.loc["b"].tolist() == pytest.approx([3 / 32, 3 / 32, 1])
    assert found.loc["a", "same"] == 1


def test_the_diagram_places_each_complete_method_at_its_rank(tmp_path, four_methods):
    scores, specs = four_methods
    drawing = draw(specs["figures"]["ranks"], scores, context(tmp_path))
    assert {text.get_text().strip() for text in drawing.axes[0].texts} == {"A (1.19)", "B (2.25)", "(2.56) C"}
    assert any("each set: D." in note for note in drawing.notes)
