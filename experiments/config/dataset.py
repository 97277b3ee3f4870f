"""What a data set's file, ``conf/dataset/NAME.yaml``, may hold. docs/datasets.md describes each key."""

import re
from dataclasses import fields
from fnmatch import fnmatchcase
from glob import glob
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, PositiveInt, model_validator

from cluprop.stages import ColumnOptions, ReadOptions, flags_as_keys, is_catalog_name
from experiments.config.schema import NAME_PATTERN, Metric, Section

DATASET_VERSION = 1


def _check_version(version: int) -> int:
    if version > DATASET_VERSION:
        raise ValueError(f"this release reads data set files up to version {DATASET_VERSION}: update CluProp")
    return version


FileName = Annotated[str, Field(pattern=r"^\w[\w.+-]*$")]
Sha256 = Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$"), AfterValidator(str.lower)]
Url = Annotated[str, Field(pattern="^https?://")]
Loader = Literal[
    "idx",
    "deformed",
    "delimited",
    "multifeature",
    "shapes",
    "pamap2",
    "daily_sports",
    "libsvm",
    "offline",
    "raw",
]


class Dataset(Section, ColumnOptions):  # type: ignore[misc]  # Section is frozen, by its config
    """``conf/dataset/NAME.yaml``: a user's file at ``path`` or ``url``, or a ``loader`` and its ``files``.

    The keys that choose columns, and those under ``read``, are the options of ``cluprop cluster``.
    """

    version: Annotated[PositiveInt, AfterValidator(_check_version)] = 1
    title: str | None = None
    credit: str = ""
    note: str = ""
    metric: Metric = "euclidean"
    shape: tuple[PositiveInt | None, PositiveInt] | None = None
    rows_estimate: PositiveInt | None = None
    download_mb: PositiveFloat | None = None
    memory_gb: PositiveFloat | None = None
    minutes: PositiveFloat | None = None
    rows_sha256: Sha256 | None = None  # of the prepared rows and labels, where the files have no fixed hash

    path: str | None = None
    url: Url | None = None
    sha256: Sha256 | None = None
    labels_sha256: Sha256 | None = None
    n_clusters: PositiveInt | None = None
    read: ReadOptions = ReadOptions()
    counts: bool = False  # the values are gene counts, to be prepared as Scanpy's users do
    # The keys in which a family's members differ: by name, or under `path` by a pattern of names.
    differences: dict[str, dict[str, Any]] = Field(default_factory=dict, alias="members")

    loader: Loader | None = None
    folder: FileName | None = None  # of its files in data/raw/ and in a mirror; by default its name
    options: dict[str, Any] = Field(default_factory=dict)
    urls: list[Url] = Field(default_factory=list)
    files: dict[FileName, Sha256 | None] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, keys: Any) -> Any:
        """Text is compared by cosine, and a lone column stands for a list of one."""
        if not isinstance(keys, dict):
            return keys
        lists = [option.name for option in fields(ColumnOptions) if option.default == ()]
        lone = {name: [keys[name]] for name in lists if isinstance(keys.get(name), str | int)}
        return ({} if keys.get("text_column") is None else {"metric": "cosine"}) | keys | lone

    @model_validator(mode="after")
    def _has_usable_options(self) -> Self:
        if self.missing == "skip":
            raise ValueError("missing: every method must get every row, so give error, mean or median")
        for key in ("labels", "categorical", "text_column", "counts"):
            if self.loader and getattr(self, key):
                raise ValueError(f"{key} goes with path or url, not with loader")
        if self.counts and self.scale not in (None, "none"):
            raise ValueError("counts are normalised already, so leave scale out")
        try:
            ColumnOptions(**self.column_options)
        except ValueError as error:
            raise ValueError(flags_as_keys(str(error))) from error
        return self

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(source is not None for source in (self.path, self.url, self.loader)) != 1:
            raise ValueError("give exactly one of path, url and loader")
        return self

    def members(self) -> dict[str, dict[str, Any]]:
        """The keys of each of a family's members, by its stem. A plain data set has none."""
        is_pattern = self.path and "*" in self.path and not Path(self.path).expanduser().is_file()
        found = _files(self.path) if self.path and is_pattern else {stem: {} for stem in self.differences}
        shared = self.model_dump(exclude_unset=True, exclude={"differences", "title"})
        members = {}
        for stem, own in found.items():
            keys = {"title": stem, **shared, **own}
            # A * here stands for the file's name.
            keys |= {key: keys[key].replace("*", keys["title"]) for key in ("url", "labels") if keys.get(key)}
            for pattern, differences in self.differences.items():
                keys |= differences if fnmatchcase(stem, pattern) else {}
            members[stem] = keys
        return members

    @property
    def counts_note(self) -> str:
        return self.counts * (
            "Every method gets the counts as Scanpy's users prepare them: normalised, on a log scale, "
            "and as 50 principal components of the 2,000 most variable genes."
        )

    @property
    def column_options(self) -> dict[str, Any]:
        return {option.name: getattr(self, option.name) for option in fields(ColumnOptions)}

    @property
    def is_from_catalog(self) -> bool:
        return is_catalog_name(self.path or "")

    @property
    def labelled(self) -> bool:
        return bool(self.loader or self.labels or self.is_from_catalog) or self.label_column is not None

    @property
    def usual_metric(self) -> Metric:
        """The one that goes with the usual preparation of the loader ``raw``."""
        return "euclidean" if self.options.get("kind") == "table" else "cosine"

    @property
    def known_rows(self) -> int | None:
        """The number of rows, as far as it is known before the data is read."""
        return (self.shape[0] if self.shape else None) or self.rows_estimate


def _files(pattern: str) -> dict[str, dict[str, Any]]:
    """The ``path`` of each file that matches, by its name without the suffix."""
    found: dict[str, dict[str, Any]] = {}
    # Only * is special, so that a folder's name may hold brackets.
    for file in sorted(glob(re.sub(r"[?[]", r"[\g<0>]", str(Path(pattern).expanduser())))):
        if not Path(file).is_file():
            continue
        name = Path(re.sub(r"\.(gz|bz2|xz|zst)$", "", file)).stem
        stem = "_".join(re.findall(NAME_PATTERN, name)) or "_"
        if stem in found:
            raise ValueError(f"path: {found[stem]['path']} and {file} would both be named {stem}")
        found[stem] = {"path": file, "title": name}
    return found
