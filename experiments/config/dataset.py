"""What a data set's file, ``conf/dataset/NAME.yaml``, may hold. docs/extending.md describes each key."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, PositiveInt, model_validator

from experiments.config.schema import Metric, Section

DATASET_VERSION = 1


def _check_version(version: int) -> int:
    if version > DATASET_VERSION:
        raise ValueError(f"this release reads data set files up to version {DATASET_VERSION}: update CluProp")
    return version


FileName = Annotated[str, Field(pattern=r"^\w[\w.+-]*$")]
Sha256 = Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$"), AfterValidator(str.lower)]
Url = Annotated[str, Field(pattern="^https?://")]
Column = str | int


class Reading(Section):
    """The options of ``cluprop cluster`` that settle how a file is read."""

    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    header_row: int | None = None
    rows: str | None = None
    na_values: tuple[str, ...] = ()
    sheet: str | None = None
    array: str | None = None


class Dataset(Section):
    """``conf/dataset/NAME.yaml``: a user's file at ``path`` or ``url``, or a ``loader`` and its ``files``."""

    version: Annotated[PositiveInt, AfterValidator(_check_version)] = 1
    title: str | None = None
    credit: str = ""
    note: str = ""
    metric: Metric = "euclidean"
    scale: Literal["none", "minmax", "standard"] = "none"
    shape: tuple[PositiveInt | None, PositiveInt] | None = None
    rows_estimate: PositiveInt | None = None
    download_mb: PositiveFloat | None = None
    memory_gb: PositiveFloat | None = None

    path: str | None = None
    url: Url | None = None
    sha256: Sha256 | None = None
    label_column: Column | None = None
    columns: list[Column] = Field(default_factory=list)
    drop: list[Column] = Field(default_factory=list)
    missing: Literal["error", "mean", "median"] = "error"
    n_clusters: PositiveInt | None = None
    read: Reading = Reading()

    loader: Literal["idx", "delimited", "multifeature", "shapes", "pamap2", "libsvm", "offline"] | None = None
    options: dict[str, Any] = Field(default_factory=dict)
    urls: list[Url] = Field(default_factory=list)
    files: dict[FileName, Sha256 | None] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(source is not None for source in (self.path, self.url, self.loader)) != 1:
            raise ValueError("give exactly one of path, url and loader")
        return self

    @property
    def labelled(self) -> bool:
        return self.loader is not None or self.label_column is not None

    @property
    def known_rows(self) -> int | None:
        """The number of rows, as far as it is known before the data is read."""
        return (self.shape[0] if self.shape else None) or self.rows_estimate
