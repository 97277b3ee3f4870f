import csv
from dataclasses import replace

import pytest

from experiments.config.outputs import Claim
from experiments.report.tables.cells import Cell, index, write_cells
from experiments.report.verdicts import judge
from experiments.report.verdicts.claims_file import beside_reference, write_claims
from tests.report.made_up import context

AMI = {"x": {"ours": 80.0, "w-1": 70.0, "w-2": 76.0}, "y": {"ours": 60.0, "w-1": 64.0, "w-2": 50.0}}
SECONDS = {"ours": 2.0, "w-1": 30.0, "w-2": 12.0}


@pytest.fixture
def judged(tmp_path):
    cells = [Cell(name, m, "ami", value, label=m) for name, row in AMI.items() for m, value in row.items()]
    cells += [Cell("x", method, "seconds", value, label=method) for method, value in SECONDS.items()]
    cells += [Cell("skipped", method, "ami", status="not run", label=method) for method in SECONDS]
    cells += [Cell("x", "slow", "ami", paper=1.0, status="timed out at 2 h", label="slow")]
    write_cells(index(cells), tmp_path / "t.csv")

    def run(*checks):
        checks = [{"table": "t", "datasets": ["x"]} | check for check in checks]
        return judge(Claim(statement="", source="", checks=checks), tmp_path)

    return run


@pytest.mark.parametrize(
    ("check", "quantity"),
    [
        ({"rule": "value", "of": ["ours"]}, 80),
        ({"rule": "value", "of": ["w-*"]}, 76),
        ({"rule": "value", "of": ["w-*"], "measure": "seconds"}, 12),
        ({"rule": "margin", "of": ["ours"], "over": ["w-*"]}, 4),
        ({"rule": "margin", "of": ["w-*"], "over": ["ours"]}, -4),
        ({"rule": "margin", "of": ["ours"], "over": ["w-*"], "datasets": ["x", "y"], "mean": True}, 3),
        ({"rule": "ratio", "of": ["w-*"], "over": ["ours"], "measure": "seconds"}, 6),
        ({"rule": "spread", "of": ["ours", "w-*"]}, 10),
        ({"rule": "spread", "of": ["ours", "w-*"], "measure": "seconds"}, 28),
    ],
)
def test_each_rule_turns_at_the_quantity_worked_on_paper(judged, check, quantity):
    assert judged(check | {"at_least": quantity, "at_most": quantity}).verdict == "holds"
    assert judged(check | {"at_least": quantity + 0.01}).verdict == "does not hold"
    assert judged(check | {"at_most": quantity - 0.01}).verdict == "does not hold"


@pytest.mark.parametrize(
    ("datasets", "verdict"),
    [
        (["x"], "holds"),
        (["x", "y"], "does not hold"),
        (["x", "skipped"], "not run"),
        (["y", "skipped"], "does not hold"),
        ([], "does not hold"),
    ],
)
def test_one_failure_refutes_and_one_gap_withholds(judged, datasets, verdict):
    check = {"rule": "margin", "of": ["ours"], "over": ["w-*"], "at_least": 0, "datasets": datasets}
    assert judged(check).verdict == verdict


def test_the_papers_value_never_stands_in_for_a_rival_that_timed_out(judged):
    judgement = judged({"rule": "margin", "of": ["ours"], "over": ["slow"], "at_least": 0})
    assert judgement.verdict == "not run"
    assert judgement.findings[0].outcomes[0].figures == "slow: timed out at 2 h"


def test_the_rule_and_its_figures_are_put_in_words(judged):
    (finding,) = judged({"rule": "margin", "of": ["ours"], "over": ["w-*"], "at_least": 5}).findings
    assert finding.rule == "AMI (%): ours minus the best of (w-1, w-2) is at least 5 points"
    assert finding.outcomes[0].figures == "4.0 points (ours: 80.0; w-2: 76.0)"


def test_a_near_miss_is_shown_with_more_digits(judged):
    check = {"rule": "ratio", "of": ["ours"], "over": ["w-2"], "at_least": 1.1}
    (outcome,) = judged(check).findings[0].outcomes
    assert (outcome.passed, outcome.figures) == (
        False,
        "1.1 times (ours: 80.0; w-2: 76.0), more exactly 1.05263",
    )


def test_claims_md_has_a_row_and_a_verdict_for_each_claim(finished_study):
    text = (finished_study / "claims.md").read_text("utf-8")
    rows = [line.replace(r"\|", "").split("|")[1:-1] for line in text.splitlines() if line.startswith("|")]
    assert [row[4].strip() for row in rows[2:]] == ["**holds**", "**does not hold**"]
    assert "[main](tables/main.md)" in rows[2][2]
    assert "41.0 points" in rows[2][3]
    assert "<script>" not in text


