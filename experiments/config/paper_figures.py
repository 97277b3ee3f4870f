"""A figure as the paper prints it."""

import re
from dataclasses import dataclass

_NUMBER = r"\d+(?:\.\d+)?"
_FORM = re.compile(rf"(?:[<>] )?({_NUMBER})(?: ± ({_NUMBER}))?(?: (s|min|h))?")
_SECONDS_IN = {None: 1, "s": 1, "min": 60, "h": 3600}


@dataclass(frozen=True)
class PaperFigure:
    text: str
    value: float  # times in seconds
    spread: float
    rounding: float  # half of the last digit that is printed


def parse_paper_figure(figure: str | float) -> PaperFigure:
    """Read `89`, `89 ± 1`, `25 min` or `> 2 h`."""
    text = figure if isinstance(figure, str) else f"{figure:g}"
    match = _FORM.fullmatch(text)
    if match is None:
        raise ValueError(f"write a published figure like '89', '89 ± 1', '25 min' or '> 2 h', not {text!r}")
    value, spread, unit = match.groups()
    scale, rounding = _SECONDS_IN[unit], 0.5 / 10 ** len(value.partition(".")[2])
    return PaperFigure(text, round(float(value) * scale, 6), float(spread or 0) * scale, rounding * scale)
