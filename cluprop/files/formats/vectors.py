"""Text files with a vector on each line: LIBSVM and word2vec."""

import re
import warnings

import numpy as np

from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.source import Source
from cluprop.files.limits import MAX_SPARSE_COLUMNS, check_columns, check_shape
from cluprop.files.options import ReadOptions
from cluprop.files.tables.cells import quoted

_LIBSVM_LINE = re.compile(rb"\s*[-+.\deE]+(?:\s+qid:\d+)?(?:\s+\d+:[-+.\w]+)*\s*")


def is_libsvm(lines: list[str]) -> bool:
    """Whether the first lines read like ``1 3:0.5 7:1``."""
    content = [text for line in lines[:50] if (text := line.partition("#")[0].strip())]
    matches = [text for text in content if ":" in text and _LIBSVM_LINE.fullmatch(text.encode())]
    return bool(content) and len(matches) > sum(len(text.split()) > 1 for text in content) / 2


def read_libsvm(lines: list[str], options: ReadOptions) -> Matrix:
    from sklearn.datasets import load_svmlight_file

    content = [line.partition("#")[0].strip().encode() for line in lines]
    try:
        values, labels = load_svmlight_file(Source(b"\n".join(content)).open())
    except (ValueError, OverflowError) as error:
        bad = (number for number, line in enumerate(content, 1) if line and not _LIBSVM_LINE.fullmatch(line))
        where = f"line {number}" if (number := next(bad, None)) else "the file"
        raise ValueError(f"{where} is not valid LIBSVM: {error}") from error
    check_columns(values.shape[1], MAX_SPARSE_COLUMNS)
    return Matrix(values, {"label": labels})


def is_word2vec(lines: list[str]) -> bool:
    """Whether a line with the number of words and their length heads lines of a word and so many numbers."""
    sizes = re.fullmatch(r"\s*\d+[ \t]+(\d{1,6})\s*", lines[0]) if len(lines) > 1 else None
    return bool(sizes and int(sizes[1]) > 1 and len(lines[1].split()) == int(sizes[1]) + 1)


def read_word2vec(lines: list[str], options: ReadOptions) -> Matrix:
    """A word may be anything, a quote, a number or a blank too, so each line is split from its end."""
    count, length = map(int, lines[0].split())
    records = [(number, line) for number, line in enumerate(lines[1:], 2) if line.strip()]
    check_shape(len(records), length, bytes_per_cell=8)
    words, values = [], np.empty((len(records), length))
    for row, (number, line) in enumerate(records):
        word, *numbers = re.split("[ \t]+", line.rstrip())
        try:
            values[row] = np.array(numbers[-length:], float).reshape(length)
        except ValueError:
            raise ValueError(f"line {number} is not a word and {length} numbers: {quoted(line)}") from None
        words.append(" ".join([word, *numbers[:-length]]))
    if len(words) != count:
        warnings.warn(f"line 1 promises {count:,} words, but the file has {len(words):,}", stacklevel=2)
    return Matrix(values, row_names={"word": words})