# Over 4 seeds, our standard error is 0.3 on "a" and 0.4 on "b", so 0.5 on their difference.
@pytest.mark.parametrize(
    ("check", "claim", "verdict"),
    [
        ({"reaches": "80.04"}, {}, "inconclusive"),
        ({"reaches": "81 ± 1"}, {}, "reproduced"),  # the paper's own 0.5 + 2 / sqrt(5) is allowed
        ({"reaches": 81}, {}, "inconclusive"),  # 0.5, and 2 * 0.3 by chance
        ({"reaches": "81.0"}, {}, "direction holds, size differs"),  # 0.05 + 0.6
        ({"reaches": "82 ± 2"}, {}, "reproduced"),  # 0.5 + 2 * 2 / sqrt(5) = 2.29
        ({"reaches": 83}, {}, "direction holds, size differs"),
        ({"reaches": 83}, {"exact": True}, "contradicted"),
        ({"reaches": 84}, {}, "contradicted"),
        ({"rule": "margin", "over": ["b"], "at_least": 1.4}, {}, "inconclusive"),
        ({"rule": "spread", "of": ["a", "b"], "at_most": 0.4}, {}, "inconclusive"),
        ({"rule": "spread", "of": ["a", "b"], "at_most": 0.5}, {}, "reproduced"),
        ({"rule": "margin", "over": ["b"], "at_least": 20}, {}, "direction holds, size differs"),
        ({"rule": "margin", "of": ["b"], "over": ["a"], "at_least": 0}, {}, "inconclusive"),
        ({"rule": "margin", "of": ["b"], "over": ["a"], "at_least": 1}, {}, "contradicted"),
        ({"measure": "seconds", "at_most": 9}, {}, "contradicted"),
        ({"measure": "seconds", "at_most": 9, "needs": "32 threads"}, {}, "depends on hardware or programs"),
        ({"measure": "seconds", "at_most": 11, "needs": "32 threads"}, {}, "reproduced"),
    ],
)
def test_a_claim_of_the_paper_is_graded_as_worked_on_paper(tmp_path, check, claim, verdict):
    cells = [Cell("x", "a", "ami", 80, 0.6, seeds=4), Cell("x", "b", "ami", 79.5, 0.8, seeds=4)]
    write_cells(index([*cells, Cell("x", "a", "seconds", 10, seeds=1)]), tmp_path / "t.csv")
    checks = [{"rule": "value", "table": "t", "of": ["a"]} | check]
    assert (
        judge(Claim(statement="", source="", paper="so", checks=checks, **claim), tmp_path).verdict == verdict
    )


def test_findings_are_not_counted_and_a_part_of_the_claims_is_set_beside_the_reference(tmp_path):
    check = {"rule": "value", "table": "t", "of": ["a"], "at_least": 75}
    papers = {"one": "75", "two": "75", "ours": None}
    claims = {name: Claim(statement="So.", source="", paper=p, checks=[check]) for name, p in papers.items()}
    for folder, value, chosen in (("reference", 80, claims), ("quick", 60, {"one": claims["one"]})):
        (tmp_path / folder / "tables").mkdir(parents=True)
        write_cells(index([Cell("x", "a", "ami", value, seeds=1)]), tmp_path / folder / "tables/t.csv")
        judgements = {name: judge(claim, tmp_path / folder / "tables") for name, claim in chosen.items()}
        write_claims(judgements, context(tmp_path / folder))
    counted, findings = (tmp_path / "reference/claims.md").read_text().split("## Our own findings")
    assert "Verdicts on 2 claims. Reproduced: 2." in counted
    assert "**holds**" in findings
    assert beside_reference(tmp_path / "quick", tmp_path / "reference").splitlines() == [
        "one: So.",
        "    this run   60.0 AMI (contradicted)",
        "    reference  80.0 AMI (reproduced)",
        "    paper      75",
        "Left out (1): two.",
    ]


def paper_claim(*checks, **fields):
    return Claim(
        statement="So.", source="", paper="so", checks=[{"table": "t"} | c for c in checks], **fields
    )


def said(claim, folder):
    """The claim's row of claims.csv, with `folder` as the reference too."""
    write_claims({"c": judge(claim, folder / "tables", reference=folder)}, context(folder))
    with (folder / "claims.csv").open(encoding="utf-8") as file:
        return next(csv.DictReader(file))


