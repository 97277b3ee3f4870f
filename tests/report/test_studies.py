"""The committed studies, and the schema that guards them."""

import shutil
from collections import Counter
from typing import get_args

import pytest

from experiments.config.load import load_config
from experiments.config.outputs import Check, Claim, Figure, Table, check_claims
from experiments.config.paper_figures import parse_paper_figure
from experiments.plan.study import Plan
from experiments.report.reference.redraw import redraw
from experiments.report.tables.cells import Cell, index, write_cells
from experiments.report.tables.fill import fill
from experiments.report.verdicts import judge
from experiments.store.files import copy_file
from tests.report.made_up import CONF, planned_study

TABLE = {"title": "T", "datasets": ["toy"], "measures": ["ami"], "methods": {"a": {}}}


def specs(study, kind):
    return {name: spec for part in study.experiments.values() for name, spec in getattr(part, kind).items()}


def cells(study):
    for name, experiment in study.experiments.items():
        scores = study.scores[study.scores["experiment"] == name]
        for table in experiment.tables.values():
            if not table.theorem and "agreement" not in table.measures:
                yield from fill(table, scores).values()


@pytest.fixture(scope="module")
def demo():
    return planned_study("demo")


def test_the_paper_study_has_all_ten_tables_and_six_figures(paper):
    assert {name for name, table in specs(paper, "tables").items() if table.paper} == {
        *("ANG-lei", "nmi-ari-cc", "Prop-mnist", "ami-pamap2-l2", "mnist8m-cosine"),
        *("Mnist8m-Dane", "mnist8m-time", "smalldata", "USPEC-small", "USPEC-large"),
    }
    assert set(specs(paper, "figures")) == {
        *("mnist_leiden_AMI", "mnist_louvain_AMI", "Pamap-Leiden", "Pamap-NNDescent", "Mnist8m-Dane-k", "DNP")
    }


def test_the_planned_runs_fill_every_cell_that_the_paper_has_but_the_quoted_ones(paper):
    empty = [cell for cell in cells(paper) if cell.value is None and cell.status != "does not apply"]
    assert {(cell.dataset, cell.method, cell.status[:6]) for cell in empty} == {("mnist8m", "kkm", "quoted")}


def test_the_papers_rows_run_what_its_authors_ran(paper):
    filled = [cell for cell in cells(paper) if cell.value is not None and "propagation" in cell.params]
    for cell in filled:
        if cell.params["propagation"] == "leiden" and cell.paper is not None:
            assert cell.params["backend"] == "leidenalg", cell
        if cell.dataset == "mnist8m" and cell.params["knn"] == "nndescent":
            assert cell.params["leaf_size"] == cell.params["search_k"], cell

    def dane(order):
        found = (c for c in filled if c.params["propagation"] == "dane" and c.params["density"] == order)
        return Counter((cell.dataset, cell.measure) for cell in found)

    assert dane("knn") == dane("degree")


def test_each_claim_on_the_large_sets_has_a_direction_once_its_stand_ins_have_rows(paper, tmp_path):
    large = planned_study("large")
    for study in (paper, large):
        for name, experiment in study.experiments.items():
            rows = study.scores.query("experiment == @name and dataset not in ('pamap2', 'mnist8m')")
            for title, table in experiment.tables.items():
                if name.removeprefix("large-") in ("pamap2", "mnist8m", "uspec"):
                    write_cells(fill(table, rows), tmp_path / "tables" / f"{title}.csv")
    for name in ("pamap2", "mnist8m", "uspec"):
        for title, claim in paper.experiments[name].claims.items():
            judgement = judge(claim, tmp_path / "tables", reference=tmp_path)
            if any(outcome.passed is None for outcome in judgement.outcomes):
                assert judgement.direction in ("holds", "does not hold"), title


@pytest.mark.parametrize("study", ["beyond", "unseen"])
def test_the_studies_of_the_defaults_never_pick_a_setting_by_the_labels(study, uncompiled_plscan):
    for output in Plan(load_config(CONF, {"study": study})).outputs.values():
        settings = Counter(  # a heuristic that is left out has a row of its own
            (sweep.run, sweep.dataset, setting.get("without"))
            for sweep in output.sweeps
            for setting in sweep.settings
        )
        assert set(settings.values()) == {1}
        assert {sweep.method for sweep in output.sweeps if not sweep.jobs} <= {"evoc"}  # it needs cosine


