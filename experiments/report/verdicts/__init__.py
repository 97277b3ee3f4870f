"""Judge a claim by the cells of finished tables."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from experiments.config.outputs import Check, Claim
from experiments.formatting import NOT_RUN, TIMES
from experiments.report.tables.cells import read_cells
from experiments.report.verdicts.checks import Outcome, apply, printed, rule_in_words
from experiments.report.verdicts.grades import WORST_FIRST, allowance, direction, grade, shortfall
from experiments.store.runs import REFERENCE


@dataclass(frozen=True)
class Finding:
    """One check, with an outcome for each of its data sets."""

    table: str
    rule: str
    outcomes: list[Outcome]

    @property
    def worst(self) -> Outcome:
        return min(self.outcomes, key=lambda outcome: (WORST_FIRST.index(outcome.verdict), -outcome.missed))


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    findings: list[Finding]
    beside: dict[str, list[Finding]]
    on_stand_ins: list[Outcome]

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for finding in self.findings for outcome in finding.outcomes]

    @property
    def verdict(self) -> str:
        """The worst of its outcomes: one failure refutes a claim, which holds only if all were measured."""
        return min((outcome.verdict for outcome in self.outcomes), key=WORST_FIRST.index)

    @property
    def ours(self) -> list[Outcome]:
        """Our figure for each check: where it has several data sets, the worst one's."""
        return [finding.worst for finding in self.findings]

    @property
    def cause(self) -> str:
        """Why the claim is missed, if it is."""
        return self.claim.cause if WORST_FIRST.index(self.verdict) < WORST_FIRST.index(NOT_RUN) else ""

    @property
    def against_itself(self) -> list[Outcome]:
        """The checks that the paper's own figures miss, by more than their rounding."""
        findings = [*self.findings, *(finding for group in self.beside.values() for finding in group)]
        own = [o.in_paper for finding in findings for o in finding.outcomes if o.in_paper]
        return [o for o in own if o.missed > allowance(o.error, o.check)]

    @property
    def direction(self) -> str:
        """Whether it holds on the stand-ins, or is not run there either."""
        verdicts = (outcome.verdict for outcome in self.on_stand_ins if outcome.check.is_bounded())
        return min(verdicts, key=WORST_FIRST.index, default=NOT_RUN)


def judge(
    claim: Claim, folder: Path, lower_wins: Collection[str] = TIMES, reference: Path = REFERENCE
) -> Judgement:
    """Apply a claim's checks to the CSV tables in ``folder``, and its stand-ins' to the reference's."""
    read = cache(read_cells)

    def find(check: Check) -> Finding:
        cells, is_lower = read(folder / f"{check.table}.csv"), check.measure in lower_wins
        datasets = check.datasets or list(dict.fromkeys(cell.dataset for cell in cells.values()))
        outcomes = []
        for group in [datasets] if check.mean else [[dataset] for dataset in datasets]:
            ours, theirs = apply(check, cells, group, is_lower), apply(check, cells, group, is_lower, printed)
            outcomes.append(replace(_graded(ours, claim), in_paper=None if theirs.passed is None else theirs))
        return Finding(check.table, rule_in_words(check, cells), outcomes)

    findings = [find(check) for check in claim.checks]
    beside = {words: [find(check) for check in checks] for words, checks in claim.beside.items()}
    lacking = {name for f in findings for o in f.outcomes if o.passed is None for name in o.datasets}
    return Judgement(claim, findings, beside, list(_on_stand_ins(claim, lacking, lower_wins, reference)))


def _graded(outcome: Outcome, claim: Claim) -> Outcome:
    """A claim of the paper gets its grade, and a near miss says how near it is."""
    check, quantity, figures = outcome.check, outcome.quantity, outcome.figures
    if outcome.passed is None:
        return outcome
    if not claim.paper:
        is_belied = outcome.passed != (shortfall(round(quantity, 1), check) <= 0)  # by the rounded figure
        return replace(outcome, figures=figures + f", more exactly {quantity:.6g}" * is_belied)
    if not outcome.passed:
        figures += f", short by {outcome.missed:.2f}, where the paper's precision allows "
        figures += f"{allowance(0, check):.2f} and our seeds' scatter {allowance(outcome.error, check):.2f}"
    return replace(outcome, figures=figures, verdict=grade(quantity, outcome.error, check, claim.exact))


def _on_stand_ins(
    claim: Claim, lacking: Collection[str], lower_wins: Collection[str], reference: Path
) -> Iterator[Outcome]:
    """Each check's direction, on the first stand-in that has all of its cells: sizes are never mixed."""
    if not claim.stand_in:
        return
    for check in claim.stand_in_checks():
        check = direction(check).model_copy(update={"table": f"{claim.stand_in.study}-{check.table}"})
        file = reference / "tables" / f"{check.table}.csv"
        cells = read_cells(file) if file.exists() else {}
        for names in (names for dataset, names in claim.stand_in.datasets.items() if dataset in lacking):
            outcome = Outcome(check, names[-1:], [], NOT_RUN)
            for name in names:
                with suppress(KeyError, ValueError):  # the published table lacks this data set, or a method
                    outcome = apply(check, cells, [name], check.measure in lower_wins)
                if outcome.passed is not None:
                    break
            yield outcome