@pytest.mark.parametrize(
    ("note", "verdict"), [("", "direction holds, size differs"), ("1 seed instead of 5", "inconclusive")]
)
def test_one_seed_of_a_random_rival_is_not_exact(tmp_path, note, verdict):
    cells = [Cell("x", "a", "ami", 86.6, 0.5, seeds=5), Cell("x", "b", "ami", 78.1, seeds=1, note=note)]
    write_cells(index(cells), tmp_path / "t.csv")
    claim = paper_claim({"rule": "margin", "of": ["a"], "over": ["b"], "reaches": 10})
    assert judge(claim, tmp_path).verdict == verdict


def test_a_figure_that_the_paper_quotes_is_used_and_called_so(tmp_path):
    quoted = Cell("x", "b", "ami", paper=41, printed="41", status="quoted from Wang", label="B")
    write_cells(index([Cell("x", "a", "ami", 80, label="A"), quoted]), tmp_path / "t.csv")
    (outcome,) = judge(
        paper_claim({"rule": "margin", "of": ["a"], "over": ["b"], "reaches": 39}), tmp_path
    ).ours
    assert (outcome.verdict, outcome.figures) == ("reproduced", "39.0 points (A: 80.0; B: 41, as quoted)")


def test_another_reading_is_shown_and_leaves_the_verdict_and_a_cause_needs_a_miss(tmp_path):
    write_cells(index([Cell("x", "a", "ami", 89), Cell("x", "b", "ami", 60)]), tmp_path / "tables/t.csv")
    check = {"rule": "value", "table": "t", "of": ["a"], "reaches": 89}
    fields = {"beside": {"With weights": [check | {"of": ["b"]}]}, "cause": "Because."}
    row = said(paper_claim(check, **fields), tmp_path)
    assert (row["verdict"], row["remarks"]) == ("reproduced", "With weights: 60.0 AMI.")
    assert said(paper_claim(check | {"reaches": 99}, **fields), tmp_path)["remarks"].endswith(" Because.")


@pytest.mark.parametrize(
    ("slow", "remarks"),
    [
        ("1.8 min", "The paper's own tables fall short of this: 22 times (slow: 1.8 min; quick: 5 s)."),
        ("8 min", "The paper's own tables give: 96 times."),  # 8.4 min over 4.6 s would be 110
    ],
)
def test_the_papers_words_are_checked_against_its_own_figures(tmp_path, slow, remarks):
    printed = {"slow": slow, "quick": "5 s"}
    cells = [Cell("x", m, "seconds", status="not run", label=m, printed=text) for m, text in printed.items()]
    write_cells(index(cells), tmp_path / "tables/t.csv")
    check = {"rule": "ratio", "measure": "seconds", "of": ["slow"], "over": ["quick"], "at_least": 100}
    row = said(paper_claim(check), tmp_path)
    assert (row["verdict"], row["ours"], row["remarks"]) == ("not run", "", remarks)


@pytest.mark.parametrize(
    ("real", "whole", "tenth", "line"),
    [
        (None, None, None, "is still open: tenth: not run."),
        (None, (70, None), (None, None), "is still open: tenth: not run."),
        (None, (70, None), (52, 50), "held: tenth: 2.0 points (a: 52.0; b: 50.0)."),
        (None, (70, 71), (52, 50), "did not hold: whole: -1.0 points (a: 70.0; b: 71.0), fails."),
        (90, (70, 71), (52, 50), None),
    ],
)
def test_a_stand_in_gives_a_direction_at_one_size_and_never_a_verdict(tmp_path, real, whole, tenth, line):
    def cells(dataset, values):
        found = (Cell(dataset, m, "ami", value, label=m) for m, value in zip("ab", values, strict=True))
        return [cell if cell.value else replace(cell, status="not run") for cell in found]

    write_cells(index(cells("real", (real, real and 10))), tmp_path / "tables/t.csv")
    if whole:
        write_cells(index(cells("whole", whole) + cells("tenth", tenth)), tmp_path / "tables/large-t.csv")
    stand_in = {"study": "large", "datasets": {"real": ["whole", "tenth"]}}
    check = {"rule": "margin", "of": ["a"], "over": ["b"], "reaches": 39}
    row = said(paper_claim(check, stand_in=stand_in), tmp_path)
    expected = ("not run", f"On the stand-in, the direction {line}") if line else ("reproduced", "")
    assert (row["verdict"], row["stand_in"]) == expected


def test_a_study_without_claims_has_no_files_of_them(tmp_path):
    (tmp_path / "claims.md").write_text("of an earlier run")
    write_claims({}, context(tmp_path))
    assert not list(tmp_path.iterdir())
