"""Choosing a name for each cluster, such that no two have the same one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Description(NamedTuple):
    """What sets one cluster apart from the other rows."""

    names: Sequence[str] = ()  # the best first, then longer ones in case that is taken
    detail: str = ""
    columns: Sequence[str] = ()  # of a table, those that the detail speaks of


def unique_names(
    clusters: Sequence[int], descriptions: Sequence[Description], given: Mapping[int, str]
) -> list[str]:
    """The name that the user has ``given`` each cluster, or else the first of its own that is still free.

    Names that differ only in the order of their terms count as one.
    """

    def terms(name: str) -> frozenset[str]:
        return frozenset(name.casefold().split(", "))

    names, taken = [], {terms(name) for name in given.values()}
    for cluster, description in zip(clusters, descriptions, strict=True):
        name = given.get(cluster)
        if name is None:
            last = f"{description.names[0]} ({cluster})" if description.names else f"cluster {cluster}"
            name = next((own for own in description.names if terms(own) not in taken), last)
            taken.add(terms(name))
        names.append(name)
    return names
