"""Judge a claim by the cells of finished tables."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from experiments import formatting
from experiments.config.outputs import Check, Claim, matching
from experiments.formatting import MEASURE_TITLES, NOT_RUN, SCORES, TIMES
from experiments.report.tables.cells import Cell, Cells, read_cells
from experiments.report.verdicts.grades import FAILS, HOLDS, WORST_FIRST, allowance, grade, shortfall


@dataclass(frozen=True)
class Outcome:
    """One check on one data set, or on the mean over several."""

    datasets: list[str]
    figures: str
    passed: bool | None  # whether it keeps its bounds as they stand; None where a cell has no value
    verdict: str = NOT_RUN
    brief: str = ""  # our figure alone
    shortfall: float = 0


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
        """The worst of its outcomes: one failure refutes a claim, which holds only if all were measured."""
        verdicts = (outcome.verdict for finding in self.findings for outcome in finding.outcomes)
        return min(verdicts, key=WORST_FIRST.index)

    @property
    def ours(self) -> str:
        """Our figure for each check: where it has several data sets, the worst one's."""
        worst = (
            min(f.outcomes, key=lambda o: (WORST_FIRST.index(o.verdict), -o.shortfall)) for f in self.findings
        )
        briefs = [outcome.brief for outcome in worst]
        return "; ".join(brief or NOT_RUN for brief in briefs) if any(briefs) else ""


def judge(claim: Claim, folder: Path, lower_wins: Collection[str] = TIMES) -> Judgement:
    """Apply a claim's checks to the CSV tables in `folder`."""
    tables = {name: read_cells(folder / f"{name}.csv") for name in claim.tables()}
    return Judgement(
        claim, [_apply(c, tables[c.table], claim, c.measure in lower_wins) for c in claim.checks]
    )


def _apply(check: Check, cells: Cells, claim: Claim, lower_wins: bool) -> Finding:
    labels = {cell.method: cell.label for cell in cells.values()}
    of, over = matching(check.of, labels), matching(check.over, labels)
    datasets = check.datasets or list(dict.fromkeys(cell.dataset for cell in cells.values()))
    outcomes = []
    for group in [datasets] if check.mean else [[dataset] for dataset in datasets]:
        read = {method: [cells[name, method, check.measure] for name in group] for method in of + over}
        if gaps := list(_gaps(read)):
            outcomes.append(Outcome(group, "; ".join(dict.fromkeys(gaps)), None))
            continue
        quantity, error, brief, figures = _quantity(check, read, lower_wins)
        passed = shortfall(quantity, check) <= 0
        if claim.paper:
            verdict = grade(quantity, error, check, claim.exact)
            if not passed:
                figures += f", short by {shortfall(quantity, check):.2f}, where the paper's precision allows "
                figures += f"{allowance(0, check):.2f} and our seeds' scatter {allowance(error, check):.2f}"
        else:
            verdict = HOLDS if passed else FAILS
            if passed != (shortfall(round(quantity, 1), check) <= 0):  # the rounded figure would belie it
                figures += f", more exactly {quantity:.6g}"
        outcomes.append(Outcome(group, figures, passed, verdict, brief, shortfall(quantity, check)))
    return Finding(check.table, _rule(check, [labels[m] for m in of], [labels[m] for m in over]), outcomes)


def _gaps(read: dict[str, list[Cell]]) -> Iterator[str]:
    cells = [cell for row in read.values() for cell in row]
    if all(cell.status == NOT_RUN for cell in cells):
        yield NOT_RUN
    else:
        yield from (f"{cell.label}: {cell.status}" for cell in cells if cell.value is None)


def _quantity(check: Check, read: dict[str, list[Cell]], lower_wins: bool) -> tuple[float, float, str, str]:
    """The number that the check bounds, its standard error, and how it reads alone and with its figures."""
    errors = {
        method: math.hypot(*(c.sd / math.sqrt(c.seeds) for c in row if c.sd and c.seeds)) / len(row)
        for method, row in read.items()
    }
    values = {method: fmean(c.value for c in row if c.value is not None) for method, row in read.items()}

    def number(method: str) -> str:
        cell, *others = read[method]
        return formatting.number(check.measure, values[method], None if others else cell.sd)

    def shown(method: str) -> str:
        return f"{read[method][0].label}: {number(method)}"

    def ranked(patterns: list[str]) -> list[str]:
        return sorted(matching(patterns, read), key=values.__getitem__, reverse=not lower_wins)

    ours = ranked(check.of)
    if check.rule == "value":
        return values[ours[0]], errors[ours[0]], number(ours[0]), shown(ours[0])
    first, second = ours[0], ours[-1] if check.rule == "spread" else ranked(check.over)[0]
    if check.rule == "ratio":
        quantity = values[first] / values[second] if values[second] else float("inf")
        error = math.hypot(errors[first], quantity * errors[second]) / values[second] if values[second] else 0
        text = f"{quantity:.1f} times"
    else:
        difference = values[first] - values[second]
        quantity = abs(difference) if check.rule == "spread" else difference
        decimals = 1 if check.measure in MEASURE_TITLES else 3
        error, text = math.hypot(errors[first], errors[second]), f"{quantity:z.{decimals}f}{_unit(check)}"
    return (
        quantity,
        error,
        "a range of " * (check.rule == "spread") + text,
        f"{text} ({shown(first)}; {shown(second)})",
    )


def _unit(check: Check) -> str:
    if check.rule == "ratio":
        return ""
    if check.measure in TIMES:
        return " s"
    return " points" if check.rule != "value" and check.measure in SCORES else ""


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
    measure = MEASURE_TITLES.get(check.measure, check.measure) + (
        ", mean over data sets" if check.mean else ""
    )
    needs = f"; the paper had {check.needs}" if check.needs else ""
    return f"{measure}: {subject} is {bounds}{_unit(check)}".replace(" 1 points", " 1 point") + needs
