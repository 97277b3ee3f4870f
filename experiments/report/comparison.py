"""Find the scores of a fresh run that differ from the reference by more than the seeds explain."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from scipy import stats

from experiments.report import wording
from experiments.report.cells import Cell, read_cells
from experiments.report.wording import SCORES

CONFIDENCE = 0.99
LEAST_ALLOWANCE = 0.5  # points; even a deterministic method moves a little with another machine's rounding


@dataclass
class Comparison:
    compared: int = 0
    differences: list[str] = field(default_factory=list)
    not_compared: list[str] = field(default_factory=list)


def allowance(fresh: Cell, reference: Cell) -> float:
    """How far apart the two means may be: Student's interval, on the pooled spread over seeds."""
    spreads = [(cell.seeds - 1, cell.sd) for cell in (fresh, reference) if cell.sd is not None]
    freedom = sum(degrees for degrees, _ in spreads)
    if not freedom:
        return LEAST_ALLOWANCE
    variance = sum(degrees * sd**2 for degrees, sd in spreads) / freedom
    error = math.sqrt(variance * (1 / fresh.seeds + 1 / reference.seeds))
    return max(LEAST_ALLOWANCE, stats.t.ppf((1 + CONFIDENCE) / 2, freedom) * error)


def compare_results(fresh: Path, reference: Path) -> Comparison:
    """Compare the scores in the tables of two results folders. Times and cluster counts are left out."""
    comparison = Comparison()
    for path in table_files(fresh):
        counterpart = reference / "tables" / path.name
        if not counterpart.is_file():
            comparison.not_compared.append(f"{path.stem}: the reference has no such table")
            continue
        ours, theirs = _scores(path), _scores(counterpart)
        for lacking, keys in (("fresh", theirs.keys() - ours), ("reference", ours.keys() - theirs)):
            if keys:
                missing = wording.count(len(keys), "score")
                comparison.not_compared.append(f"{path.stem}: the {lacking} table lacks {missing}")
        for key in (key for key in ours if key in theirs):
            comparison.compared += 1
            (new, new_value), (old, old_value) = ours[key], theirs[key]
            if abs(new_value - old_value) > (allowed := allowance(new, old)):
                comparison.differences.append(
                    f"{path.stem}: {' '.join(key)} is {wording.number(new.measure, new_value, new.sd)}, "
                    f"reference {wording.number(old.measure, old_value, old.sd)}, allowed ± {allowed:.1f}"
                    + (" (at another setting)" if new.params != old.params else "")
                )
    return comparison


def table_files(results: Path) -> list[Path]:
    paths = sorted((results / "tables").glob("[!.]*.csv"))
    if not paths:
        raise ValueError(f"there are no tables in {results / 'tables'}")
    return paths


def _scores(path: Path) -> dict[tuple[str, str, str], tuple[Cell, float]]:
    cells = read_cells(path).items()
    return {
        key: (cell, cell.value) for key, cell in cells if cell.measure in SCORES and cell.value is not None
    }
