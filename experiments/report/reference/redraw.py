"""`make report`: a study's tables, figures, claims and page, from the reference's rows."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.config.load import load_config
from experiments.config.outputs import Table
from experiments.formatting import NOT_RUN
from experiments.plan.drawing import summary_params
from experiments.plan.outputs import Output
from experiments.plan.study import Plan
from experiments.report.context import Context, scores_frame
from experiments.report.figures import write_figure
from experiments.report.provenance import provenance, published_runs, summary_name
from experiments.report.reference.publish import finished_outputs
from experiments.report.summary import write_summaries
from experiments.report.tables.cells import read_cells
from experiments.report.tables.fill import write_table
from experiments.store.files import copy_file
from experiments.store.rows import Row, setting_text
from experiments.store.runs import RunsFolder


def redraw(study: str, reference: Path, conf: Path = Path("conf")) -> str:
    """What was published without rows stays until rows cover it. Returns a line for the user."""
    plan, runs = Plan(load_config(conf, {"study": study})), RunsFolder(reference / "runs")
    plan.drawn()  # raises a faulty file's error
    rows, published, summary = runs.rows(), published_runs(study, reference), summary_params(plan)
    used = {name: _rows_of(output, rows) for name, output in plan.outputs.items()}
    from_rows = {name for run in published if run.get("has_rows") for name in run["measured"]}
    from_rows -= {name for run in published if not run.get("has_rows") for name in run["measured"]}
    kept = set()
    with TemporaryDirectory() as temporary:
        context = Context.from_plan(summary["context"], runs, out_dir=Path(temporary, study))
        for kind in ("tables", "figures"):  # a figure may read a table
            for name, output in plan.outputs.items():
                earlier = None if name in from_rows else reference
                if kind in output.specs and _draw(kind, output, used[name], context, earlier):
                    kept.add(name)
        datasets = {name: info for name in context.datasets if (info := runs.info(name))}
        record = provenance(
            used, datasets, summary["settings"], [r for r in published if not r.get("has_rows")], kept
        )
        write_summaries(summary["experiments"], record, context)
        for name, file in finished_outputs(context.out_dir).items():
            copy_file(file, reference / name)
    count = len({id(row) for found in used.values() for row in found})
    remark = f" {len(kept)} tables and figures keep values that were published without rows." if kept else ""
    return f"{reference / summary_name(study, 'report.html')} is drawn from {count:,} rows.{remark}"


def _rows_of(output: Output, rows: Sequence[Row]) -> list[Row]:
    wanted = {(s.dataset, s.method, setting_text(setting)) for s in output.sweeps for setting in s.settings}
    return [row for row in rows if (row["dataset"], row["method"], row["setting"]) in wanted]


def _draw(kind: str, output: Output, rows: list[Row], context: Context, earlier: Path | None) -> bool:
    """Returns whether anything was kept from the ``earlier`` folder."""
    spec, files = output.specs[kind], output.files(kind)
    scores = scores_frame([sweep.plain() for sweep in output.sweeps], rows, context.runs)
    stored = [earlier / file for file in files if earlier and (earlier / file).exists()]
    if isinstance(spec, Table):
        return write_table(output.name, spec, scores, context, read_cells(stored[0]) if stored else None)
    lacks_labels = spec.reads_labels() and not all(
        file.exists() for file in scores.query("status == 'ok'")["labels_file"]
    )
    if stored == [] or not (lacks_labels or (scores["status"] == NOT_RUN).any()):
        write_figure(output.name, spec, scores, context)
        return False
    for source, file in zip(stored, files, strict=True):
        copy_file(source, context.out_dir / file)
    return True
