"""Text files with a vector on each line: LIBSVM and word2vec."""

import io
import re

import numpy as np

from cluprop.io.formats.arrays import matrix_table
from cluprop.io.names import quoted
from cluprop.io.options import Request
from cluprop.io.source import Text, check_shape
from cluprop.io.table import Table

# A row may have several classes, or none.
_LIBSVM_LINE = re.compile(r"(?:[-+.,\deE]+(?:\s+|$))?(?:qid:\d+\s*)?(?:\d+:[-+.\w]+(?:\s+|$))*")


def is_libsvm(lines: list[str]) -> bool:
    """Whether the first lines read like ``1 3:0.5 7:1``."""
    content = [text for line in lines[:50] if (text := line.partition("#")[0].strip())]
    matches = [text for text in content if ":" in text and _LIBSVM_LINE.fullmatch(text)]
    return bool(content) and len(matches) > sum(len(text.split()) > 1 for text in content) / 2


def read_libsvm(text: Text, request: Request) -> Table:
    """A file names only the features that it uses, so the first and last are those of an earlier one too."""
    from sklearn.datasets import load_svmlight_file

    parts = {number: line.strip().partition("#") for number, line in enumerate(text.lines, 1)}
    rows = {number: row for number, (row, _, _) in parts.items() if row}
    try:
        content = io.BytesIO("\n".join(rows.values()).encode())
        values, classes = load_svmlight_file(content, multilabel=True, zero_based=True)
    except (ValueError, OverflowError) as error:
        bad = (f"line {number}" for number, row in rows.items() if not _LIBSVM_LINE.fullmatch(row))
        raise ValueError(f"{next(bad, 'the file')} is not valid LIBSVM: {error}") from error
    first, end = request.like.get("features", (1, 0))
    first, end = min(first, values.indices.min(initial=1)), max(end, values.shape[1])
    values.resize(len(rows), end)
    is_single = all(len(row) == 1 for row in classes)
    labels = np.array([row[0] if is_single else ",".join(map("{:g}".format, row)) for row in classes])
    comments = [parts[number][2].strip() for number in rows]
    return matrix_table(
        values[:, first:],
        {"comment": comments} if all(comments) else {},
        lists={"label": labels},
        reading={"features": [int(first), int(end)]},
        lines=list(rows),
        row_word="line",
    )


def is_word2vec(lines: list[str]) -> bool:
    """Whether a line with the number of words and their length heads lines of a word and so many numbers."""
    sizes = re.fullmatch(r"\s*\d+[ \t]+(\d{1,6})\s*", lines[0]) if len(lines) > 1 else None
    return bool(sizes and int(sizes[1]) > 1 and len(lines[1].split()) == int(sizes[1]) + 1)


def read_word2vec(text: Text, request: Request) -> Table:
    """A word may be anything, a quote, a number or a blank too, so each line is split from its end."""
    count, length = map(int, text.lines[0].split())
    records = {number: line for number, line in enumerate(text.lines[1:], 2) if line.strip()}
    check_shape(len(records), length, bytes_per_cell=8)
    words, values = [], np.empty((len(records), length))
    for row, (number, line) in enumerate(records.items()):
        word, *numbers = re.split("[ \t]+", line.rstrip())
        try:
            values[row] = np.array(numbers[-length:], float).reshape(length)
        except ValueError:
            raise ValueError(f"line {number} is not a word and {length} numbers: {quoted(line)}") from None
        words.append(" ".join([word, *numbers[:-length]]))
    notes = [f"line 1 promises {count:,} words, but the file has {len(words):,}"] * (len(words) != count)
    return matrix_table(values, {"word": words}, notes=notes, lines=list(records), row_word="line")
