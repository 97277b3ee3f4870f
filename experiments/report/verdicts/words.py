"""What is said of claims, once for the page, Markdown, CSV and the terminal."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from experiments.formatting import NOT_RUN, count
from experiments.report.context import Context
from experiments.report.verdicts import Judgement
from experiments.report.verdicts.checks import Outcome
from experiments.report.verdicts.grades import FAILS, HOLDS, REPRODUCED, WORST_FIRST

_BEST_FIRST = (*(verdict for verdict in WORST_FIRST[::-1] if verdict != NOT_RUN), NOT_RUN)
DIRECTIONS = {HOLDS: "held", FAILS: "did not hold", NOT_RUN: "is still open"}


@dataclass(frozen=True)
class Remark:
    """A line below a claim: a few words, and figures that each come from an outcome."""

    kind: str  # beside, paper or stand-in
    words: str
    figures: list[tuple[str, Outcome]]

    def __str__(self) -> str:
        return f"{self.words}: {'; '.join(text for text, _ in self.figures)}."


def remarks(judgement: Judgement, context: Context) -> Iterator[Remark]:
    """The claim's other readings, what the paper's own figures give, and what the stand-ins do."""
    for words, findings in judgement.beside.items():
        if figures := [(text, f.worst) for f in findings if (text := _with_papers(f.worst))]:
            yield Remark("beside", words, figures)
    if missed := judgement.against_itself:
        yield Remark("paper", "The paper's own tables fall short of this", [(o.figures, o) for o in missed])
    elif own := [o.in_paper for o in judgement.ours if o.in_paper and o.check.rule != "value"]:
        yield Remark("paper", "The paper's own tables give", [(outcome.brief, outcome) for outcome in own])
    if judgement.on_stand_ins:
        texts = {outcome_text(outcome, context): outcome for outcome in judgement.on_stand_ins}
        words = f"On the stand-in, the direction {DIRECTIONS[judgement.direction]}"
        yield Remark("stand-in", words, list(texts.items()))


def _with_papers(outcome: Outcome) -> str:
    """Our figure, and the paper's if its tables give one. Empty where there is neither."""
    if outcome.in_paper and outcome.check.rule != "value":
        return f"{outcome.brief} (the paper's tables: {outcome.in_paper.brief})"
    return "" if outcome.passed is None else outcome.brief


def outcome_text(outcome: Outcome, context: Context) -> str:
    several = len(outcome.datasets) > 1
    where = f"Mean of {len(outcome.datasets)} sets" if several else context.dataset_title(outcome.datasets[0])
    endings = {HOLDS: "", NOT_RUN: "", REPRODUCED: "", FAILS: ", fails"}
    return f"{where}: {outcome.figures}{endings.get(outcome.verdict, f': {outcome.verdict}')}"


def set_apart(judgements: Mapping[str, Judgement]) -> tuple[dict[str, Judgement], dict[str, Judgement]]:
    """The claims that are counted, and the others. Beside a paper's claims, our own are only findings."""
    counted = {name: j for name, j in judgements.items() if j.claim.paper} or dict(judgements)
    return counted, {name: j for name, j in judgements.items() if name not in counted}


def by_verdict(judgements: Mapping[str, Judgement]) -> dict[str, list[str]]:
    """The names of the counted claims under each verdict, with the main ones first."""
    counted = set_apart(judgements)[0]
    names = sorted(counted, key=lambda name: counted[name].claim.main or math.inf)
    groups = {verdict: [n for n in names if counted[n].verdict == verdict] for verdict in _BEST_FIRST}
    return {verdict: group for verdict, group in groups.items() if group}


def tally(judgements: Mapping[str, Judgement]) -> str:
    counts = Counter({verdict: len(names) for verdict, names in by_verdict(judgements).items()})
    if any(judgement.claim.paper for judgement in judgements.values()):
        parts = "; ".join(f"{verdict}: {number}" for verdict, number in counts.items())
        return f"Verdicts on {count(counts.total(), 'claim')}. {parts.capitalize()}."
    open_ones = f", and {counts[NOT_RUN]} could not be judged" * bool(counts[NOT_RUN])
    return (
        f"Of this study's own {count(counts.total(), 'statement')} about its data, the scores bear out "
        f"{counts[HOLDS]} and refute {counts[FAILS]}{open_ones}. A refuted one is a result, not a failed run."
    )
