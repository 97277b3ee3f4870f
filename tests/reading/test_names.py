"""The words, phrases and columns that name a cluster."""

import numpy as np
import pytest
from scipy import sparse

from cluprop.report.columns import _separations, describe_columns
from cluprop.report.names import Description, unique_names
from cluprop.report.rows import Column
from cluprop.report.words import describe_texts


def text_names(*clusters):
    texts = [text for cluster in clusters for text in cluster]
    labels, numbers = np.repeat(range(len(clusters)), list(map(len, clusters))), list(range(len(clusters)))
    return unique_names(numbers, describe_texts(texts, labels, numbers), {})


def framed(subjects, frames=("Why is my {} like that?", "The {} is what I have.", "I have my {}, so what?")):
    return [[frame.format(subject) for frame in frames] * 3 for subject in subjects]


def test_names_are_phrases_without_the_stop_words_around_them():
    subjects = ["card arrival", "exchange rate", "source of funds", "top up", "pin"]
    assert text_names(*framed(subjects)) == subjects


def test_a_phrase_is_spelt_as_most_texts_do_and_does_not_cross_punctuation():
    pins = ["Change my PIN", "change my pin!", "change the pin", "Change my pin \ud83d"]
    assert text_names(pins, ["rain, snow"] * 4, ["it is my and the"] * 4)[:2] == [
        "change my pin",
        "rain, snow",
    ]


@pytest.mark.parametrize(
    ("frames", "subjects"),
    [
        (["他们的{}是什么", "这个{}在哪里"], ["足球", "银行", "医院"]),
        (["{}はどこですか", "この{}がありません"], ["クレジットカード", "病院", "野球"]),
        (["{}อยู่ที่ไหน", "นี่คือ{}ของเขา"], ["ฟุตบอล", "ธนาคาร", "ตลาด"]),
        (["यह {} के लिए है", "वह {} में है"], ["गेंदबाज़", "सिंचाई", "चिकित्सा"]),
        (["এটি {} জন্য", "সে {} থেকে"], ["ক্রিকেট", "হাসপাতাল", "কৃষক"]),
        (["Wo ist die {} denn?", "Das ist eine {} für uns"], ["überweisung", "straßenbahn", "rechnung"]),
    ],
    ids=["Chinese", "Japanese", "Thai", "Hindi", "Bengali", "German"],
)
def test_words_are_whole_in_any_script(frames, subjects):
    assert text_names(*framed(subjects, frames)) == subjects


def test_no_two_clusters_share_a_name():
    alike = Description(["card, fee", "card, fee, atm"])
    descriptions = [
        alike,
        Description(["fee, card"]),
        alike,
        alike,
        Description(),
        Description(["refunds"]),
        alike,
    ]
    assert unique_names([0, 1, 2, 3, 5, 6, 8], descriptions, {8: "Refunds"}) == [
        *("card, fee", "fee, card (1)", "card, fee, atm", "card, fee (3)"),
        *("cluster 5", "refunds (6)", "Refunds"),
    ]


def column_descriptions(columns, labels, form=np.array):
    values, names = form(np.column_stack(list(columns.values()))), list(columns)
    numbers = np.unique(labels[labels >= 0]).tolist()
    return describe_columns(values, lambda at: Column(names[at], names[at].split("=")[0]), labels, numbers)


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_the_column_that_separates_best_leads(form):
    rng, labels = np.random.default_rng(0), np.arange(900) % 3
    income = 10.0 * labels + rng.random(900)
    income[:6] = 1e9  # so that the clusters' means of it are equal
    columns = {"age": 1.5 * (labels == 1) + 2 * (labels == 2) + rng.normal(size=900), "income": income}
    found = column_descriptions(columns | {"noise": rng.random(900), "same": np.ones(900)}, labels, form)
    assert [each.names[0].split(", ")[0] for each in found] == ["low income", "medium income", "high income"]
    assert {column for each in found for column in each.columns} == {"age", "income"}


def test_a_cluster_on_both_sides_of_another_is_extreme():
    x = np.linspace(-10, 10, 400)
    inner, outer = column_descriptions({"x": x}, (np.abs(x) > 5).astype(int))
    assert (inner.names[0], outer.names[0]) == ("medium x", "extreme x")
    assert inner.detail == "x -3.99 to 3.99 (-9 to 9)"


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_a_category_is_named_where_it_is_present_however_rare(form):
    labels = np.repeat([0, 1, 2, -1], [500, 300, 20, 30])
    found = column_descriptions({f"plan={at}": labels == at for at in range(3)}, labels, form)
    assert [each.detail for each in found] == [f"plan={at} in 100% (0%)" for at in range(3)]


@pytest.mark.parametrize("seed", range(3))
def test_separation_is_the_best_difference_of_shares_in_any_range(seed):
    rng, groups = np.random.default_rng(seed), np.repeat([0, 1, 2], [20, 9, 31])
    x = rng.integers(8, size=60) + groups
    ranges = [(low <= x) & (x <= high) for low in range(10) for high in range(10)]
    found = _separations(x[:, None], groups, np.full(60, 1 / 60)).sum(axis=0)[:, 0]
    for group, own in enumerate(groups == np.arange(3)[:, None]):
        best = max(abs(inside[own].mean() - inside[~own].mean()) for inside in ranges)
        assert found[group] / (1 - own.mean()) == pytest.approx(best)
