"""Each method's standing over a group of a table's data sets."""

from collections.abc import Iterator

import pandas as pd

from experiments.config.outputs import Table
from experiments.formatting import OK, TIMES
from experiments.report import ranking
from experiments.report.context import Context
from experiments.report.tables.cells import Cells, Standing


def standings(spec: Table, cells: Cells, group: str, measure: str, context: Context) -> Iterator[Standing]:
    """A method that lacks a value on one of the data sets has no standing."""
    is_ranked = spec.layout == "summary" or measure not in TIMES
    datasets, better = spec.groups()[group], context.better(measure) * is_ranked
    columns = {name: [cells[dataset, name, measure] for dataset in datasets] for name in spec.method_names()}
    values = pd.DataFrame({name: [cell.value for cell in column] for name, column in columns.items()})
    ranked = ranking.comparable(values, better)
    ranks, tests = ranking.mean_ranks(ranked), ranking.p_values(ranked) if better else None
    for name, column in columns.items():
        figures: dict = {"status": OK}
        if gap := next((cell for cell in column if cell.value is None), None):
            figures["status"] = f"incomplete: on {context.dataset_title(gap.dataset)}, {gap.status}"
        else:
            figures |= dict.fromkeys(("value", "mean"), float(values[name].mean()))
        if name in ranked and tests is not None:
            figures["rank"] = float(ranks[name])
            if name != (first := ranked.columns[0]):
                lead = ranked[name] - ranked[first]
                figures |= {"against": first, "p": float(tests.loc[name, first])}
                figures |= {"wins": sum(lead > 0), "ties": sum(lead == 0), "losses": sum(lead < 0)}
        yield Standing(
            group,
            name,
            measure,
            label=column[0].label,
            settings=max(cell.settings for cell in column),
            seeds=max(cell.seeds for cell in column),
            note="; ".join(dict.fromkeys(cell.note for cell in column if cell.note)),
            protocol=column[0].protocol,
            told_classes=any(cell.told_classes for cell in column),
            **figures,
        )
