"""Pickles and model files. Both hold plain values, and so do not depend on the names of private classes.

A model file is an uncompressed zip archive of ``model.json`` and the ``.npy`` arrays that it names.
"""

import json
import zipfile
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cluprop import migrations
from cluprop.fit import Fit, Parameters
from cluprop.membership.edits import renamed
from cluprop.membership.model import RULES, Model
from cluprop.neighbors.dispatch import as_seed, check_method
from cluprop.nodes.distinct import Nodes
from cluprop.outliers import Outliers
from cluprop.prepare.auto import Transform
from cluprop.prepare.checks import as_points, check_values
from cluprop.prepare.columns import Columns
from cluprop.prepare.embedding import TextModel
from cluprop.prepare.originals import Originals
from cluprop.prepare.preparation import Preparation
from cluprop.prepare.scaling import Scaling
from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.dispatch import Clustering
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory

PICKLE_FORMAT = 4
FILE_FORMAT = 2

_HEADER, _KIND = "model.json", "cluprop model"
_LARGEST = np.finfo(np.float64).max
_SPARE_NUMBERS = 2**20  # cluster numbers that edits and updates may have used up
_CLUSTERING = ("labels", "graph", "holds_distances", "seed")
_ENSEMBLE = "atoms", "partitions", "scales"  # the stored names of its fields


def pickled_state(attributes: dict[str, Any]) -> dict[str, Any]:
    state = {**attributes, "_format": PICKLE_FORMAT}
    state.pop("_sources", None)
    if "_model" in state:
        state["_originals"] = plain_originals(state["_originals"], state["_model"])
        state["_model"] = plain_model(state["_model"])
        state["preparation_"] = plain_preparation(state["preparation_"])
    return state


def unpickled_state(state: dict[str, Any]) -> dict[str, Any]:
    state = dict(state)
    _refuse_newer("this model", version := state.pop("_format"), PICKLE_FORMAT)
    if version < PICKLE_FORMAT:
        state = migrations.upgraded_pickle(state, version)
    if "_model" in state:
        state["_model"] = restored_model(state["_model"], Workers(state["n_jobs"]))
        state["preparation_"] = restored_preparation(state["preparation_"])
        state["_originals"] = Originals(**state["_originals"])
    return state


def plain_originals(originals: Originals, model: Model) -> dict[str, Any]:
    originals.check_unchanged(model.fit.points, wholly=True)
    return {name: getattr(originals, name) for name in ("values", "texts", "ids", "gaps")}


def plain_preparation(preparation: Preparation) -> dict[str, Any]:
    plain = asdict(preparation)
    plain["transform" if preparation.is_automatic else "scaling"] = plain.pop("transform")
    return plain


def restored_preparation(plain: dict[str, Any]) -> Preparation:
    plain, columns = dict(plain), dict(plain["columns"])
    if columns.get("text_model"):
        columns["text_model"] = TextModel(**columns["text_model"])
    plain["transform"] = (
        Scaling(**plain.pop("scaling")) if "scaling" in plain else Transform(**plain["transform"])
    )
    plain["columns"] = Columns(**columns)
    return Preparation(**plain)


def plain_model(model: Model) -> dict[str, Any]:
    fit, ensemble = model.fit, model.fit.clustering.ensemble()
    return {
        "parameters": asdict(fit.parameters),
        "points": fit.points,
        "nodes": {field.name: getattr(fit.nodes, field.name) for field in fields(Nodes)},
        "clustering": {name: getattr(fit.clustering, name) for name in _CLUSTERING},
        "ballots": dict(zip(_ENSEMBLE, astuple(ensemble), strict=True)) if ensemble else None,
        "radii": fit.spread[0],
        "dimension": fit.spread[1],
        "noise_threshold": None if fit.noise_threshold == np.inf else fit.noise_threshold,
        "outliers": asdict(fit.scored_outliers) if fit.scored_outliers else None,
        "growth": {field.name: getattr(model, field.name) for field in fields(Model)[1:] if field.init},
    }


def restored_model(plain: dict[str, Any], workers: Workers) -> Model:
    nodes, threshold = Nodes(**plain["nodes"]), plain["noise_threshold"]
    stored = {name: plain["clustering"][name] for name in _CLUSTERING}
    ensemble = Ensemble(*(plain["ballots"][name] for name in _ENSEMBLE)) if plain.get("ballots") else None
    fit = Fit(
        Parameters(**plain["parameters"]),
        plain["points"],
        nodes,
        Clustering(**stored, counts=nodes.counts, workers=workers, ensemble=lambda: ensemble),
        (plain["radii"], float(plain["dimension"])),
        np.inf if threshold is None else float(threshold),
        scored_outliers=Outliers(**plain["outliers"]) if plain["outliers"] else None,
    )
    return Model(fit, **plain["growth"]) if "growth" in plain else Model.of(fit, rules=plain["rules"])


