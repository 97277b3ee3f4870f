"""The README's figures are those of the published results."""

import re
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[1]
README = (ROOT / "README.md").read_text().replace("**", "")
TABLES = ROOT / "results/reference/tables"
ROWS = re.findall(
    r"^\| \[(.+)\]\(results/reference/tables/(.+)\)[^|]* \| (.+) \| (.+) \| (.+) \|$", README, re.M
)


def published(table, name):
    """Each measure's figure for each method, from the row of this mean or data set."""
    found = {}
    for line in (TABLES / table).read_text().splitlines():
        first, *cells = (cell.strip("* ") for cell in line.strip("|").split("|"))
        if first == "Data set":
            methods = cells
        elif line.startswith("| ***"):
            measure = first
        elif cells and first.endswith(name):
            figures = (re.sub(r" ± [\d.]+", "", cell) for cell in cells)
            found.setdefault(measure, dict(zip(methods, figures, strict=False)))
    return found


def test_the_verdicts_are_counted_as_in_the_reference():
    (tally,) = re.findall(r"^Verdicts on .*", (ROOT / "results/reference/claims.md").read_text(), re.M)
    assert tally in README


@pytest.mark.parametrize("row", range(3))
def test_each_accuracy_stands_beside_its_time_and_the_strongest_rival(row):
    name, table, ours, rival, theirs = ROWS[row]
    figures = published(table, name)
    ami, seconds = figures["AMI (%)"], figures["Total time"]
    assert [ours, theirs] == [f"{ami[method]} in {seconds[method]}" for method in ("CluProp", rival)]
    cells = pd.read_csv((TABLES / table).with_suffix(".csv"))
    untold = set(cells[~cells.told_classes].label) - {"CluProp"}
    assert len(untold) == 10
    assert rival == max((m for m in untold if ami[m][0].isdigit()), key=lambda m: float(ami[m]))


def test_the_figures_on_mnist():
    ami = published("defaults.md", "MNIST")["AMI (%)"]
    assert f"scores {ami['UMAP + HDBSCAN, legacy layout']}, and our defaults {ami['CluProp']}." in README
    best = pd.read_csv(TABLES / "ANG-lei.csv").query("measure == 'ami'").value.max()
    assert f"The paper's method scores {best:.1f} on MNIST" in README


def test_each_speed_is_a_row_of_the_benchmarks():
    rows = re.findall(r"^\| .+ \| ([\d.]+ s, AMI .+) \| (.+) \|$", README, re.M)
    assert len(rows) == 2
    for ours, theirs in rows:
        assert f"| {ours} | {theirs} |" in (ROOT / "docs/performance.md").read_text()
