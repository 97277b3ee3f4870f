"""Judge a claim by the cells of finished tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from experiments import wording
from experiments.config.outputs import Check, Claim, matching
from experiments.report.cells import Cell, Cells, read_cells
from experiments.wording import MEASURE_TITLES, NOT_RUN, TIMES

HOLDS = "holds"
FAILS = "does not hold"


@dataclass(frozen=True)
class Outcome:
    """One check on one data set, or on the mean over several."""

    datasets: list[str]
    figures: str
    passed: bool | None  # None where a cell has no value


@dataclass(frozen=True)
class Finding:
    table: str
    rule: str
    outcomes: list[Outcome]


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    findings: list[Finding]

    @property
    def verdict(self) -> str:
        """One failed check refutes a claim; it holds only if every check was measured."""
        results = {outcome.passed for finding in self.findings for outcome in finding.outcomes}
        return FAILS if False in results else NOT_RUN if None in results else HOLDS


def judge(claim: Claim, folder: Path) -> Judgement:
    """Apply a claim's checks to the CSV tables in `folder`."""
    tables = {name: read_cells(folder / f"{name}.csv") for name in claim.tables()}
    return Judgement(claim, [apply_check(check, tables[check.table]) for check in claim.checks])


def apply_check(check: Check, cells: Cells) -> Finding:
    labels = {cell.method: cell.label for cell in cells.values()}
    of, over = matching(check.of, labels), matching(check.over, labels)
    datasets = check.datasets or list(dict.fromkeys(cell.dataset for cell in cells.values()))
    outcomes = []
    for group in [datasets] if check.mean else [[dataset] for dataset in datasets]:
        read = {method: [cells[name, method, check.measure] for name in group] for method in of + over}
        if gaps := list(_gaps(read)):
            outcomes.append(Outcome(group, "; ".join(dict.fromkeys(gaps)), None))
            continue
        quantity, figures = _quantity(check, read)
        passed = _within_bounds(quantity, check)
        if passed != _within_bounds(round(quantity, 1), check):  # the rounded figure would belie the verdict
            figures += f", more exactly {quantity:.6g}"
        outcomes.append(Outcome(group, figures, passed))
    return Finding(check.table, _rule(check, [labels[m] for m in of], [labels[m] for m in over]), outcomes)


def _gaps(read: dict[str, list[Cell]]) -> Iterator[str]:
    cells = [cell for row in read.values() for cell in row]
    if all(cell.status == NOT_RUN for cell in cells):
        yield NOT_RUN
    else:
        yield from (f"{cell.label}: {cell.status}" for cell in cells if cell.value is None)


def _quantity(check: Check, read: dict[str, list[Cell]]) -> tuple[float, str]:
    """The number that the check bounds, and how it reads with the figures behind it."""
    values = {method: fmean(c.value for c in row if c.value is not None) for method, row in read.items()}

    def shown(method: str) -> str:
        cell, *others = read[method]
        return f"{cell.label}: {wording.number(check.measure, values[method], None if others else cell.sd)}"

    def ranked(patterns: list[str]) -> list[str]:
        return sorted(matching(patterns, read), key=values.__getitem__, reverse=check.measure not in TIMES)

    ours = ranked(check.of)
    if check.rule == "value":
        return values[ours[0]], shown(ours[0])
    first, second = ours[0], ours[-1] if check.rule == "spread" else ranked(check.over)[0]
    if check.rule == "ratio":
        quantity = values[first] / values[second] if values[second] else float("inf")
        text = f"{quantity:.1f} times"
    else:
        difference = values[first] - values[second]
        quantity = abs(difference) if check.rule == "spread" else difference
        text = f"{quantity:z.1f}{_unit(check)}"
    return quantity, f"{text} ({shown(first)}; {shown(second)})"


def _within_bounds(quantity: float, check: Check) -> bool:
    quantity = round(quantity, 6)  # 0.3 - 0.1 must reach 0.2
    high_enough = check.at_least is None or quantity >= check.at_least
    return high_enough and (check.at_most is None or quantity <= check.at_most)


def _unit(check: Check) -> str:
    if check.rule == "ratio":
        return ""
    if check.measure in TIMES:
        return " s"
    return "" if check.rule == "value" or check.measure == "clusters" else " points"


def _rule(check: Check, of: list[str], over: list[str]) -> str:
    """The check in words, written from the same fields that it is computed from."""

    def listed(labels: list[str]) -> str:
        return ", ".join(f'"{label}"' if " " in label else label for label in labels)

    def best(labels: list[str]) -> str:
        return f"the best of ({listed(labels)})" if len(labels) > 1 else listed(labels)

    subject = {
        "value": best(of),
        "margin": f"{best(of)} minus {best(over)}",
        "ratio": f"{best(of)} divided by {best(over)}",
        "spread": f"highest minus lowest of ({listed(of)})",
    }[check.rule]
    limits = (("at least", check.at_least), ("at most", check.at_most))
    bounds = " and ".join(f"{words} {limit:g}" for words, limit in limits if limit is not None)
    measure = MEASURE_TITLES[check.measure] + (", mean over data sets" if check.mean else "")
    return f"{measure}: {subject} is {bounds}{_unit(check)}".replace(" 1 points", " 1 point")
