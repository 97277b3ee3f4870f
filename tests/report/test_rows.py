"""Rows of scores: their file, how pieces add up, and the comparison with the reference."""

import numpy as np
import pytest

from experiments.report.__main__ import main
from experiments.store.rows import new_row, read_rows, write_rows
from experiments.store.runs import RunsFolder

HERE, THERE = ({"commit": "c0ffee", "machine": {"cpu": name}} for name in ("here", 'there\t"2"'))


def row(seed=0, origin=HERE, method="a", k=4, **measured):
    return new_row("toy", method, {"k": k, "name": "x\ty"}, seed, origin, **measured)


def test_rows_come_back_sorted_and_a_cut_file_is_refused(tmp_path):
    rng, file = np.random.default_rng(0), tmp_path / "a.tsv"
    rows = [row(seed, (HERE, THERE)[seed % 2], ami=float(rng.integers(-99, 999)) / 8) for seed in range(12)]
    write_rows(file, rng.permutation(rows))
    assert read_rows(file) == rows
    text = file.read_text()
    for broken, message in (
        (text[:-5], "not a whole"),
        (text + "x\n", "line 17"),
        (text.replace("version ", "version 9", 1), "update"),
    ):
        file.write_text(broken)
        with pytest.raises(ValueError, match=message):
            read_rows(file)


def test_pieces_add_up_and_a_limit_does_not_replace_a_score(tmp_path):
    folder = RunsFolder(tmp_path)
    folder.add_rows([row(0, ami=1.0), row(1, ami=2.0), row(2, status="timed out at 2 h")])
    folder.add_rows([row(0, THERE, status="out of memory"), row(1, THERE, ami=3.0), row(2, THERE, ami=4.0)])
    assert [(found["ami"], found["machine"]["cpu"][0]) for found in folder.rows()] == [
        (1, "h"),
        (3, "t"),
        (4, "t"),
    ]


def test_compare_matches_rows_by_setting_and_seed(tmp_path, capsys):
    spread = [row(seed, ami=ami) for seed, ami in enumerate([60.0, 70, 70, 70, 70])]
    RunsFolder(tmp_path / "r/runs").add_rows([*spread, row(method="b", ami=40.0)])
    RunsFolder(tmp_path / "f/runs/t").add_rows([row(ami=60.0), row(method="b", ami=45.0), row(k=5, ami=1.0)])
    assert main(["compare", str(tmp_path / "f"), "--reference", str(tmp_path / "r")]) == 1
    assert capsys.readouterr().out.splitlines() == [
        "Matched 2 of the 3 rows computed here with the reference's.",
        "toy b (k = 4, name = x\ty) ami is 45.0, reference 40.0, allowed ± 0.5",
        "1 of 2 scores differ by more than the seeds allow.",
    ]
