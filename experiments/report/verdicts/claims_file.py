"""Write `claims.md` and `claims.csv`: a row for each claim, with the measured figures and the verdict."""

import csv
from collections.abc import Mapping
from pathlib import Path

from experiments.report.context import Context
from experiments.report.tables.cells import write_csv
from experiments.report.tables.markdown import escape, row
from experiments.report.verdicts import Judgement
from experiments.report.verdicts.words import outcome_text, remarks, set_apart, tally
from experiments.store.files import write_text


def write_claims(judgements: Mapping[str, Judgement], context: Context) -> None:
    """A study without claims has neither file."""
    csv_file, markdown_file = context.out_dir / "claims.csv", context.out_dir / "claims.md"
    if not judgements:
        csv_file.unlink(missing_ok=True)
        markdown_file.unlink(missing_ok=True)
        return
    records = {name: _record(name, judgement, context) for name, judgement in judgements.items()}
    write_csv(list(records.values()), csv_file)
    blocks = [f"# Claims: {escape(context.title)}", escape(context.description), tally(judgements)]
    for heading, part in zip(("", "## Our own findings\n\n"), set_apart(judgements), strict=True):
        lines = [row(["Claim", "Where", "Rule", "Measured", "Verdict"]), row([":--"] * 5)]
        blocks += [heading + "\n".join(lines + [_row(records[n], part[n]) for n in part])] * bool(part)
    write_text(markdown_file, "\n\n".join(filter(None, blocks)) + "\n")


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


def _record(name: str, judgement: Judgement, context: Context) -> dict[str, str]:
    claim, said = judgement.claim, list(remarks(judgement, context))
    is_measured = any(outcome.passed is not None for outcome in judgement.ours)
    prose = filter(None, [judgement.cause, claim.note, claim.link])
    return {
        "claim": name,
        "statement": claim.statement,
        "source": claim.source,
        "verdict": judgement.verdict,
        "paper": claim.paper or "",
        "ours": "; ".join(outcome.brief for outcome in judgement.ours) * is_measured,
        "measured": " | ".join(outcome_text(outcome, context) for outcome in judgement.outcomes),
        "stand_in": " ".join(str(remark) for remark in said if remark.kind == "stand-in"),
        "remarks": " ".join([*(str(remark) for remark in said if remark.kind != "stand-in"), *prose]),
    }


def _row(record: dict[str, str], judgement: Judgement) -> str:
    rules = [f"{escape(f.rule)}, in [{f.table}](tables/{f.table}.md)" for f in judgement.findings]
    figures = filter(None, [*record["measured"].split(" | "), record["stand_in"], record["remarks"]])
    texts = escape(record["statement"]), escape(record["source"]), "<br>".join(rules)
    return row([*texts, "<br>".join(map(escape, figures)), f"**{record['verdict']}**"])
