"""Leaving out a heuristic of the defaults."""

import numpy as np
import yaml

from cluprop import CluProp
from experiments.jobs.heuristics import NEUTRAL, leaving_out
from experiments.plan.fingerprint import ROOT


def test_the_experiment_leaves_out_each_and_the_manual_shows_each():
    assert yaml.safe_load((ROOT / "conf/config.yaml").read_text())["shared"]["heuristics"] == list(NEUTRAL)
    page = (ROOT / "docs/defaults.md").read_text()
    assert [name for name in NEUTRAL if f"**{name}**" not in page or f"| {name} |" not in page] == ["nothing"]


def test_a_heuristic_is_left_out_only_meanwhile():
    rng, groups = np.random.default_rng(0), np.repeat(range(21), [1100] + [6] * 20)
    X = rng.normal(size=(21, 32))[groups] + rng.normal(0, 0.4, (len(groups), 32))
    with leaving_out("islands"):
        assert CluProp().fit(X).n_clusters_ < 21
    assert CluProp().fit(X).n_clusters_ == 21
