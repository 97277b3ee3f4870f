"""What is said beside a table's values and below it."""

import re

from experiments.config.outputs import Table, matching
from experiments.formatting import LARGE_DIFFERENCE, OK, SCORES, TIMES
from experiments.report.context import Context
from experiments.report.ranking import power_note
from experiments.report.selection import fairness_notes
from experiments.report.tables.cells import Cell, Cells

LARGE_FACTOR = 2  # between numbers of clusters
MARK = "†"
MOST_NAMES = 20  # of columns


def differs(cell: Cell) -> bool:
    """Whether our value is far from the paper's. Times never are: the machines differ."""
    if cell.value is None or cell.paper is None or cell.measure in TIMES:
        return False
    if cell.measure == "clusters":
        return max(cell.value, cell.paper) > LARGE_FACTOR * min(cell.value, cell.paper)
    return abs(cell.value - cell.paper) > LARGE_DIFFERENCE


def cause(spec: Table, cell: Cell) -> str:
    """Why a value is far from the paper's."""
    for known in spec.causes:
        is_named = cell.method in matching(known.of, spec.method_names())
        if is_named and cell.dataset in (known.datasets or [cell.dataset]):
            return known.because
    return "We found no cause."


def on_differences(spec: Table, cells: Cells) -> list[str]:
    """Each cause once, after the methods whose cells it explains."""
    labels: dict[str, dict[str, None]] = {}
    for cell in filter(differs, cells.values()):
        labels.setdefault(cause(spec, cell), {})[cell.label] = None
    return [f"{MARK} on {', '.join(names)}. {because}" for because, names in labels.items()]


def describe(cell: Cell) -> str:
    """How a method's values came about, or why it has none."""
    if not cell.seeds:
        return cell.status if re.search(":| at | from ", cell.status) else ""
    how = {"best": f"best of {cell.settings}", "transfer": f"best of {cell.settings} on the other data sets"}
    tuning = cell.setting and f"{cell.setting} ({how.get(cell.protocol, cell.protocol)})"
    return "; ".join(filter(None, [tuning, cell.note]))


def on_scores(spec: Table, cells: Cells, seed_cut: str, context: Context) -> list[str]:
    """All that a reader needs to judge the values."""
    measured = [cell for cell in cells.values() if cell.status == OK]
    seeds, is_summary = max((cell.seeds for cell in measured), default=0), spec.layout == "summary"
    bold = "The best score" + " among the paper's own rows" * bool(spec.paper) + " is in bold."
    applies = {
        spec.note: True,
        f"Mean ± standard deviation over {seeds} seeds; a value without one is from a single run.": (
            seeds > 1 and not is_summary
        ),
        "Each value is from a single run.": seeds == 1 and not is_summary,
        f"The study was cut to {seed_cut}.": seed_cut,
        **dict.fromkeys(fairness_notes(spec, cells.values()), not spec.theorem),
        "Noise is scored and counted as one more cluster.": any(c.measure not in TIMES for c in measured),
        "AMI without noise is on the rows that a method labels, so read it with their share.": (
            "labelled_ami" in spec.measures
        ),
        bold: any(c.measure in SCORES and c.settings for c in measured) and not is_summary,
        f"{MARK} More than {LARGE_DIFFERENCE} points from the paper's score, "
        f"or more than a factor of {LARGE_FACTOR} from its number of clusters.": any(map(differs, measured)),
        "The paper's times are from its authors' machines.": any(
            cell.paper is not None and cell.measure in TIMES for cell in measured
        ),
    }
    notes = [note for note, does in applies.items() if does]
    for title, names in spec.groups().items():
        group = [c for c in cells.values() if c.dataset in ([title] if is_summary else names)]
        gaps = {cell.method for cell in group if cell.measure == spec.measures[0] and cell.value is None}
        ranked = list({cell.method: cell.label for cell in group if cell.method not in gaps}.values())
        if len(names) > 1 and len(ranked) > 1:
            notes += [
                "Rank 1 is the best, among the methods that have a value on every data set. The test is "
                "Wilcoxon's signed-rank test, with Holm's correction over all pairs of methods.",
                f"Wins, ties, losses and p are each method's against {ranked[0]}.",
                power_note(len(names), len(ranked)),
            ]
    if spec.layout != "long":
        lacking = (c for c in cells.values() if c.value is None and (is_summary or not c.seeds))
        notes += [f"{c.label}: {c.status}." for c in lacking if is_summary or describe(c)]
    notes.append(_metrics(measured, context))
    prepared = {name: context.datasets[name].note for name in spec.datasets if name in context.datasets}
    notes += _by_note(prepared, context)
    return list(dict.fromkeys(filter(None, notes)))


def on_files(spec: Table, context: Context) -> list[str]:
    """What was clustered of users' files, and what their reader remarked."""
    remarks = {}
    for dataset in spec.datasets:
        info = context.runs.info(dataset)
        lists = {"Columns used": info.get("used", []), "Left out": info.get("left_out", [])}
        named = [title for title in lists if not all(re.fullmatch(r"column\d+", n) for n in lists[title])]
        sentences = [f"{title}: {_some(lists[title])}." for title in named]
        remarks[dataset] = " ".join([*sentences, *(f"{n.removesuffix('.')}." for n in info.get("notes", []))])
    return _by_note(remarks, context)


def _by_note(notes: dict[str, str], context: Context) -> list[str]:
    """Each note once, after the titles of the data sets that have it."""
    return [
        f"{_some([context.dataset_title(name) for name in notes if notes[name] == note])}: {note}"
        for note in dict.fromkeys(filter(None, notes.values()))
    ]


def _some(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMES:,} more" if len(names) > MOST_NAMES else ""
    return ", ".join(map(str, names[:MOST_NAMES])) + more


def _metrics(measured: list[Cell], context: Context) -> str:
    """A data set runs under its own metric unless a run names another, so the table says which."""
    used: dict[str, dict[str, None]] = {}
    for cell in measured:
        if metric := cell.params.get("metric"):
            used.setdefault(metric, {})[context.dataset_title(cell.dataset)] = None
    if len({tuple(titles) for titles in used.values()}) <= 1:
        return f"Metric: {', '.join(used)}." * bool(used)
    return f"Metrics: {'; '.join(f'{metric} on {_some(list(titles))}' for metric, titles in used.items())}."
