"""What each column of a table is taken for. No name may give it away."""

import numpy as np
import pandas as pd
import pytest

from cluprop.prepare.preparation import Preparation

N = 300
GROUPS = np.arange(N) // 100


def prepared(column, rng, metric="auto"):
    frame = pd.DataFrame(rng.normal(size=(N, 4)) + 6 * np.eye(4)[GROUPS], columns=list("abcd"))
    return Preparation.learn(frame.assign(x=column), metric)


def days(rng):
    return pd.Timestamp("2021") + pd.to_timedelta(rng.integers(0, 900, N), "D")


def with_words(numbers, share):
    return pd.Series(numbers, dtype=object).mask(np.arange(N) < share * N, "pending")


LEFT_OUT = {
    "row numbers": (lambda rng: np.arange(N), "identifier"),
    "shuffled": (lambda rng: 7000 + rng.permutation(N), "identifier"),
    "in steps": (lambda rng: 10 * rng.permutation(N), "identifier"),
    "filtered": (lambda rng: rng.choice(2 * N, N, replace=False), "identifier"),
    "with gaps": (lambda rng: pd.Series(rng.permutation(N)).mask(np.arange(N) < 9), "identifier"),
    "drawn": (lambda rng: rng.integers(10**6, 10**7, N), "identifier"),
    "drawn and sorted": (lambda rng: np.sort(rng.integers(10**6, 10**7, N)), "identifier"),
    "rising": (lambda rng: np.cumsum(rng.integers(3, 30, N)), "identifier"),
    "recurring": (lambda rng: rng.integers(7000, 7060, N), "identifier"),
    "padded": (lambda rng: [f"{code:05}" for code in rng.integers(0, 9000, N)], "identifier"),
    "anew": (lambda rng: np.r_[1:151, 1:101, 1:51], "counter"),
    "anew and shuffled": (lambda rng: rng.permutation(np.r_[1:151, 1:101, 1:51]), "counter"),
    "seconds": (lambda rng: 1_700_000_000 + rng.integers(0, 10**7, N), "dates"),
    "milliseconds": (lambda rng: 1.7e12 + rng.exponential(1e9, N).round(), "dates"),
    "fractions of seconds": (lambda rng: 1.7e9 + 1e6 * rng.random(N), "dates"),
    "a clock": (lambda rng: np.arange(N) / 50, "dates"),
    "digits": (lambda rng: days(rng).strftime("%Y%m%d").astype(int), "dates"),
    "spreadsheet days": (lambda rng: rng.integers(44_000, 45_000, N), "dates"),
    "dates": (days, "dates"),
    "a few dates as text": (lambda rng: rng.choice(days(rng)[:4].strftime("%d %b %Y"), N), "dates"),
    "constant": (lambda rng: 7.5, "constant"),
    "constant text": (lambda rng: "EUR", "constant"),
    "empty": (lambda rng: np.nan, "empty"),
    "mostly empty": (lambda rng: np.where(np.arange(N) < 30, rng.random(N), np.nan), "mostly empty"),
    "sentences": (lambda rng: [f"call back on line {row}" for row in range(N)], "text"),
    "tickets": (lambda rng: [f"{'A/5 ' * (row % 4 == 0)}{row * 37}" for row in range(N)], "text"),
    "tags": (lambda rng: [[f"tag{row}"] * (row % 3 + 1) for row in range(N)], "text"),
}
MEASURED = {
    "sorted": lambda rng: np.sort(rng.normal(size=N)),
    "sorted and whole": lambda rng: np.sort(rng.integers(18, 80, N)),
    "distinct, sorted and whole": lambda rng: np.sort(rng.lognormal(13, 1, N).round()),
    "salaries": lambda rng: rng.normal(50_000, 9000, N).round(),
    "even but telling": lambda rng: (GROUPS + rng.random(N)).round(6) * 10**6 // 1,
    "in far groups": lambda rng: 10**5 * rng.integers(0, 3, N) + rng.integers(0, 10**4, N),
    "counts": lambda rng: rng.geometric(0.1, N),
    "ratings": lambda rng: np.arange(N) % 5,
    "durations": lambda rng: pd.to_timedelta(rng.exponential(99, N), "s"),
    "numbers as text": lambda rng: np.where(GROUPS + rng.random(N) < 0.1, "?", rng.random(N).astype(str)),
    "prices": lambda rng: [f"${price:,.2f}" for price in rng.lognormal(7, 1, N)],
}


@pytest.mark.parametrize("kind", LEFT_OUT)
def test_what_is_no_measurement_is_left_out(kind):
    make, reason = LEFT_OUT[kind]
    for rng in map(np.random.default_rng, range(3)):
        assert f"left out: x ({reason})" in str(prepared(make(rng), rng).preparation)


@pytest.mark.parametrize("kind", MEASURED)
def test_a_measurement_may_be_sorted_whole_or_distinct(kind):
    for rng in map(np.random.default_rng, range(3)):
        assert prepared(MEASURED[kind](rng), rng).preparation.columns.numbers == list("abcdx")


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["red", " Red", "blue", None], ["blue", "red"]),
        ([True, False, False, None], ["False", "True"]),
        (["2", "4", "more", "?"], ["2", "4", "more"]),
        (pd.Categorical([3, 1, 1, None]), ["1", "3"]),
    ],
)
def test_categories_become_flags_and_a_gap_has_none(cells, names):
    column = pd.Series(cells).iloc[np.arange(N) % 4].reset_index(drop=True)
    preparation, values, *_ = prepared(column, np.random.default_rng(0))
    assert preparation.columns.categories == {"x": names}
    assert values[:4, 4:].sum(axis=1).tolist() == [1, 1, 1, 0]


@pytest.mark.parametrize("metric", ["auto", "euclidean"])
@pytest.mark.parametrize("share", [0.003, 0.3, 0.8])
def test_words_among_numbers_stop_the_fit(metric, share):
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match=r"row 0, column 'x': 'pending'.* is not a number"):
        prepared(with_words(rng.random(N), share), rng, metric)


def test_a_named_metric_takes_pythons_numbers_as_they_are():
    assert prepared(np.arange(N), np.random.default_rng(0), "manhattan").points[:, 4].tolist() == list(
        range(N)
    )


def test_the_coordinates_of_a_shapes_pixels_are_no_counters():
    disc = np.argwhere(np.hypot(*np.ogrid[-20:21, -20:21]) < 20)
    assert Preparation.learn(pd.DataFrame(disc), "auto").preparation.columns.left_out == {}
