"""The pages on saved models and on other packages work as they are written, with the real packages."""

import re
import shlex
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from cluprop.cli import main

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def run_page(text_model, tmp_path, monkeypatch, capsys):
    """Runs a page's blocks, and compares what they print with their comments and the text blocks."""
    (tmp_path / "docs").symlink_to(DOCS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def run_page(name):
        names, said = {}, ""
        for language, code in re.findall(r"^```(\w+)\n(.*?)^```", (DOCS / name).read_text(), re.S | re.M):
            if language == "sh":
                assert main(shlex.split(code)[1:]) == 0
                said = capsys.readouterr().err
            elif language == "text":
                assert code in said
            else:
                exec(code, names)
                assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)
        return names

    return run_page


def test_tickets_from_the_first_clustering_to_the_update(run_page):
    pytest.importorskip("itables")
    run_page("after-the-fit.md")
    first, labelled, added = (pd.read_csv(f"week{n}.csv") for n in ("1-topics", "2-labelled", "2-topics"))
    vouchers = added["body"].str.contains("voucher|coupon|code")
    assert set(added["cluster"][vouchers]) == {first["cluster"].max() + 2}  # one went to the split
    assert set(added["cluster_name"][added["body"].str.contains("refund|invoice") & ~vouchers]) == {"Billing"}
    assert (added["cluster"] == labelled["cluster"])[~vouchers].mean() > 0.9
    assert labelled["cluster_novelty"][vouchers].min() > labelled["cluster_novelty"][~vouchers].max()
    assert pd.read_excel("clusters.xlsx")["size"].tolist() == first["cluster"].value_counts().tolist()
    assert "voucher" in Path("clusters.html").read_text("utf-8") and zipfile.is_zipfile("tickets.model")


def test_reading_the_clusters(run_page):
    table = run_page("reading-clusters.md")["table"]
    page = Path("clusters.html").read_text("utf-8")
    assert len(table) > 1 and all(name in page for name in table["name"])


@pytest.mark.filterwarnings("ignore")
def test_scanpy_and_bertopic(run_page):
    pytest.importorskip("scanpy"), pytest.importorskip("bertopic")
    names = run_page("scanpy-and-bertopic.md")
    assert names["probabilities"].argmax(axis=1).tolist() == list(names["nearest_topics"])
    assert len(set(names["nearest_topics"])) > 3 and len(names["online"].topics_) == len(names["new_docs"])
