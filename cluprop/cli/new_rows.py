"""``cluprop predict`` and ``cluprop update``: a saved model meets another file."""

import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.cli.console import Console
from cluprop.cli.inputs import read_input
from cluprop.cli.outputs import Outputs, fitted_scores
from cluprop.cli.rows import Rows
from cluprop.cli.summary import cluster_lines, counted
from cluprop.estimator import CluProp
from cluprop.files import Dataset
from cluprop.files.recipe import Recipe
from cluprop.files.selection import list_names
from cluprop.membership.novelty import FALSE_ALARMS, FARTHEST, novelty_limit
from cluprop.membership.voting import judge
from cluprop.saving import damaged


def predict_file(arguments: Namespace, console: Console) -> None:
    outputs = Outputs(arguments, console)
    model, dataset, _ = _read(arguments, console, outputs)
    with console.working("labelling"):
        labels, shares, novelty = judge(model._model, model._queries(dataset.features), model._workers())
    novelty[novelty == FARTHEST] = np.nan
    outputs.write(dataset, labels, {"probability": shares, "novelty": novelty} if arguments.scores else {})
    if console.quiet:
        return
    found, sizes = np.unique(labels[labels >= 0], return_counts=True)
    largest = [f"{found[at]} ({sizes[at]:,})" for at in np.argsort(-sizes, kind="stable")]
    lines = [
        f"labelled {counted(len(labels), 'row')} on {list_names(dataset.used)}",
        *dataset.notes,
        f"they fall in {len(found):,} of the {counted(model.n_clusters_, 'cluster')}: "
        + (list_names(largest) or "none"),
    ]
    far = novelty > novelty_limit(model._model, model._workers())
    if far.mean() > 2 * FALSE_ALARMS and model.metric != "precomputed":
        lines.append(
            f"far from the model's rows: {counted(int(far.sum()), 'row')} ({far.mean():.0%}, where up to "
            f"{FALSE_ALARMS:.0%} is usual); `cluprop update` can open clusters for them"
        )
    outputs.close(lines)


def update_file(arguments: Namespace, console: Console) -> None:
    arguments.save_model = arguments.save_model or arguments.model
    stamp = _stamp(arguments.model)
    outputs = Outputs(arguments, console)
    model, dataset, captions = _read(arguments, console, outputs)
    before = model.all_labels_
    with console.working("adding the rows"):
        rows = Rows(dataset, model.partial_fit(dataset.features), captions)

    def check_unchanged() -> None:
        if _stamp(arguments.model) != stamp:
            raise ValueError(
                f"{arguments.model} was changed meanwhile, so nothing is replaced: run this again"
            )

    scores = fitted_scores(model) if arguments.scores else {}
    outputs.write(dataset, model.labels_, scores, rows, check_unchanged)
    if not console.quiet:
        outputs.close(_update_lines(rows, before))


def _read(arguments: Namespace, console: Console, outputs: Outputs) -> tuple[CluProp, Dataset, Any]:
    """The model, the file read as the model's first one was, and the texts or names of the model's rows."""
    with console.working("loading the model"):
        model = CluProp.load(arguments.model)
    source = (model.preparation_.reading or {}).get("source")
    model.set_params(n_jobs=arguments.n_jobs, verbose=False)
    if source is None:  # saved from Python
        names = list(getattr(model, "feature_names_in_", [])) or None
        source = {"recipe": vars(Recipe(columns=names, width=model.n_features_in_)), "captions": None}
    match source:
        case {"recipe": dict(recipe), "captions": list() | None as captions} if captions is None or (
            len(captions) == len(model.all_labels_) and all(isinstance(text, str) for text in captions)
        ):
            warnings.filterwarnings(
                "ignore", "X does not have valid feature names"
            )  # the recipe matches them
            dataset = read_input(arguments, console, model.metric, recipe)
            outputs.check_size(dataset)
            return model, dataset, captions
    raise damaged(arguments.model, ValueError("something is wrong with its record of the first file"))


def _stamp(path: Path) -> tuple[int, int]:
    return path.stat().st_ino, path.stat().st_mtime_ns


def _update_lines(rows: Rows, before: np.ndarray) -> list[str]:
    model, changes = rows.model, rows.model.changes_
    moved = int(np.count_nonzero((model.all_labels_[: len(before)] != before) & (before >= 0)))
    lines = [
        f"added {counted(len(model.labels_), 'row')}: the model now has {len(model.all_labels_):,}, "
        f"in {counted(model.n_clusters_, 'cluster')}",
        *rows.dataset.notes,
        f"{moved:,} of the {counted(len(before), 'earlier row')} changed cluster",
        *(f"cluster {gone} merged into {into}" for gone, into in changes["merged"].items()),
        *(f"cluster {new} split from {source}" for new, source in changes["split"].items()),
    ]
    new = np.sort([*changes["opened"], *changes["split"]])
    if len(new) == 0:
        return [*lines, "no new cluster opened"]
    return [*lines, f"{counted(len(new), 'new cluster')}:", *cluster_lines(rows, model, new)]