def write_archive(stream: IO[bytes], content: dict[str, Any]) -> None:
    """``content`` is what JSON can hold, with arrays and CSR matrices anywhere in it."""
    with zipfile.ZipFile(stream, "w") as archive:

        def encode(value: Any) -> Any:
            if sparse.issparse(value):
                return {"$csr": [value.data, value.indices, value.indptr, value.shape]}
            if isinstance(value, np.generic):
                return value.item()
            if not isinstance(value, np.ndarray):
                raise ValueError(f"a model file cannot hold {value!r}")
            name = f"{len(archive.filelist)}.npy"
            with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, value, allow_pickle=False)
            return {"$array": name}

        header = json.dumps({"kind": _KIND, "format": FILE_FORMAT, "content": content}, default=encode)
        archive.writestr(zipfile.ZipInfo(_HEADER), header)


def read_archive(path: Path) -> dict[str, Any]:
    """What ``write_archive`` was given. Nothing in the file is run, or unpacked to more than its size."""
    with path.open("rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            raise ValueError(f"{path} is no model file of cluprop: write one with save() or --save-model")
        require_memory(size := path.stat().st_size, f"the model {path}")
        try:
            with zipfile.ZipFile(stream) as archive:
                header = json.loads(_open(archive, _HEADER).read())
                _require(header["kind"] == _KIND, "its header")
                if header["format"] <= FILE_FORMAT:
                    _require(sum(info.file_size for info in archive.filelist) <= size, "its size")
                    content = _decoded(header["content"], archive, set(archive.namelist()))
                    return migrations.upgraded_file(content) if header["format"] == 1 else content
        except Exception as error:  # the readers of zip, JSON and npy raise a dozen kinds
            raise damaged(path, error) from error
    return _refuse_newer(str(path), header["format"], FILE_FORMAT)


def damaged(path: Path, error: Exception) -> ValueError:
    return ValueError(f"{path} is damaged, or is no model file of cluprop ({type(error).__name__}: {error})")


def check_model(model: Model, latest: int) -> None:
    """Compiled code trusts these arrays, so a file that passes its checksums must make sense too."""
    fit, nodes, graph = model.fit, model.fit.nodes, model.fit.clustering.graph
    metric, rows, n = fit.parameters.metric, fit.points.shape[0], len(nodes.rows)
    checked = as_points(fit.points, metric)
    _require(checked.dtype == fit.points.dtype and checked.shape == fit.points.shape, "the rows")
    _require(metric != "precomputed" or checked.shape == (rows, rows), "the distances")
    check_method(fit.parameters.knn, metric)
    as_seed(fit.clustering.seed)
    whole = {
        "indexed": (model.indexed, n),
        "numbers": (model.numbers, 2 * rows + _SPARE_NUMBERS),
        "the first rows": (model.first_rows, rows),
        "rules": (model.rules, RULES),
    }
    for name, (value, most) in (whole | {"the latest rows": (latest - 1, rows - 1)}).items():
        _require(isinstance(value, int) and 0 <= value <= most, name)
    _check_array("nodes", nodes.rows, n, "i", 0, rows - 1)
    _check_array("the rows' nodes", nodes.of_row, rows, "i", -1, n - 1)
    _require(np.array_equal(nodes.of_row[nodes.rows], np.arange(n)), "nodes")
    _check_array("counts", nodes.counts, n, "if", np.finfo(float).tiny, np.finfo(float).max)
    _check_array("labels", fit.clustering.labels, n, "i", -1, model.numbers - 1)
    _check_array("radii", fit.spread[0], n, "f", 0, np.inf)
    _check_array("recent rows", model.recent, rows, "b", 0, 1)
    _check_array("edited rows", model.parts, min(len(model.parts), rows), "i", -1, rows)
    _require(renamed(model, model.names).names == model.names, "the names")
    if model.weights is not None:
        _check_array("weights", model.weights, rows, "if", 0, np.finfo(float).max)
    if fit.scored_outliers:
        _check_array("outlier scores", fit.outliers.scores, n, "f", -np.inf, np.inf)
        _check_array("outlier radii", fit.outliers.radii, n, "f", 0, np.inf)
        _require(isinstance(fit.outliers.exponent, float), "the outliers' exponent")
    if ensemble := fit.clustering.ensemble():
        count, parts = ensemble.partitions.shape
        _check_array("scales", ensemble.scales, count, "f", 1e-9, 1e9)
        _check_array("parts", ensemble.parts, n, "i", 0, parts - 1)
        _check_array("partitions", ensemble.partitions.ravel(), count * parts, "i", 0, parts - 1)
    _check_array("edges", graph.data, graph.nnz, "f", 0, np.finfo(np.float32).max)
    mirrored = graph.T.tocsr()
    symmetric = np.array_equal(graph.indptr, mirrored.indptr) and np.array_equal(
        graph.indices, mirrored.indices
    )
    _require(graph.shape == (n, n) and symmetric, "the graph")


def check_preparation(preparation: Preparation, originals: Originals, model: Model) -> None:
    """That the preparation of a file makes rows like its model's, and describes as many."""
    columns, points = preparation.columns, model.fit.points
    values, captions = originals.values_beside(points), filter(None, (originals.texts, originals.ids))
    _require(preparation.metric == model.fit.parameters.metric, "the metric")
    _require(values.shape == (points.shape[0], columns.width + columns.indicators), "the rows' values")
    _require(len(columns.features()[0]) == values.shape[1], "the columns")
    _require(
        all(isinstance(name, str) for name in columns.numbers or ()) and bool(str(preparation)), "the columns"
    )
    for texts in captions:
        _require(len(texts) == points.shape[0] and all(isinstance(text, str) for text in texts), "the texts")
    _require(originals.gaps is None or originals.gaps.shape == (points.shape[0], columns.width), "the gaps")
    if preparation.fill is not None:
        _check_array("the fill of gaps", preparation.fill, columns.width, "f", -_LARGEST, _LARGEST)
    if (donors := preparation.donors) is not None:
        _require(donors.dtype.kind == "f" and donors.shape[1:] == (columns.width,), "the rows that fill gaps")
        _require(
            not np.isinf(donors).any() and np.isfinite(donors).any(axis=0).all(), "the rows that fill gaps"
        )
    _check_transform(preparation.transform, values.shape[1] - len(preparation.constant))
    if originals.values is not None:
        _require(values.dtype in (np.float32, np.float64, np.uint8), "the rows' values")
        check_values(values, "euclidean")
        first = as_points(preparation.points(values[:1]), preparation.metric)
        _require(first.shape[1] == points.shape[1], "the preparation")


def _check_transform(transform: Transform | Scaling, width: int) -> None:
    """Its arrays hold finite numbers, or positions among the ``width`` columns that it takes."""
    for field in fields(transform):
        if isinstance(array := getattr(transform, field.name), np.ndarray):
            least, most = (0, width - 1) if field.name == "columns" else (-_LARGEST, _LARGEST)
            _check_array("the transform", array.ravel(), array.size, "iuf", least, most)
    if isinstance(transform, Transform):
        _require(transform.knees is None or len(transform.knees) == width, "the transform")
        kept = [
            len(part) for part in (transform.columns, transform.shift, transform.factor) if part is not None
        ]
        _require(len(set(kept)) <= 1, "the transform")


def _check_array(name: str, array: Any, length: int, kinds: str, least: Any, most: Any) -> None:
    fits = isinstance(array, np.ndarray) and array.shape == (length,) and array.dtype.kind in kinds
    _require(fits and bool(np.all((array >= least) & (array <= most))), name)


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise ValueError(f"something is wrong with {what}")


def _open(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    _require(archive.getinfo(name).compress_type == zipfile.ZIP_STORED, f"{name}, which is compressed")
    return archive.open(name)


def _decoded(value: Any, archive: zipfile.ZipFile, unread: set[str]) -> Any:
    if isinstance(value, list):
        return [_decoded(part, archive, unread) for part in value]
    if not isinstance(value, dict):
        return value
    if list(value) == ["$array"]:
        unread.remove(value["$array"])
        with _open(archive, value["$array"]) as member:
            array = np.lib.format.read_array(member, allow_pickle=False)
            _require(not member.read(1), value["$array"])  # at its end the checksum is compared
        return np.asarray(array, array.dtype.newbyteorder("="), order="C")
    if list(value) == ["$csr"]:
        data, indices, indptr, shape = (_decoded(part, archive, unread) for part in value["$csr"])
        _check_array("a sparse matrix", indptr, shape[0] + 1, "i", 0, len(indices))
        _check_array("a sparse matrix", indices, len(data), "i", 0, shape[1] - 1)
        _require(bool(np.all(np.diff(indptr) >= 0)), "a sparse matrix")
        matrix = sparse.csr_matrix((data, indices, indptr), tuple(shape))
        matrix.sum_duplicates()
        return matrix
    return {name: _decoded(part, archive, unread) for name, part in value.items()}


def _refuse_newer(what: str, found: int, known: int) -> Any:
    if found > known:
        raise ValueError(
            f"{what} was saved in format {found} by a newer cluprop, "
            f"and this one reads up to format {known}: upgrade cluprop"
        )
