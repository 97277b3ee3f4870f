import matplotlib
import numpy as np
import pytest
from PIL import Image

from cluprop import nearest_neighbors
from cluprop.graph import Neighborhood
from cluprop.propagation import propagate
from cluprop.propagation.settings import Settings
from experiments.config.comparison import comparison_specs
from experiments.config.outputs import Figure, Table
from experiments.config.schema import Experiment
from experiments.jobs.collect import save_layout
from experiments.report.figures import draw, trace, write_figure
from experiments.report.figures.style import STYLE
from experiments.report.tables.cells import write_cells
from experiments.report.tables.fill import fill
from tests.report.made_up import context, frame, score, stored_labels

CURVES = Figure(title="T", kind="curves", datasets=["toy"], methods={"a": {}}, levels={"b": {}, "c": {}})


def store_table(name, spec, scores, folder):
    (folder / "tables").mkdir()
    write_cells(fill(spec, scores), folder / "tables" / f"{name}.csv")


def assert_legible(spec, scores, study):
    """Axes are labelled, and neither the legend nor any of the figure's own text is over data or cut off."""
    with matplotlib.rc_context(STYLE):
        drawing = draw(spec, scores, study)
        figure = drawing.figure
        figure.draw_without_rendering()
    assert all(axes.get_xlabel() for axes in drawing.axes)
    assert drawing.axes[0].get_ylabel()
    for words in filter(None, [*(axes.get_legend() for axes in figure.axes), *figure.texts]):
        box = words.get_window_extent()
        assert all(figure.bbox.contains(*corner) for corner in box.corners())
        assert not any(box.overlaps(axes.bbox) for axes in drawing.axes)
    return drawing


@pytest.mark.parametrize(
    ("experiment", "name", "lines"),
    [
        ("mnist", "mnist_leiden_AMI", [6, 6, 6, 6]),
        ("pamap2", "Pamap-Leiden", [6, 6, 6, 3]),
        ("pamap2", "Pamap-NNDescent", [6, 6, 6, 6]),
        ("mnist8m", "Mnist8m-Dane-k", [3, 3]),
    ],
)
def test_the_papers_figures_have_all_their_lines(paper, tmp_path, experiment, name, lines):
    scores = paper.scores[paper.scores["experiment"] == experiment]
    for table in paper.experiments[experiment].figures[name].table_levels.values():
        store_table(table, paper.experiments[experiment].tables[table], scores, tmp_path)
    drawing = assert_legible(paper.experiments[experiment].figures[name], scores, context(tmp_path))
    assert [len(axes.lines) for axes in drawing.axes] == lines


def test_a_tradeoff_mark_is_the_mean_score_at_the_geometric_mean_time(tmp_path):
    scores = frame(
        score("a", 40, dataset="x", seconds=1.0),
        score("a", 60, dataset="y", seconds=100.0),
        score("b", 90, dataset="x", seconds=3.0),
    )
    panels = [{"title": "Both"}, {"title": "One", "datasets": ["x"]}]
    spec = Figure(title="T", kind="tradeoff", datasets=["x", "y"], methods={"a": {}, "b": {}}, panels=panels)
    both, one = assert_legible(spec, scores, context(tmp_path)).axes
    np.testing.assert_allclose([line.get_xydata()[0] for line in both.lines], [[10, 50]])
    np.testing.assert_allclose([line.get_xydata()[0] for line in one.lines], [[1, 40], [3, 90]])


def test_a_curve_is_the_mean_over_seeds_and_a_level_the_best_setting(tmp_path):
    scores = frame(
        *(score("a", k + 2 * seed, seed=seed, params={"n_neighbors": k}) for k in (8, 4) for seed in (0, 1)),
        *(score("b", ami, params={"eps": ami}) for ami in (20, 30)),
        score("c", status="timed out at 2 h"),
    )
    drawing = draw(CURVES, scores, context(tmp_path))
    curve, level = drawing.axes[0].lines
    assert curve.get_xydata().tolist() == [[4, 5], [8, 9]]
    assert list(level.get_ydata()) == [30, 30]
    assert any("C (timed out at 2 h)" in note for note in drawing.notes)


def test_a_level_is_read_from_a_table_with_its_note_or_its_reason(tmp_path):
    table = Table(title="T", datasets=["toy"], measures=["ami"], methods={"b": {}, "c": {}})
    rivals = frame(score("b", 30, note="1 seed"), score("c", status="out of memory"))
    store_table("rivals", table, rivals, tmp_path)
    spec = CURVES.model_copy(update={"levels": {}, "table_levels": {"b": "rivals", "c": "rivals"}})
    drawing = draw(spec, frame(score("a", params={"n_neighbors": 4})), context(tmp_path))
    _, level = drawing.axes[0].lines
    assert list(level.get_ydata()) == [30, 30]
    assert {"B: 1 seed.", "Missing from the figure: C (out of memory)."} <= set(drawing.notes)


