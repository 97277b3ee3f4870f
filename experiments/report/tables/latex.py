"""Tables as LaTeX, in files that compile alone and can also be `\\input` into a document."""

import re
import unicodedata
from collections.abc import Iterator

from experiments.report.tables.layout import MARK, Box, Grid, Sheet

_ROWS_ON_A_PAGE = 36
_SYMBOLS = {
    **{character: rf"\{character}" for character in "&%#_"},
    **{
        character: f"{{{character}}}" for character in "[]*`"
    },  # not an option of the row break, nor a ligature
    **{character: f"${character}$" for character in "<>|"},
    **{character: rf"\texttt{{\char{ord(character)}}}" for character in '\\{}$~^"'},
    "±": r"$\pm$",
    "×": r"$\times$",  # noqa: RUF001
    MARK: r"$\dagger$",
    "ß": r"{\ss}",
    "ø": r"{\o}",
    "Ø": r"{\O}",
    "æ": r"{\ae}",
    "ł": r"{\l}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))

# LaTeX sets \@nodocument to \relax at \begin{document}, which tells the two uses apart.
_OPENING = r"""% Compile this file alone, or \input it into a document that loads booktabs and graphicx.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\cluproptableend{}
\else
  \documentclass{article}
  \usepackage[margin=2cm]{geometry}
  \usepackage{booktabs,graphicx}
  \def\cluproptableend{\end{document}}
  \begin{document}
\fi"""


def escape(text: str) -> str:
    """Text that pdfLaTeX prints as it stands; a character that its fonts lack becomes its code point."""
    characters = unicodedata.normalize("NFC", " ".join(text.split()))
    return re.sub("-(?=-)", "-{}", "".join(map(_character, characters)))


def render(name: str, sheet: Sheet) -> str:
    tabulars = [tabular for grid in sheet.grids for tabular in _tabulars(grid)]
    lines = [_OPENING]
    for number, tabular in enumerate(tabulars, start=1):
        lines += [r"\begin{table}[htbp]", r"\centering\small"]
        if number == 1:
            lines.append(rf"\caption{{{escape(sheet.title)}}}\label{{tab:{name}}}\smallskip")
        else:
            lines.append(r"Table~\thetable, continued\par\smallskip")
        lines += [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%", tabular + "}"]
        if number == len(tabulars):
            notes = "\n".join(map(escape, sheet.notes))
            lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}")
        lines.append(r"\end{table}")
    return "\n".join([*lines, r"\cluproptableend", ""])


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if " " <= character <= "~":
        return character
    parts = unicodedata.normalize("NFD", character)
    letter, mark = parts[0], parts[1:]
    if letter.isascii() and mark in _ACCENTS:
        return rf"\{_ACCENTS[mark]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _tabulars(grid: Grid) -> Iterator[str]:
    """The grid in pieces that each fit on a page, cut between sections where possible."""
    width = len(grid.header)
    pages: list[list[str]] = [[]]
    for section in grid.sections:
        title = rf"\midrule\multicolumn{{{width}}}{{l}}{{\itshape {escape(section.title)}}} \\"
        rows = [" & ".join(map(_box, boxes)) + r" \\" for boxes in section.rows]
        for start in range(0, len(rows), _ROWS_ON_A_PAGE):
            block = [title, *rows[start : start + _ROWS_ON_A_PAGE]]
            if pages[-1] and len(pages[-1]) + len(block) > _ROWS_ON_A_PAGE:
                pages.append([])
            pages[-1] += block
    columns = "l" + "r" * (width - 2) + ("p{6cm}" if grid.ends_in_prose else "r")
    header = " & ".join(map(escape, grid.header)) + r" \\"
    for page in pages:
        yield "\n".join(
            [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, *page, r"\bottomrule", r"\end{tabular}"]
        )


def _box(box: Box) -> str:
    text = rf"\textbf{{{escape(box.text)}}}" if box.best else escape(box.text)
    return text + r"$^\dagger$" if box.differs else text
