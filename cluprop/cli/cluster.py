"""``cluprop cluster``: read, cluster, write, summarise."""

from argparse import Namespace

from cluprop.cli.console import Console
from cluprop.cli.inputs import read_input
from cluprop.cli.outputs import Outputs, fitted_scores
from cluprop.cli.shards import cluster_shards, wants_shards
from cluprop.cli.summary import summarize
from cluprop.estimator import CluProp
from cluprop.neighbors.dispatch import freeing_indexes
from cluprop.prepare.checks import check_list_length


def cluster_file(arguments: Namespace, console: Console) -> None:
    model = CluProp()
    model.set_params(**{name: value for name, value in vars(arguments).items() if name in model.get_params()})
    if wants_shards(arguments):
        return cluster_shards(arguments, console, model)
    outputs = Outputs(arguments, console)
    dataset = read_input(arguments, console, model.metric)
    outputs.check_size(dataset)
    check_list_length(len(dataset.given), model.n_neighbors)
    with console.working("clustering"), freeing_indexes():
        model.fit(dataset.given)
    outputs.write(model, dataset, model.labels_, fitted_scores(model) if arguments.scores else {})
    if not console.quiet:
        outputs.close(summarize(model, dataset))
