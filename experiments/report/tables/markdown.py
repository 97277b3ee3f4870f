"""Tables as Markdown."""

import re
from collections.abc import Iterable

from experiments.report.tables.layout import Box, Grid, Sheet
from experiments.report.tables.notes import MARK

# An underscore inside a word is no markup.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def row(texts: Iterable[str]) -> str:
    return f"| {' | '.join(texts)} |"


def render(sheet: Sheet) -> str:
    number = f"Table {sheet.number}: " if sheet.number else ""
    blocks = [f"# {number}{escape(sheet.title)}", *map(_grid, sheet.grids), *map(escape, sheet.notes)]
    return "\n\n".join(blocks) + "\n"


def _grid(grid: Grid) -> str:
    alignment = [":--", *["--:"] * (len(grid.header) - 1)]
    if grid.ends_in_prose:
        alignment[-1] = ":--"
    lines = [row(map(escape, grid.header)), row(alignment)]
    for section in grid.sections:
        lines.append(row([f"***{escape(section.title)}***", *[""] * (len(grid.header) - 1)]))
        lines += [row(map(_box, boxes)) for boxes in section.rows]
    return "\n".join(lines)


def _box(box: Box) -> str:
    text = f"**{escape(box.text)}**" if box.best else escape(box.text)
    return f"{text} {MARK}" if box.differs else text
