"""Find the scores of a fresh run that differ from the reference by more than the seeds explain."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, pvariance

from scipy import stats

from experiments import formatting
from experiments.formatting import OK, SCORES
from experiments.store.rows import Row, key_of, merged
from experiments.store.runs import RunsFolder, latest_rows

CONFIDENCE = 0.99
LEAST_ALLOWANCE = 0.5  # points; even a deterministic method moves a little with another machine's rounding


def allowance(fresh: Sequence[float], reference: Sequence[float]) -> float:
    """How far apart the two means may be: Student's interval, on the pooled spread over seeds."""
    if not (freedom := len(fresh) + len(reference) - 2):
        return LEAST_ALLOWANCE
    variance = sum(len(scores) * pvariance(scores) for scores in (fresh, reference)) / freedom
    error = math.sqrt(variance * (1 / len(fresh) + 1 / len(reference)))
    return max(LEAST_ALLOWANCE, stats.t.ppf((1 + CONFIDENCE) / 2, freedom) * error)


def compare_results(studies: list[Path], reference: Path) -> bool:
    """Print the scores that differ from the reference's at the same setting, and return whether any do.

    The means are over the seeds that both have, and each side's spread is over all of its own.
    """
    fresh = _by_setting([row for study in studies for row in latest_rows(study)])
    published, differences, matched, compared = _by_setting(RunsFolder(reference / "runs").rows()), [], 0, 0
    for (dataset, method, setting), ours in fresh.items():
        theirs = published[dataset, method, setting]
        seeds = ours.keys() & theirs.keys()
        matched += len(seeds)
        for measure in SCORES if seeds else ():
            if any(row.get(measure) is None for row in (*ours.values(), *theirs.values())):
                continue
            compared += 1
            new, old = (fmean(side[seed][measure] for seed in seeds) for side in (ours, theirs))
            allowed = allowance(*([row[measure] for row in side.values()] for side in (ours, theirs)))
            if abs(new - old) > allowed:
                differences.append(
                    f"{dataset} {method} ({formatting.setting(json.loads(setting))}) {measure} is {new:.1f}, "
                    f"reference {old:.1f}, allowed ± {allowed:.1f}"
                )
    rows = formatting.count(sum(map(len, fresh.values())), "row")
    print(f"Matched {matched} of the {rows} computed here with the reference's.", *differences, sep="\n")
    if not compared:
        raise ValueError(f"what was computed here and {reference} have no row of scores in common")
    print(f"{len(differences)} of {compared} scores differ by more than the seeds allow.")
    return bool(differences)


def _by_setting(rows: list[Row]) -> dict[tuple[str, str, str], dict[int, Row]]:
    groups: dict[tuple[str, str, str], dict[int, Row]] = defaultdict(dict)
    for row in merged(rows):
        if row["status"] == OK:
            groups[key_of(row)[:3]][row["seed"]] = row
    return groups
