"""Find the scores of a fresh run that differ from the reference by more than the seeds explain."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean, stdev

from scipy import stats

from experiments import formatting
from experiments.formatting import OK, SCORES
from experiments.report.tables.cells import Cell, read_cells
from experiments.store.files import read_record
from experiments.store.rows import Row, key_of, merged, setting_text
from experiments.store.runs import RunsFolder, latest_rows

CONFIDENCE = 0.99
LEAST_ALLOWANCE = 0.5  # points; even a deterministic method moves a little with another machine's rounding


@dataclass
class Comparison:
    rows: int = 0  # computed here
    matched_rows: int = 0
    matched_cells: int = 0  # of tables that the reference has no rows for
    compared: int = 0  # scores
    differences: list[str] = field(default_factory=list)
    not_compared: list[str] = field(default_factory=list)

    def judge(self, place: str, new: Cell, old: Cell) -> None:
        assert new.value is not None and old.value is not None
        self.compared += 1
        if abs(new.value - old.value) > (allowed := allowance(new, old)):
            self.differences.append(
                f"{place} {new.measure} is {formatting.number(new.measure, new.value, new.sd)}, "
                f"reference {formatting.number(old.measure, old.value, old.sd)}, allowed ± {allowed:.1f}"
                + (" (at another setting)" if new.params != old.params else "")
            )


def allowance(fresh: Cell, reference: Cell) -> float:
    """How far apart the two means may be: Student's interval, on the pooled spread over seeds."""
    spreads = [(cell.seeds - 1, cell.sd) for cell in (fresh, reference) if cell.sd is not None]
    freedom = sum(degrees for degrees, _ in spreads)
    if not freedom:
        return LEAST_ALLOWANCE
    variance = sum(degrees * sd**2 for degrees, sd in spreads) / freedom
    error = math.sqrt(variance * (1 / fresh.seeds + 1 / reference.seeds))
    return max(LEAST_ALLOWANCE, stats.t.ppf((1 + CONFIDENCE) / 2, freedom) * error)


def compare_results(studies: list[Path], reference: Path) -> Comparison:
    """Compare the scores that the studies computed, never copies. Times and cluster counts are left out."""
    comparison = Comparison()
    theirs = _by_setting(RunsFolder(reference / "runs").rows())
    if not theirs:
        table_files(reference)
    for key, rows in _by_setting([row for study in studies for row in latest_rows(study)]).items():
        comparison.rows += len(rows)
        _compare_rows(comparison, key, rows, theirs.get(key, {}))
    with_rows = {(dataset, setting) for dataset, _, setting in theirs}
    for path in (path for study in studies for path in _computed_tables(study, reference)):
        _compare_cells(comparison, path, reference / "tables" / path.name, with_rows)
    return comparison


def table_files(results: Path) -> list[Path]:
    paths = sorted((results / "tables").glob("[!.]*.csv"))
    if not paths:
        raise ValueError(f"there are no tables in {results / 'tables'}")
    return paths


def _by_setting(rows: list[Row]) -> dict[tuple[str, str, str], dict[int, Row]]:
    groups: dict[tuple[str, str, str], dict[int, Row]] = defaultdict(dict)
    for row in merged(rows):
        if row["status"] == OK:
            groups[key_of(row)[:3]][row["seed"]] = row
    return groups


def _compare_rows(
    comparison: Comparison, key: tuple[str, str, str], ours: dict[int, Row], theirs: dict[int, Row]
) -> None:
    """The means are over the seeds that both have, and each side's spread is over all of its own."""
    seeds = ours.keys() & theirs.keys()
    comparison.matched_rows += len(seeds)

    def summary(rows: dict[int, Row], measure: str) -> Cell:
        values = [row[measure] for row in rows.values()]
        mean, sd = fmean(rows[seed][measure] for seed in seeds), stdev(values) if len(values) > 1 else None
        return Cell(key[0], key[1], measure, mean, sd, seeds=len(values))

    place = f"{key[0]} {key[1]} ({formatting.setting(json.loads(key[2]))})"
    for measure in SCORES if seeds else ():
        if all(row.get(measure) is not None for row in (*ours.values(), *theirs.values())):
            comparison.judge(place, summary(ours, measure), summary(theirs, measure))


def _computed_tables(study: Path, reference: Path) -> list[Path]:
    """A folder from before there were rows names them in its provenance."""
    if (study / "runs").is_dir() or (study / "cells").is_dir():
        tables = [
            path for path in study.glob("tables/[!.]*.csv") if RunsFolder(study / "runs" / path.stem).rows()
        ]
        return sorted(path for path in tables if not _is_copy(path, reference / "tables" / path.name))
    tables, provenance = table_files(study), study / "provenance.json"
    measured = read_record(provenance).get("measured") if provenance.exists() else None
    return [path for path in tables if measured is None or path.stem in measured]


def _is_copy(path: Path, original: Path) -> bool:
    return original.is_file() and path.read_bytes() == original.read_bytes()


def _compare_cells(
    comparison: Comparison, path: Path, counterpart: Path, with_rows: set[tuple[str, str]]
) -> None:
    if not counterpart.is_file():
        comparison.not_compared.append(f"{path.stem}: the reference has no such table")
        return
    ours, theirs = _scores(path), _scores(counterpart)
    for lacking, keys in (("fresh", theirs.keys() - ours), ("reference", ours.keys() - theirs)):
        if keys:
            comparison.not_compared.append(
                f"{path.stem}: the {lacking} table lacks {formatting.count(len(keys), 'score')}"
            )
    has_rows = (path.parents[1] / "runs").is_dir()
    for key, new in ours.items():
        if key in theirs and not (has_rows and (new.dataset, setting_text(theirs[key].params)) in with_rows):
            comparison.matched_cells += 1
            comparison.judge(f"{path.stem}: {new.dataset} {new.method}", new, theirs[key])


def _scores(path: Path) -> dict[tuple[str, str, str], Cell]:
    return {
        key: cell
        for key, cell in read_cells(path).items()
        if cell.measure in SCORES and cell.value is not None
    }
