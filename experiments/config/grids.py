"""Parameter grids: a mapping of values or lists is their product, and a list of mappings is a union."""

import json
from collections.abc import Iterable
from itertools import product
from typing import Any

Setting = dict[str, Any]
Grid = dict[str, Any] | list[dict[str, Any]]


def products(grid: Grid) -> list[dict[str, list[Any]]]:
    """The grid as a list of products, with every value in a list."""
    return [
        {key: values if isinstance(values, list) else [values] for key, values in part.items()}
        for part in (grid if isinstance(grid, list) else [grid])
    ]


def expand(grid: Grid) -> list[Setting]:
    """Every setting of the grid, once."""
    return distinct(
        dict(zip(part, values, strict=True)) for part in products(grid) for values in product(*part.values())
    )


def distinct(settings: Iterable[Setting]) -> list[Setting]:
    """The settings in their order, without repeats."""
    return list({json.dumps(setting, sort_keys=True): setting for setting in settings}.values())


def overlay(base: Grid, top: Grid) -> Grid:
    """``base``, with the values of ``top`` for the keys that it has."""
    return [{**below, **above} for below in products(base) for above in products(top)]


def middle(grid: Grid) -> Setting:
    """The middle value of each parameter, in the grid's first product."""
    return {key: values[len(values) // 2] for key, values in products(grid)[0].items()}


def thin(settings: list[Setting], most: int | None) -> list[Setting]:
    """At most ``most`` settings: the middles of equal stretches of the list."""
    if most is None or len(settings) <= most:
        return settings
    return [settings[(2 * stretch + 1) * len(settings) // (2 * most)] for stretch in range(most)]
