"""Apply one check to a table: to our values, or to the figures that the paper prints."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean

from experiments import formatting
from experiments.config.outputs import Check, matching
from experiments.config.paper_figures import parse_paper_figure
from experiments.formatting import MEASURE_TITLES, NOT_RUN, SCORES, TIMES
from experiments.report.tables.cells import Cell, Cells
from experiments.report.verdicts.grades import FAILS, HOLDS, STANDARD_ERRORS, UNKNOWN_SPREAD, shortfall


@dataclass(frozen=True)
class Reading:
    """One method's figure on a data set, or its mean over several."""

    cell: Cell  # of the first data set
    value: float
    error: float  # its standard error
    text: str


@dataclass(frozen=True)
class Outcome:
    """One check on one data set, or on the mean over several."""

    check: Check
    datasets: list[str]
    cells: list[Cell]  # those that decide it, or the first that is empty
    figures: str  # the quantity in words, with the values behind it
    brief: str = NOT_RUN  # the quantity alone
    verdict: str = NOT_RUN
    quantity: float = 0
    error: float = 0
    in_paper: "Outcome | None" = None  # the same check on the paper's own figures

    @property
    def missed(self) -> float:
        return shortfall(self.quantity, self.check)

    @property
    def passed(self) -> bool | None:
        """Whether it keeps its bounds as they stand; None where a cell has no value."""
        return None if self.verdict == NOT_RUN else self.missed <= 0


def measured(cells: list[Cell]) -> Reading | None:
    """Our mean. A figure that the paper itself only quotes is taken as it is."""
    first, values = cells[0], [cell.value for cell in cells if cell.value is not None]
    if first.status.startswith("quoted") and (quoted := printed(cells)):
        return replace(quoted, text=f"{quoted.text}, as quoted")
    if len(values) < len(cells):
        return None
    text = formatting.number(first.measure, fmean(values), first.sd if len(cells) == 1 else None)
    return Reading(first, fmean(values), math.hypot(*map(_standard_error, cells)) / len(cells), text)


def printed(cells: list[Cell]) -> Reading | None:
    """The paper's figure, which is as uncertain as its rounding. It prints no means over data sets."""
    if len(cells) > 1 or not cells[0].printed:
        return None
    figure = parse_paper_figure(cells[0].printed)
    return Reading(cells[0], figure.value, figure.rounding / STANDARD_ERRORS, figure.text)


def _standard_error(cell: Cell) -> float:
    if cell.measure in SCORES and "1 seed instead of" in cell.note and cell.seeds == 1:
        return UNKNOWN_SPREAD
    return cell.sd / math.sqrt(cell.seeds) if cell.sd and cell.seeds else 0


def apply(
    check: Check,
    cells: Cells,
    datasets: list[str],
    lower_wins: bool,
    read: Callable[[list[Cell]], Reading | None] = measured,
) -> Outcome:
    """The check on the mean over ``datasets``. It holds or fails by its bounds alone."""
    methods = matching(check.of + check.over, (cell.method for cell in cells.values()))
    rows = {method: [cells[name, method, check.measure] for name in datasets] for method in methods}
    readings = {method: reading for method in methods if (reading := read(rows[method]))}
    if lacking := [cell for method in methods if method not in readings for cell in rows[method]]:
        gaps = [cell for cell in lacking if cell.value is None] or lacking
        reasons = "; ".join(dict.fromkeys(f"{cell.label}: {cell.status}" for cell in gaps))
        is_untried = not readings and all(cell.status == NOT_RUN for cell in lacking)
        return Outcome(check, datasets, gaps[:1], NOT_RUN if is_untried else reasons)

    def ranked(patterns: list[str]) -> list[Reading]:
        found = (readings[method] for method in matching(patterns, readings))
        return sorted(found, key=lambda reading: reading.value, reverse=not lower_wins)

    ours = ranked(check.of)
    deciding = [ours[0], ours[-1]] if check.rule == "spread" else [ours[0], *ranked(check.over)[:1]]
    quantity, error, brief = _quantity(check, deciding[0], deciding[-1])
    values = "; ".join(f"{reading.cell.label}: {reading.text}" for reading in deciding)
    figures = values if check.rule == "value" else f"{brief} ({values})"
    verdict = HOLDS if shortfall(quantity, check) <= 0 else FAILS
    return Outcome(check, datasets, [one.cell for one in deciding], figures, brief, verdict, quantity, error)


def _quantity(check: Check, first: Reading, second: Reading) -> tuple[float, float, str]:
    """The number that the check bounds, its standard error, and how it reads."""
    if check.rule == "value":
        name = MEASURE_TITLES[check.measure].removesuffix(" (%)") if check.measure in SCORES else ""
        return first.value, first.error, f"{first.text} {name}".strip()
    if check.rule == "ratio":
        ratio = first.value / second.value if second.value else math.inf
        error = math.hypot(first.error, ratio * second.error) / second.value if second.value else 0
        return ratio, error, f"{ratio:.{0 if ratio >= 10 else 1 if ratio >= 1 else 2}f} times"
    gap = abs(first.value - second.value) if check.rule == "spread" else first.value - second.value
    text = f"{gap:z.{1 if check.measure in MEASURE_TITLES else 3}f}{_unit(check)}"
    return gap, math.hypot(first.error, second.error), "a range of " * (check.rule == "spread") + text


def _unit(check: Check) -> str:
    if check.rule == "ratio":
        return ""
    if check.measure in TIMES:
        return " s"
    return " points" if check.rule != "value" and check.measure in SCORES else ""


def rule_in_words(check: Check, cells: Cells) -> str:
    """It is written from the same fields that the check is computed from."""
    labels = {cell.method: f'"{cell.label}"' if " " in cell.label else cell.label for cell in cells.values()}
    of, over = ([labels[name] for name in matching(names, labels)] for names in (check.of, check.over))

    def best(names: list[str]) -> str:
        return f"the best of ({', '.join(names)})" if len(names) > 1 else "".join(names)

    subject = {
        "value": best(of),
        "margin": f"{best(of)} minus {best(over)}",
        "ratio": f"{best(of)} divided by {best(over)}",
        "spread": f"highest minus lowest of ({', '.join(of)})",
    }[check.rule]
    limits = (("at least", check.at_least), ("at most", check.at_most))
    bounds = " and ".join(f"{words} {limit:g}" for words, limit in limits if limit is not None)
    measure = MEASURE_TITLES.get(check.measure, check.measure) + ", mean over data sets" * check.mean
    needs = f"; the paper had {check.needs}" if check.needs else ""
    return f"{measure}: {subject} is {bounds}{_unit(check)}".replace(" 1 points", " 1 point") + needs
