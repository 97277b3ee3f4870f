import shutil

import pytest

from experiments.config.outputs import Claim, Figure, Table
from experiments.report.context import DatasetInfo
from experiments.report.figures import write_figure
from experiments.report.tables.fill import write_table
from experiments.store.files import write_record
from experiments.store.rows import new_row
from tests.report.made_up import MARKUP, context, frame, planned_study, score, summarized


@pytest.fixture(scope="session")
def paper():
    return planned_study("paper")


@pytest.fixture
def program():
    """The path of an installed program."""
    return lambda name: shutil.which(name) or pytest.skip(f"needs {name} on PATH")


@pytest.fixture(scope="session")
def finished_study(tmp_path_factory):
    """The outputs of a small study whose data set and one of whose methods are named in markup."""
    folder = tmp_path_factory.mktemp("results") / "paper"
    study = context(folder, {"toy": DatasetInfo(MARKUP, note=MARKUP, credit=MARKUP)})
    scores = frame(
        *(
            score("ours", ami + seed, seed=seed, params={"n_neighbors": k}, ari=60.0)
            for k, ami in ((4, 70), (8, 80))
            for seed in range(3)
        ),
        score("rival", 40, label=MARKUP, ari=30.0),
    )
    shown = {"title": MARKUP, "datasets": ["toy"], "methods": {"ours": {}, "rival": {}}}
    published = {"toy": {"ours": {"ami": "90 ± 1", "ari": 61}, "rival": {"seconds": "> 2 h"}}}
    table = Table(measures=["ami", "ari", "clusters", "seconds"], paper=published, **shown)
    figure = Figure(kind="bars", **shown)
    check = {"rule": "margin", "table": "main", "of": ["ours"], "over": ["rival"]}
    claims = {
        f"by-{points}": Claim(statement=MARKUP, source="Here", checks=[check | {"at_least": points}])
        for points in (10, 50)
    }
    write_table("main", table, scores, study)
    write_figure("bars", figure, scores, study)
    study.runs.add_rows([new_row("toy", "ours", {}, 0, {"commit": "c0ffee", "machine": {}}, threads=2)])
    write_record(study.runs.info_file("toy"), {"rows": 1200, "columns": 2, "sha256": "ab" * 32})
    summarized(study, {"main": table}, {"bars": figure}, claims)
    shutil.rmtree(study.runs.path)
    return folder
