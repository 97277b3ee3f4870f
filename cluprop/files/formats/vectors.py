"""Text files with a vector on each line: LIBSVM and word2vec."""

import re
import warnings
from contextlib import suppress
from itertools import compress

import numpy as np

from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.source import Source
from cluprop.files.limits import MAX_SPARSE_COLUMNS, check_columns, check_shape
from cluprop.files.options import ReadOptions
from cluprop.files.tables.cells import quoted

# A row may have several classes, or none.
_LABEL = re.compile(r"\s*((?:\d+,)+\d+|[-+.\deE]+|)(?:\s+|$|(?=\d+:)(?<![\d,]))")
_LIBSVM_LINE = re.compile(rf"{_LABEL.pattern}(?:qid:\d+\s*)?(?:\d+:[-+.\w]+(?:\s+|$))*")


def is_libsvm(lines: list[str]) -> bool:
    """Whether the first lines read like ``1 3:0.5 7:1``."""
    content = [text for line in lines[:50] if (text := line.partition("#")[0].strip())]
    matches = [text for text in content if ":" in text and _LIBSVM_LINE.fullmatch(text)]
    return bool(content) and len(matches) > sum(len(text.split()) > 1 for text in content) / 2


def read_libsvm(lines: list[str], options: ReadOptions) -> Matrix:
    from sklearn.datasets import load_svmlight_file

    content = [line.partition("#")[0].strip() for line in lines]
    labels = [match[1] if (match := _LABEL.match(line)) else "" for line in content]
    pairs = "\n".join(f"0 {line[len(label) :]}" for line, label in zip(content, labels, strict=True) if line)
    try:
        values = load_svmlight_file(Source(pairs.encode()).open())[0]
    except (ValueError, OverflowError) as error:
        bad = (number for number, line in enumerate(content, 1) if line and not _LIBSVM_LINE.fullmatch(line))
        where = f"line {number}" if (number := next(bad, None)) else "the file"
        raise ValueError(f"{where} is not valid LIBSVM: {error}") from error
    check_columns(values.shape[1], MAX_SPARSE_COLUMNS)
    classes = np.array(list(compress(labels, content)))
    with suppress(ValueError):
        classes = classes.astype(float)
    names = [line.partition("#")[2].strip() for line in compress(lines, content)]
    return Matrix(values, {"label": classes}, row_names={"comment": names} if all(names) else {})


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
