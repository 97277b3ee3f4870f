"""Write `claims.md` and `claims.csv`: a row for each claim, with the measured figures and the verdict."""

import csv
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from experiments.config.outputs import Claim
from experiments.formatting import NOT_RUN, TIMES, count
from experiments.report.context import Context
from experiments.report.tables.cells import for_spreadsheets
from experiments.report.tables.markdown import escape, row
from experiments.report.verdicts import Judgement, Outcome, judge
from experiments.report.verdicts.grades import FAILS, HOLDS, REPRODUCED, WORST_FIRST
from experiments.store.files import atomic


def write_claims(claims: Mapping[str, Mapping[str, Claim]], context: Context) -> None:
    """Judge each experiment's claims by the tables that the study has written."""
    judgements = judge_all(
        {name: claim for group in claims.values() for name, claim in group.items()}, context
    )
    with (
        atomic(context.out_dir / "claims.csv") as temporary,
        temporary.open("w", newline="", encoding="utf-8") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["claim", "statement", "source", "verdict", "paper", "ours", "measured"])
        for name, judgement in judgements.items():
            claim, outcomes = judgement.claim, (o for finding in judgement.findings for o in finding.outcomes)
            measured = " | ".join(outcome_text(outcome, context) for outcome in outcomes)
            texts = claim.statement, claim.source, judgement.verdict, claim.paper, judgement.ours, measured
            writer.writerow(map(for_spreadsheets, (name, *texts)))
    blocks = [f"# Claims: {escape(context.title)}", escape(context.description), tally(judgements.values())]
    for heading, part in zip(("", "## Our own findings\n\n"), set_apart(judgements), strict=True):
        lines = [row(["Claim", "Where", "Rule", "Measured", "Verdict"]), row([":--"] * 5)]
        blocks += [heading + "\n".join(lines + [_row(j, context) for j in part.values()])] * bool(part)
    with atomic(context.out_dir / "claims.md") as temporary:
        temporary.write_text("\n\n".join(filter(None, blocks)) + "\n", encoding="utf-8")


def judge_all(claims: Mapping[str, Claim], context: Context) -> dict[str, Judgement]:
    lower_wins = [name for name in (*TIMES, *context.measures) if context.better(name) == "lower"]
    return {name: judge(claim, context.out_dir / "tables", lower_wins) for name, claim in claims.items()}


def set_apart(judgements: Mapping[str, Judgement]) -> tuple[dict[str, Judgement], dict[str, Judgement]]:
    """The claims that are counted, and the others. Beside a paper's claims, our own are only findings."""
    counted = {name: j for name, j in judgements.items() if j.claim.paper} or dict(judgements)
    return counted, {name: j for name, j in judgements.items() if name not in counted}


def tally(judgements: Iterable[Judgement]) -> str:
    counted = set_apart({str(number): j for number, j in enumerate(judgements)})[0].values()
    counts = Counter(judgement.verdict for judgement in counted)
    if not counts:
        return "This study tests no claims."
    if any(judgement.claim.paper for judgement in counted):
        order = [*(name for name in WORST_FIRST[::-1] if name != NOT_RUN), NOT_RUN]
        parts = "; ".join(f"{name}: {counts[name]}" for name in order if counts[name])
        return f"Verdicts on {count(counts.total(), 'claim')}. {parts.capitalize()}."
    open_ones = f", and {counts[NOT_RUN]} could not be judged" * bool(counts[NOT_RUN])
    return (
        f"Of this study's own {count(counts.total(), 'statement')} about its data, the scores bear out "
        f"{counts[HOLDS]} and refute {counts[FAILS]}{open_ones}. A refuted one is a result, not a failed run."
    )


def beside_reference(study: Path, reference: Path) -> str:
    """Each claim with this run's figure, the reference's and the paper's; then the paper's other claims."""

    def read(file: Path) -> dict[str, dict[str, str]]:
        lines = file.read_text("utf-8").splitlines(keepends=True) if file.exists() else []
        return {r["claim"]: {key: r[key].removeprefix("'") for key in r} for r in csv.DictReader(lines)}

    def figure(claim: Mapping[str, str]) -> str:
        return f"{claim['ours']} ({claim['verdict']})" if claim.get("ours") else claim.get("verdict", "none")

    ours, theirs, lines = read(study / "claims.csv"), read(reference / "claims.csv"), []
    for name, claim in ours.items():
        paper = claim["paper"] or "makes no such claim; this is our finding"
        figures = {"this run": figure(claim), "reference": figure(theirs.get(name, {})), "paper": paper}
        lines += [f"{name}: {claim['statement']}", *(f"    {who:<11}{text}" for who, text in figures.items())]
    left_out = [name for name, claim in theirs.items() if claim.get("paper") and name not in ours]
    return "\n".join(lines + [f"Left out ({len(left_out)}): {', '.join(left_out)}."] * bool(left_out))


def outcome_text(outcome: Outcome, context: Context) -> str:
    several = len(outcome.datasets) > 1
    where = f"Mean of {len(outcome.datasets)} sets" if several else context.dataset_title(outcome.datasets[0])
    remark = {HOLDS: "", NOT_RUN: "", REPRODUCED: "", FAILS: ", fails"}.get(
        outcome.verdict, f": {outcome.verdict}"
    )
    return f"{where}: {outcome.figures}{remark}"


def _row(judgement: Judgement, context: Context) -> str:
    rules, figures = [], []
    for number, finding in enumerate(judgement.findings, start=1):
        prefix = f"({number}) " if len(judgement.findings) > 1 else ""
        rules.append(f"{prefix}{escape(finding.rule)}, in [{finding.table}](tables/{finding.table}.md)")
        figures += [prefix + escape(outcome_text(outcome, context)) for outcome in finding.outcomes]
    claim = judgement.claim
    texts = [escape(claim.statement), escape(claim.source), "<br>".join(rules), "<br>".join(figures)]
    return row([*texts, f"**{judgement.verdict}**"])
