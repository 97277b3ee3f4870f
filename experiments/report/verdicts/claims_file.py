"""Write `claims.md` and `claims.csv`: a row for each claim, with the measured figures and the verdict."""

import csv
from collections import Counter
from collections.abc import Iterable, Mapping

from experiments.config.outputs import Claim
from experiments.formatting import NOT_RUN
from experiments.report.context import Context
from experiments.report.tables.cells import for_spreadsheets
from experiments.report.tables.layout import dataset_title
from experiments.report.tables.markdown import escape, row
from experiments.report.verdicts import Judgement, Outcome, judge
from experiments.report.verdicts.grades import FAILS, HOLDS, REPRODUCED, WORST_FIRST
from experiments.store.files import atomic


def write_claims(claims: Mapping[str, Mapping[str, Claim]], context: Context) -> None:
    """Judge each experiment's claims by the tables that the study has written."""
    named = [(name, claim) for group in claims.values() for name, claim in group.items()]
    judgements = [judge(claim, context.out_dir / "tables") for _, claim in named]
    with (
        atomic(context.out_dir / "claims.csv") as temporary,
        temporary.open("w", newline="", encoding="utf-8") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["claim", "statement", "source", "verdict", "paper", "ours", "measured"])
        for (name, claim), judgement in zip(named, judgements, strict=True):
            figures = (outcome_text(o, context) for finding in judgement.findings for o in finding.outcomes)
            texts = (
                name,
                claim.statement,
                claim.source,
                judgement.verdict,
                claim.paper or "",
                judgement.ours,
                " | ".join(figures),
            )
            writer.writerow(map(for_spreadsheets, texts))
    blocks = [f"# Claims: {escape(context.title)}", escape(context.description), tally(judgements)]
    if judgements:
        lines = [row(["Claim", "Where", "Rule", "Measured", "Verdict"]), row([":--"] * 5)]
        blocks.append("\n".join(lines + [_row(judgement, context) for judgement in judgements]))
    with atomic(context.out_dir / "claims.md") as temporary:
        temporary.write_text("\n\n".join(filter(None, blocks)) + "\n", encoding="utf-8")


def tally(judgements: Iterable[Judgement]) -> str:
    counts = Counter(judgement.verdict for judgement in judgements)
    if not counts:
        return "This study tests no claims."
    if counts.keys() - {HOLDS, FAILS, NOT_RUN}:
        order = [*(name for name in WORST_FIRST[::-1] if name != NOT_RUN), NOT_RUN]
        parts = "; ".join(f"{name}: {counts[name]}" for name in order if counts[name])
        return f"Verdicts on {counts.total()} claims. {parts.capitalize()}."
    return f"Claims that hold: {counts[HOLDS]}. That do not: {counts[FAILS]}. Not run: {counts[NOT_RUN]}."


def outcome_text(outcome: Outcome, context: Context) -> str:
    several = len(outcome.datasets) > 1
    where = (
        f"Mean of {len(outcome.datasets)} sets" if several else dataset_title(outcome.datasets[0], context)
    )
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
