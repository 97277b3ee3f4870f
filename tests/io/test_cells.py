from math import nan

import numpy as np
import pytest

from cluprop.io.cells import read_number


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("12", 12, 12),
        (" -1.5e3 ", -1500, nan),
        ("1,5", nan, 1.5),
        ("1,234", 1234, 1.234),
        ("0,234", nan, 0.234),
        ("1234.567", 1234.567, nan),
        ("1,234,567.5", 1234567.5, nan),
        ("1.234.567", nan, 1234567),
        ("12,34,567", 1234567, nan),
        ("1\u202f234,5", nan, 1234.5),
        ("1'234.5", 1234.5, nan),
        ("\u22123", -3, -3),
        ("3-", -3, -3),
        ("($1,200.50)", -1200.5, nan),
        ("12,50 €", nan, 12.5),
        ("12%", 0.12, 0.12),
        ("7 km/h", 7, 7),
        ("\uff11\uff0e\uff15", 1.5, nan),
    ],
)
def test_numbers_as_people_write_them(text, point, comma):
    np.testing.assert_array_equal(read_number(text)[:2], (point, comma))


@pytest.mark.parametrize(
    "cell",
    ["", "1_000", "1.2.3", "01.02.2024", "2024-01-02", "12:30", "1,23,4", "12A", "1 2", "10²", "<5", True],
)
def test_what_only_resembles_a_number(cell):
    assert read_number(cell) is None
