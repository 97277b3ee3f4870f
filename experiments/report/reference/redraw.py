"""`make report`: a study's tables, figures, claims and page, from the reference's rows."""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.config.load import load_config
from experiments.plan.drawing import summary_params
from experiments.plan.study import Plan
from experiments.report.context import Context, rows_behind, scores_frame
from experiments.report.figures import write_figure
from experiments.report.reference.publish import finished_outputs, lost_cell, summary_name
from experiments.report.summary import write_summaries
from experiments.report.tables.fill import write_table
from experiments.store.files import copy_file
from experiments.store.runs import RunsFolder


def redraw(study: str, reference: Path, conf: Path = Path("conf")) -> Path:
    """Replace the study's files in the reference, and return its page."""
    plan, runs = Plan(load_config(conf, {"study": study})), RunsFolder(reference / "runs")
    plan.drawn()  # raises a faulty file's error
    sweeps = {name: [sweep.plain() for sweep in output.sweeps] for name, output in plan.outputs.items()}
    params = summary_params(plan) | {"from_reference": sweeps}
    writers: dict[str, Callable[..., None]] = {"tables": write_table, "figures": write_figure}
    with TemporaryDirectory() as temporary:
        context = Context.from_plan(params["context"], runs, out_dir=Path(temporary, study))
        for kind, (name, output) in product(writers, plan.outputs.items()):  # a figure may read a table
            if kind in output.specs:
                scores = scores_frame(sweeps[name], rows_behind(sweeps[name], runs), runs)
                writers[kind](name, output.specs[kind], scores, context)
        if lost := lost_cell(context.out_dir, reference):
            raise ValueError(f"no row gives the value of {lost}; publish its rows, or delete that file")
        write_summaries(params, [], context)
        for target, source in finished_outputs(context.out_dir, reference).items():
            copy_file(source, target)
    return reference / summary_name(study, "report.html")