def test_the_demo_exercises_every_method_renderer_and_rule(demo):
    runs = {run.method or name for name, run in specs(demo, "runs").items()}
    # test_peers.py runs the first two uncompiled, and test_heuristics.py the third.
    assert runs == set(demo.config.methods) - {"bertopic", "plscan", "cluprop-without"}
    assert all(cell.value is not None for cell in cells(demo) if cell.measure == "ami")
    kinds = {figure.kind for figure in specs(demo, "figures").values()} | {"bars"}  # from `compare`
    assert demo.config.study.compare
    assert kinds == set(get_args(Figure.model_fields["kind"].annotation))
    rules = {check.rule for claim in specs(demo, "claims").values() for check in claim.checks}
    assert rules == set(get_args(Check.model_fields["rule"].annotation))


def test_the_demo_shows_none_of_the_papers_values(demo):
    assert not any(table.paper for table in specs(demo, "tables").values())


@pytest.mark.parametrize(("text", "value"), [(89, 89), ("42 ± 4", 42), ("0.53 min", 31.8), ("> 2 h", 7200)])
def test_published_figures_are_read_in_seconds(text, value):
    assert parse_paper_figure(text).value == value


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"paper": {"toy": {"b": {"ami": 1}}}}, "no method 'b'"),
        ({"paper": {"other": {"a": {"ami": 1}}}}, "no data set 'other'"),
        ({"paper": {"toy": {"a": {"ari": 1}}}}, "no measure 'ari'"),
        ({"paper": {"toy": {"a": {"ami": "about 3"}}}}, "not 'about 3'"),
        ({"means": {"All": ["toy"]}}, "layout: wide"),
        ({"methods": {}}, "needs `datasets` and `methods`"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(fields, message):
    with pytest.raises(ValueError, match=message):
        Table(**TABLE | fields)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"table": "u"}, "claim c: there is no table 'u'"),
        ({"of": ["b*"]}, r"no method 'b\*'"),
        ({"measure": "cc"}, "no measure 'cc'"),
        ({"datasets": ["other"]}, "no data set 'other'"),
        ({"at_least": None}, "needs `at_least` or `at_most`"),
        ({"rule": "ratio"}, "`over`"),
    ],
)
def test_a_faulty_claim_is_refused_with_the_cause(fields, message):
    check = {"rule": "value", "table": "t", "of": ["a"], "at_least": 1} | fields
    with pytest.raises(ValueError, match=message):
        check_claims({"c": Claim(statement="", source="", checks=[check])}, {"t": Table(**TABLE)})


def test_what_is_not_the_papers_claim_says_so_and_each_experiment_runs_alone(paper):
    assert all(bool(c.paper) != (c.source == "Our finding") for c in specs(paper, "claims").values())
    for experiment in paper.experiments.values():
        check_claims(experiment.claims, experiment.tables)


def test_redrawing_gives_back_the_committed_tables_and_verdicts(tmp_path, monkeypatch, uncompiled_plscan):
    committed = CONF.parent / "results/reference"
    shutil.copytree(committed, tmp_path / "r")

    def any_figure(name, spec, scores, context):  # drawing is slow, and test_figures.py checks it
        for suffix in ("png", "pdf"):
            copy_file(committed / "figures/DNP.png", context.out_dir / f"figures/{name}.{suffix}")

    monkeypatch.setattr("experiments.report.reference.redraw.write_figure", any_figure)
    for study in ("large", "paper", "beyond", "unseen"):
        redraw(study, tmp_path / "r", CONF)
    for file in (*committed.glob("tables/*"), *committed.glob("claims*")):
        assert (tmp_path / "r" / file.relative_to(committed)).read_bytes() == file.read_bytes(), file


def test_redrawing_does_not_blank_a_value_that_has_no_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("experiments.report.reference.redraw.write_figure", lambda *_: None)
    table = tmp_path / "tables/large-ami-pamap2-l2.csv"
    write_cells(index([Cell("daily-sports", "leiden", "ami", 50.0)]), table)
    before = table.read_bytes()
    with pytest.raises(ValueError, match="no row gives the value of leiden on daily-sports"):
        redraw("large", tmp_path, CONF)
    assert table.read_bytes() == before