def test_a_curve_that_lacks_points_is_not_called_missing_and_panels_share_the_note(tmp_path):
    scores = frame(
        *(score("a", dataset=name, params={"n_neighbors": 4}) for name in "xy"),
        *(score("a", dataset=name, params={"n_neighbors": 6}, status="not run") for name in "xy"),
    )
    spec = Figure(title="T", kind="curves", datasets=["x", "y"], methods={"a": {}})
    assert "Missing from x, y: some points of A (not run)." in draw(spec, scores, context(tmp_path)).notes


def test_levels_without_a_curve_are_no_figure(tmp_path):
    rivals = frame(score("b", 30), score("c", 40))
    store_table(
        "rivals", Table(title="T", datasets=["toy"], measures=["ami"], methods={"c": {}}), rivals, tmp_path
    )
    spec = CURVES.model_copy(update={"table_levels": {"c": "rivals"}})
    drawing = draw(spec, rivals, context(tmp_path))
    assert not drawing.has_data and not drawing.axes[0].lines


@pytest.mark.parametrize(
    ("change", "missing"),
    [
        ({"table_levels": {"a": "nope"}}, "table 'nope'"),
        ({"table_levels": {"nope": "t"}}, "method 'nope'"),
        ({"datasets": ["nope"]}, "data set 'nope'"),
        ({"panels": [{"measure": "ari"}]}, "measure 'ari'"),
    ],
)
def test_a_level_that_no_table_has_is_refused(change, missing):
    shown = {"title": "T", "datasets": ["toy"], "methods": {"a": {}}}
    figure = shown | {"kind": "curves", "table_levels": {"a": "t"}} | change
    tables = {"t": shown | {"measures": ["ami"]}}
    with pytest.raises(ValueError, match=f"figures.f.table_levels: there is no {missing}"):
        Experiment(runs={"a": {"datasets": ["toy"]}}, tables=tables, figures={"f": figure})


@pytest.mark.parametrize("kind", ["curves", "bars", "clusters", "agreement"])
def test_a_figure_without_data_says_so(tmp_path, kind):
    drawing = draw(CURVES.model_copy(update={"kind": kind}), frame(), context(tmp_path))
    assert not drawing.has_data
    assert "not run" in " ".join([*drawing.notes, *(text.get_text() for text in drawing.axes[0].texts)])


def test_both_formats_are_written(tmp_path):
    write_figure("f", CURVES, frame(), context(tmp_path))
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == ["f.pdf", "f.png"]
    assert (tmp_path / "figures/f.pdf").read_bytes().startswith(b"%PDF")
    with Image.open(tmp_path / "figures/f.png") as image:
        assert image.format == "PNG"


@pytest.fixture
def own_scores(tmp_path):
    labels = {"a": np.arange(40) // 20, "b": np.arange(40) % 4 - 1}
    return frame(*(score(run, labels_file=stored_labels(tmp_path, run, y)) for run, y in labels.items()))


@pytest.mark.parametrize("labelled", [True, False])
def test_a_users_data_set_gets_a_figure_with_or_without_labels(tmp_path, own_scores, labelled):
    spec = comparison_specs("toy", ["a", "b"], labelled)["figures"]["compare-toy"]
    axes = assert_legible(spec, own_scores, context(tmp_path)).axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["A", "B"]
    assert len(axes.patches) == 2 if labelled else axes.images[0].get_array().shape == (2, 2)


@pytest.mark.parametrize("columns", [1, 2, 9])
def test_the_picture_of_clusters_draws_every_row_once(tmp_path, own_scores, columns):
    study, X = context(tmp_path), np.random.default_rng(0).random((40, columns))
    save_layout(X, "euclidean", study.runs.layout_file("toy"))
    spec = comparison_specs("toy", ["a", "b"], labelled=False)["figures"]["clusters-toy"]
    drawing = assert_legible(spec, own_scores, study)
    sizes = [[len(points.get_offsets()) for points in axes.collections] for axes in drawing.axes]
    assert sizes == [[0, 20, 20], [10, 10, 10, 10]]  # noise comes first


def test_the_illustration_of_dane_shows_the_librarys_own_labels(tmp_path):
    X = trace.example_points()
    labels = propagate(Neighborhood(*nearest_neighbors(X, trace.K, method="exact")), Settings("dane")).labels
    last = assert_legible(Figure(title="T", kind="trace"), frame(), context(tmp_path)).axes[-1]
    colours = {
        tuple(points.get_offsets()[0]): tuple(points.get_facecolor()[0])
        for points in last.collections[1:]
        if len(points.get_offsets()) == 1
    }
    pairs = {(label, colours[tuple(point)]) for label, point in zip(labels, X, strict=True)}
    assert len(pairs) == len(set(labels)) == len(set(colours.values())) == 2
