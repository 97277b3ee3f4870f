"""The notebooks run from top to bottom, and are stored without output."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"


def run(name, checks):
    """Run a notebook and then ``checks`` on its variables. It must draw a figure."""
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(checks))
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": NOTEBOOKS}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    return outputs


@pytest.fixture(autouse=True)
def inline_figures(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_no_output_is_stored(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)


def test_cluster_your_data(text_model):
    checks = """
assert model.describe()["name"].is_unique and len(axes.collections) == model.n_clusters_ > 1
assert topics.cluster_names_ == {refunds: "Refunds"} and "refund" in topics.describe()["words"][refunds]
"""
    outputs = run("1-cluster-your-data", checks)
    assert any(output.get("data", {}).get("text/html", "").startswith("<iframe") for output in outputs)


def test_how_dane_walks():
    checks = """
from sklearn.metrics import adjusted_rand_score
assert order[0] == d_k.argmin()
second = order[starts[1] - 1]
assert predecessors[second] >= 0 and 0 not in labels[indices[second]]  # as the text says
assert adjusted_rand_score(labels, CluProp(k, propagation="dane").fit_predict(X)) == 1
"""
    run("2-how-dane-walks", checks)


def test_check_a_claim():
    tables = ("reference/tables/smalldata.csv", "demo/tables/demo-methods.csv")
    if not any((ROOT / "results" / table).exists() for table in tables):
        pytest.skip("needs results/reference, or the demo study's results from `make run`")
    run("3-check-a-claim", "assert margins.notna().any() and judgement.verdict in axes.get_title()")
