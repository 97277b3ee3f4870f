"""``cluprop predict`` and ``cluprop update``: a saved model meets another file."""

from argparse import Namespace

import numpy as np

from cluprop.cli.console import Console
from cluprop.cli.inputs import read_input
from cluprop.cli.outputs import Outputs, fitted_scores
from cluprop.cli.summary import cluster_lines, counted
from cluprop.estimator import CluProp, assess, repeated
from cluprop.io.names import list_names
from cluprop.membership.novelty import FALSE_ALARMS
from cluprop.prepare.dataset import Dataset
from cluprop.runtime.atomic import locked


def predict_file(arguments: Namespace, console: Console) -> None:
    outputs = Outputs(arguments, console)
    model, dataset = _read(arguments, console, outputs)
    with console.working("labelling"):
        labels, shares, novelty, far = assess(model, dataset.given)
    outputs.write(
        model, dataset, labels, {"probability": shares, "novelty": novelty} if arguments.scores else {}
    )
    if console.quiet:
        return
    found, sizes = np.unique(labels[labels >= 0], return_counts=True)
    names = {number: f'{number} "{name}"' for number, name in model.cluster_names_.items()}
    largest = [
        f"{names.get(found[at], found[at])} ({sizes[at]:,})" for at in np.argsort(-sizes, kind="stable")
    ]
    lines = [
        f"labelled {counted(len(labels), 'row')} on {list_names(model.preparation_.columns.used)}",
        *dataset.notes,
        f"they fall in {len(found):,} of the {counted(model.n_clusters_, 'cluster')}: "
        + (list_names(largest) or "none"),
    ]
    if far.mean() > 2 * FALSE_ALARMS:
        lines.append(
            f"far from the model's rows: {counted(int(far.sum()), 'row')} ({far.mean():.0%}, where up to "
            f"{FALSE_ALARMS:.0%} is usual); `cluprop update` can open clusters for them"
        )
    outputs.close(lines)


def update_file(arguments: Namespace, console: Console) -> None:
    arguments.save_model = arguments.save_model or arguments.model
    outputs = Outputs(arguments, console)
    with locked(arguments.model) as check_unchanged:
        model, dataset = _read(arguments, console, outputs)
        before, given = model.all_labels_, dataset.given
        with console.working("adding the rows"):
            is_new = ~repeated(model, given)
            if is_new.any():
                model.partial_fit(given.subset(is_new))
            labels, scores = _labels_and_scores(model, dataset, is_new, arguments.scores)
        outputs.write(model, dataset, labels, scores, check_unchanged)
    if not console.quiet:
        outputs.close(_update_lines(model, dataset, before))


def _read(arguments: Namespace, console: Console, outputs: Outputs) -> tuple[CluProp, Dataset]:
    """The model, and the file read as the model's first one was."""
    with console.working("loading the model"):
        model = CluProp.load(arguments.model).set_params(n_jobs=arguments.n_jobs)
    dataset = read_input(arguments, console, model.preparation_.metric, model.preparation_)
    outputs.check_size(dataset)
    return model, dataset


def _labels_and_scores(
    model: CluProp, dataset: Dataset, is_new: np.ndarray, with_scores: bool
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Rows that the model had already are labelled as ``predict`` does, which gives no outlier score."""
    labels = np.empty(len(is_new), int)
    scores = {name: np.full(len(is_new), np.nan) for name in ("probability", "outlier_score")}
    if not is_new.all():
        labels[~is_new], scores["probability"][~is_new], *_ = assess(model, dataset.given.subset(~is_new))
    if is_new.any():
        labels[is_new] = model.labels_
        for name, values in fitted_scores(model).items() if with_scores else ():
            scores[name][is_new] = values
    return labels, scores if with_scores else {}


def _update_lines(model: CluProp, dataset: Dataset, before: np.ndarray) -> list[str]:
    added, changes = len(model.all_labels_) - len(before), model.changes_
    moved = int(np.count_nonzero((model.all_labels_[: len(before)] != before) & (before >= 0)))
    lines = [
        f"added {counted(added, 'row')}: the model now has {len(model.all_labels_):,}, "
        f"in {counted(model.n_clusters_, 'cluster')}",
        *dataset.notes,
    ]
    if known := len(dataset.given) - added:
        lines.append(f"labelled but not added again: {counted(known, 'row')} that the model had already")
    if not added:
        return lines
    lines += [
        f"{moved:,} of the {counted(len(before), 'earlier row')} changed cluster",
        *(f"cluster {gone} merged into {into}" for gone, into in changes["merged"].items()),
        *(f"cluster {new} split from {source}" for new, source in changes["split"].items()),
    ]
    new = np.sort([*changes["opened"], *changes["split"]])
    if len(new) == 0:
        return [*lines, "no new cluster opened"]
    return [*lines, f"{counted(len(new), 'new cluster')}:", *cluster_lines(model, new)]
