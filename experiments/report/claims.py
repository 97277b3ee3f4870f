"""Write `claims.md`: a row for each claim, with its rule, the measured figures and the verdict."""

from collections import Counter
from collections.abc import Iterable, Mapping

from experiments.report.layout import dataset_title
from experiments.report.markdown import escape, row
from experiments.report.schema import Claim
from experiments.report.verdicts import FAILS, HOLDS, Judgement, Outcome, judge
from experiments.report.wording import NOT_RUN
from experiments.results import Context
from experiments.storage import atomic


def write_claims(claims: Mapping[str, Mapping[str, Claim]], context: Context) -> None:
    """Judge each experiment's claims by the tables that the study has written."""
    judgements = [
        judge(claim, context.out_dir / "tables") for group in claims.values() for claim in group.values()
    ]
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
    return f"Claims that hold: {counts[HOLDS]}. That do not: {counts[FAILS]}. Not run: {counts[NOT_RUN]}."


def outcome_text(outcome: Outcome, context: Context) -> str:
    several = len(outcome.datasets) > 1
    where = (
        f"Mean of {len(outcome.datasets)} sets" if several else dataset_title(outcome.datasets[0], context)
    )
    return f"{where}: {outcome.figures}{', fails' if outcome.passed is False else ''}"


def _row(judgement: Judgement, context: Context) -> str:
    rules, figures = [], []
    for number, finding in enumerate(judgement.findings, start=1):
        prefix = f"({number}) " if len(judgement.findings) > 1 else ""
        rules.append(f"{prefix}{escape(finding.rule)}, in [{finding.table}](tables/{finding.table}.md)")
        figures += [prefix + escape(outcome_text(outcome, context)) for outcome in finding.outcomes]
    claim = judgement.claim
    texts = [escape(claim.statement), escape(claim.source), "<br>".join(rules), "<br>".join(figures)]
    return row([*texts, f"**{judgement.verdict}**"])
