"""`make report`: a study's tables, figures, claims and page, from the reference's rows."""

from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.config.load import load_config
from experiments.config.outputs import Figure, Table
from experiments.plan.drawing import summary_params
from experiments.plan.study import Plan
from experiments.report.context import Context, rows_behind, scores_frame
from experiments.report.figures import write_figure
from experiments.report.provenance import provenance
from experiments.report.reference.publish import finished_outputs, lost_cell, summary_name
from experiments.report.summary import write_summaries
from experiments.report.tables.fill import write_table
from experiments.store.files import copy_file
from experiments.store.rows import key_of
from experiments.store.runs import RunsFolder


def redraw(study: str, reference: Path, conf: Path = Path("conf")) -> str:
    """Replace the study's files in the reference, and return a line for the user."""
    plan, runs = Plan(load_config(conf, {"study": study})), RunsFolder(reference / "runs")
    plan.drawn()  # raises a faulty file's error
    summary = summary_params(plan)
    sweeps = {name: [sweep.plain() for sweep in output.sweeps] for name, output in plan.outputs.items()}
    rows = {name: rows_behind(sweeps[name], runs) for name in sweeps}
    with TemporaryDirectory() as temporary:
        context = Context.from_plan(summary["context"], runs, out_dir=Path(temporary, study))
        for kind in ("tables", "figures"):  # a figure may read a table
            for name, output in plan.outputs.items():
                if isinstance(spec := output.specs.get(kind), Table):
                    write_table(name, spec, scores_frame(sweeps[name], rows[name], runs), context)
                elif isinstance(spec, Figure):
                    write_figure(name, spec, scores_frame(sweeps[name], rows[name], runs), context)
        if lost := lost_cell(context.out_dir, reference):
            raise ValueError(f"no row gives the value of {lost}; publish its rows, or delete that file")
        datasets = {name: info for name in context.datasets if (info := runs.info(name))}
        write_summaries(summary["experiments"], provenance(rows, datasets, summary["settings"]), context)
        for target, source in finished_outputs(context.out_dir, reference).items():
            copy_file(source, target)
    count = len({key_of(row) for found in rows.values() for row in found})
    return f"{reference / summary_name(study, 'report.html')} is drawn from {count:,} rows."
