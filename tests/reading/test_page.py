"""What the page holds. test_browser.py works with it."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from cluprop import CluProp
from cluprop.cli import main
from cluprop.report import content

pytest.importorskip("itables")


def data_of(page):
    return json.loads(re.search('<script id="data"[^>]*>(.*?)</script>', page)[1])


def shown(model):
    return data_of(html.unescape(model.report()._repr_html_()))


def groups(rows, count=3):
    values = 30 * np.eye(count)[np.arange(rows) % count] + np.random.default_rng(0).normal(size=(rows, count))
    return pd.DataFrame(values.round(2)).add_prefix("x")


def test_cells_are_the_users_own_and_dropped_columns_are_absent(tmp_path):
    table = groups(60, 2).assign(plan=["a", "b"] * 30, pay=np.arange(60) + 0.123456789)
    table.insert(0, "email", [f"{row}@private.example" for row in range(60)])
    table.loc[7, ["x0", "plan"]] = None
    table.to_csv(tmp_path / "a.csv", index=False)
    flags = ["--drop", "email,pay", "-q", "-o", tmp_path / "b.csv", "--report", tmp_path / "a.html"]
    assert main(["cluster", *map(str, [tmp_path / "a.csv", *flags])]) == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    data = data_of(page)
    assert "private.example" not in page and ".123456789" not in json.dumps(data)
    rows = [int(place.removeprefix("line ")) - 2 for place in data["ids"]]
    found = pd.DataFrame({column["title"]: column["cells"] for column in data["columns"]}, rows).sort_index()
    pd.testing.assert_frame_equal(found, table[["x0", "x1", "plan"]], check_exact=True)


def test_a_page_that_cannot_hold_all_rows_has_each_medoid_first_and_small_clusters_whole(monkeypatch):
    monkeypatch.setattr(content, "LAID_OUT", 20)
    monkeypatch.setattr(content, "_ROWS", 120)
    X = np.repeat([[0, 0], [50, 0], [0, 50]], [300, 200, 25], axis=0) + np.random.default_rng(0).normal(
        size=(525, 2)
    )
    model = CluProp().fit(X)
    data = shown(model)
    level = data["levels"][data["main"]]
    assert (data["total"], len(data["ids"]), len(data["x"])) == (525, 120, 20)
    assert data["ids"][:3] == [f"row {row}" for row in model.medoid_indices_]
    assert [group["rowCount"] for group in level["groups"]] == [300, 200, 25]
    assert level["labels"].count(2) == 25
    firmness = model.probabilities_[[int(name[4:]) for name in data["ids"]]][np.equal(level["labels"], 2)]
    assert (np.diff(firmness[1:]) <= 0).all()


def test_edits_and_weights_reach_the_page():
    model = CluProp().fit(groups(90), sample_weight=np.full(90, 2))
    data = shown(model.merge([2, 0]).rename({1: "Mine"}))
    found = [(each["id"], each["size"], each["given"]) for each in data["levels"][data["main"]]["groups"]]
    assert (data["total"], data["rowCount"], found) == (180, 90, [(1, 60, "Mine"), (2, 120, "")])
    assert model.describe()["name"][1] == "Mine"


def test_a_wide_table_gives_the_page_its_telling_columns():
    data = shown(
        CluProp(metric="euclidean").fit(sparse.csr_matrix(groups(60).join(pd.DataFrame(np.ones((60, 99))))))
    )
    assert {column["title"] for column in data["columns"]} == {"x0", "x1", "x2"}


@pytest.mark.filterwarnings("ignore:n_neighbors")
@pytest.mark.parametrize(
    ("X", "settings"),
    [([[1.5]], {}), (groups(40, 2), {"min_cluster_size": 30}), (1 - np.eye(20), {"metric": "precomputed"})],
    ids=["one row", "no cluster", "distances"],
)
def test_odd_data_gets_a_page(X, settings):
    assert len(shown(CluProp(**settings).fit(X))["x"]) == len(X)


def test_a_wrong_name_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(ValueError, match=r"end the report's name in \.html"):
        CluProp().fit(groups(60)).report(tmp_path / "data.csv")
    assert not list(tmp_path.iterdir())
