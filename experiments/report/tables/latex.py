"""A table as one LaTeX float, which compiles alone and can also be pasted or input into a document."""

import re
import textwrap
import unicodedata

from experiments.report.tables.layout import Box, Grid, Sheet
from experiments.report.tables.notes import MARK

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
  \def\cluproptableend{}\def\clupropsource#1{ (Table #1 of the paper)}
\else
  \documentclass{article}
  \usepackage[margin=2cm]{geometry}
  \usepackage{booktabs,graphicx}
  \def\cluproptableend{\end{document}}\def\clupropsource#1{}
  \begin{document}
  \setcounter{table}{NUMBER}
\fi"""
_HEADING_WIDTH = 10  # characters in a line of a column's heading


def escape(text: str) -> str:
    """Text that pdfLaTeX prints as it stands; a character that its fonts lack becomes its code point."""
    characters = unicodedata.normalize("NFC", " ".join(text.split()))
    return re.sub("-(?=-)", "-{}", "".join(map(_character, characters)))


def render(name: str, sheet: Sheet) -> str:
    """The table shrinks where it would pass the line's width, or leave no room for its notes."""
    notes = "\n".join(map(escape, sheet.page_notes))
    caption = escape(sheet.title) + rf"\clupropsource{{{sheet.number}}}" * bool(sheet.number)
    lines = [
        _OPENING.replace("NUMBER", str((sheet.number or 1) - 1)),
        r"\begin{table}[htbp]",
        r"\centering\small\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{caption}}}\label{{tab:{name}}}\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        r"\resizebox*{!}{\ifdim\totalheight>.7\textheight.7\textheight\else\totalheight\fi}{%",
        _tabular(sheet.page) + "}}",
        rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}",
        r"\end{table}",
    ]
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


def _tabular(grid: Grid) -> str:
    width = len(grid.header)
    columns = "l" + "r" * (width - 2) + ("p{6cm}" if grid.ends_in_prose else "r")
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", " & ".join(map(_heading, grid.header)) + r" \\"]
    for section in grid.sections:
        lines.append(rf"\midrule\multicolumn{{{width}}}{{l}}{{\itshape {escape(section.title)}}} \\")
        lines += [r"\quad " * row[0].muted + " & ".join(map(_box, row)) + r" \\" for row in section.rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _heading(title: str) -> str:
    lines = textwrap.wrap(title, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False)
    return r"\shortstack[r]{" + r"\\".join(rf"\strut {escape(line)}" for line in lines) + "}"


def _box(box: Box) -> str:
    """A spread is set small, so that more columns fit."""
    text = re.sub(r" \$\\pm\$ ([\d.]+)", r"{\\scriptsize$\\pm$\1}", escape(box.text))
    text = rf"\textbf{{{text}}}" if box.best else text
    return text + r"$^\dagger$" if box.differs else text
