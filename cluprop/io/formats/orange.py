"""Orange's tables give each column's type on line 2 and its role on line 3, or both in its name: cD#kind."""

import re

from cluprop.io.cells import text_of
from cluprop.io.grid import Grid
from cluprop.io.table import CATEGORIES, TARGET, TEXT

_TYPES = {"c": None, "d": CATEGORIES, "s": TEXT, "t": "dates"}
_ROLES = {"c": TARGET, "m": "meta", "i": "ignored", "w": "weight"}
_TYPE = re.compile("c|continuous|d|discrete|s|string|text|t|time")
_ROLE = re.compile(r"(?:(?:c|class|m|meta|i|ignore|w|weight|\S+=\S*)(?: +|$))*")
_FLAGGED = re.compile(r"(?:([cmiw]?)([CDST]?)#(?=[^\W\d]))?(.*)", re.DOTALL)


def orange_header(grid: Grid) -> tuple[list[str], int, dict[int, str]] | None:
    """The names, the number of lines above the data, and what the columns are that are no measurements."""
    if len(grid) < 3 or grid.numbers[0] != 1:
        return None
    names, height = list(map(text_of, grid.cells(0))), 3
    lines = {grid.numbers[row]: list(map(text_of, grid.padded(row, len(names)))) for row in (1, 2)}
    types, roles = (lines.get(number, [""] * len(names)) for number in (2, 3))
    is_typed = any(map(_TYPE.fullmatch, types)) or (
        not any(types) and {"class", "meta", "ignore"} & set(roles)
    )
    kinds = [kind for kind in types if kind and " " not in kind]  # the others list their categories
    if not (is_typed and all(map(_TYPE.fullmatch, kinds)) and all(map(_ROLE.fullmatch, roles))):
        roles, types, names = map(list, zip(*(_FLAGGED.findall(name)[0] for name in names), strict=True))
        if not any(map(str.__add__, roles, types)):
            return None
        height = 1
    declared = {}
    for at, (kind, role) in enumerate(zip(types, roles, strict=True)):
        stated = [_ROLES[word[0]] for word in role.split() if "=" not in word]
        stated += [CATEGORIES if " " in kind else _TYPES.get(kind[:1].lower()) or ""]
        declared[at] = stated[0]
    return names, height, {at: what for at, what in declared.items() if what}
