"""``cluprop edit``: name, merge and split the clusters of a saved model."""

from argparse import Namespace
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from cluprop.cli.console import Console
from cluprop.cli.outputs import Outputs
from cluprop.cli.summary import cluster_lines, counted
from cluprop.estimator import CluProp
from cluprop.io.names import list_names
from cluprop.runtime.atomic import locked

Done = tuple[str, list[int]]  # a line that tells of an edit, and the clusters that it touched


def edit_file(arguments: Namespace, console: Console) -> None:
    """Make all the edits or none. Without any, describe the model as it is."""
    if arguments.edits:
        arguments.save_model = arguments.save_model or arguments.model
    outputs = Outputs(arguments, console, sources=[])
    with locked(arguments.model) as check_unchanged:
        with console.working("loading the model"):
            model = CluProp.load(arguments.model).set_params(n_jobs=arguments.n_jobs)
        with console.working("editing"):
            done = _apply(model, arguments.edits)
        outputs.write_all(model, None, last_check=check_unchanged)
    if console.quiet:
        return
    clusters = np.setdiff1d(model.all_labels_, [-1])
    shown = np.intersect1d(clusters, [number for _, touched in done for number in touched] or clusters)
    lines = [line for line, _ in done]
    lines.append(f"the model has {counted(len(clusters), 'cluster')}, {len(model.cluster_names_):,} named")
    outputs.close(lines + (cluster_lines(model, shown) if len(shown) else []))


def _apply(model: CluProp, edits: list[tuple[str, Any]]) -> list[Done]:
    """Make the edits in the order of their flags."""
    done = []
    for kind, adjacent in groupby(edits, itemgetter(0)):
        values = [value for _, value in adjacent]
        if kind == "rename":  # all at once, so that two clusters can swap names
            done += _rename(model, dict(values))
        elif kind == "merge":
            done += [_merge(model, numbers) for numbers in values]
        else:
            done += [_split(model, number, count) for number, count in values]
    return done


def _rename(model: CluProp, given: dict[int, str]) -> list[Done]:
    names = model.rename(given).cluster_names_
    return [
        (
            f'cluster {number} is named "{names[number]}"'
            if number in names
            else f"cluster {number} has no name",
            [number],
        )
        for number in given
    ]


def _merge(model: CluProp, numbers: list[int]) -> Done:
    before = model.cluster_names_.values()
    after = model.merge(numbers).cluster_names_.values()
    dropped = "".join(f', and dropped the name "{name}"' for name in before if name not in after)
    return f"merged {list_names(list(map(str, numbers[1:])))} into cluster {numbers[0]}{dropped}", numbers


def _split(model: CluProp, number: int, count: int | None) -> Done:
    members = model.all_labels_ == number
    pieces = np.setdiff1d(model.split(number, count).all_labels_[members], [-1]).tolist()
    return f"split cluster {number} into {list_names(list(map(str, pieces)))}", pieces
