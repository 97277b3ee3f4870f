"""Checking that shards are alike, and choosing the columns to cluster and to keep."""

import tempfile
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.files.shards import Shard, Shards, naming
from cluprop.io import ReadOptions
from cluprop.io.names import find_column, find_columns, list_names
from cluprop.prepare.columns import Columns
from cluprop.prepare.dataset import class_codes, read_dataset
from cluprop.prepare.options import ColumnOptions
from cluprop.runtime import spans
from cluprop.runtime.extras import import_extra

_HEAD_ROWS = 200
_BATCH_ROWS = 1 << 16


class NpyTable:
    """Checked .npy shards. Their one column to keep is ``id``, the row's number from 0."""

    name, flags = ".npy", ()
    classes: np.ndarray | None = None

    def __init__(self, shards: list[Shard], arguments: Namespace) -> None:
        self.kept = ["id"]
        find_columns(arguments.keep, self.kept, "--keep")
        widths = [shard.array().shape[1] for shard in shards]
        _check_alike(shards, [f"{width:,} columns" for width in widths])
        self.matrix = Shards(shards, {}, widths[0], np.result_type(*{s.array().dtype for s in shards}))
        self.matrix.skips_gaps = arguments.missing == "skip"

    def batches(self) -> Iterator[tuple[int, dict[str, Any]]]:
        for start, stop in spans(self.matrix.shape[0], _BATCH_ROWS):
            yield stop - start, {"id": np.arange(start, stop)}


class ParquetTable:
    """Checked Parquet shards: the columns to cluster, to keep, and to score against."""

    name, flags = "Parquet", ("columns", "drop", "label_column")

    def __init__(self, shards: list[Shard], arguments: Namespace) -> None:
        arrow = import_extra("pyarrow", "parquet")
        every = [set(shard.schema.names) for shard in shards]
        common = set.intersection(*every)  # named last, where a long list is cut short
        _check_alike(
            shards, [f"the columns {list_names(sorted(own - common) + sorted(common))}" for own in every]
        )
        self._shards = shards = [shard for shard in shards if shard.rows]
        if not shards:
            raise ValueError("the shards have no rows")
        names, label = shards[0].schema.names, arguments.label_column
        kept = [names[at] for at in find_columns(arguments.keep, names, "--keep")]
        labels = [] if label is None else [names[find_column(label, names, "--label-column")]]
        widths = _clustered(shards[0], arguments, [*labels, *([] if arguments.columns else kept)])
        self.kept = kept or [name for name in names if name not in widths]

        self._schema = arrow.schema([])
        for shard in shards:
            own = arrow.schema(map(shard.schema.field, dict.fromkeys([*self.kept, *labels])))
            try:
                self._schema = arrow.unify_schemas([self._schema, own], promote_options="permissive")
            except arrow.ArrowException as error:
                raise ValueError(
                    f"{shard.name}: its types differ from the shards before it: {error}"
                ) from None
        types = {_number_type(shard, name) for shard in shards for name in widths}
        self.matrix = Shards(shards, widths, sum(widths.values()), np.result_type(np.float32, *types))
        self.matrix.skips_gaps = arguments.missing == "skip"
        for shard in shards:
            next(self.matrix.read(shard, 0, min(shard.rows, 16)))
        # The kept columns are read once now, so that damage in them does not show only after the work.
        known = [columns[name] for _, columns in self._batches([*self.kept, *labels]) for name in labels]
        self.classes = class_codes(arrow.chunked_array(known).to_pylist()) if labels else None

    def batches(self) -> Iterator[tuple[int, dict[str, Any]]]:
        return self._batches(self.kept)

    def _batches(self, names: list[str]) -> Iterator[tuple[int, dict[str, Any]]]:
        for shard in self._shards:
            for batch in shard.batches(list(dict.fromkeys(names)), _BATCH_ROWS):
                with naming(shard.name):
                    columns = {name: batch[name].cast(self._schema.field(name).type) for name in names}
                yield len(batch), columns


def _check_alike(shards: list[Shard], descriptions: list[str]) -> None:
    usual = Counter(descriptions).most_common(1)[0][0]
    if odd := [at for at, description in enumerate(descriptions) if description != usual]:
        like = shards[descriptions.index(usual)].name
        others = f" (also unlike it: {list_names([str(shards[at].name) for at in odd[1:]], 5)})" * (
            len(odd) > 1
        )
        raise ValueError(f"{shards[odd[0]].name} has {descriptions[odd[0]]}, but {like} has {usual}{others}")


def _clustered(shard: Shard, arguments: Namespace, aside: list[str]) -> dict[str, int]:
    """The columns that the command would cluster in a file of the first rows, and the numbers in each."""
    head = import_extra("pyarrow", "parquet").table(next(shard.batches(None, _HEAD_ROWS)))
    with tempfile.TemporaryDirectory() as folder, naming(shard.name):
        import_extra("pyarrow.parquet", "parquet").write_table(head, path := Path(folder, "head.parquet"))
        options = ColumnOptions(columns=tuple(arguments.columns), drop=(*arguments.drop, *aside))
        given = read_dataset(path, ReadOptions(), options, "euclidean").given
    return dict(Counter(Columns.learn(given, "euclidean").features()[1]))


def _number_type(shard: Shard, name: str) -> np.dtype:
    kind = shard.schema.field(name).type
    kind, types = getattr(kind, "value_type", kind), import_extra("pyarrow", "parquet").types
    if not (types.is_floating(kind) or types.is_integer(kind) or types.is_boolean(kind)):
        raise ValueError(f"{shard.name}: column {list_names([name])} holds {kind}, not numbers; see --drop")
    return np.dtype(kind.to_pandas_dtype())
