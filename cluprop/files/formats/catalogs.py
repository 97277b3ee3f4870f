"""Public data sets by name, through scikit-learn: ``sklearn:wine``, ``openml:61``, ``openml:iris``."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.typed import named_table
from cluprop.files.options import ReadOptions
from cluprop.files.tables.column import CATEGORIES, TARGET
from cluprop.files.tables.table import Table
from cluprop.runtime.extras import import_extra

# Those of scikit-learn's sets that have classes: the first four are bundled, the others downloaded.
_LOADERS = {
    **{name: f"load_{name}" for name in ("iris", "wine", "digits", "breast_cancer")},
    **{name: f"fetch_{name}" for name in ("olivetti_faces", "lfw_people", "covtype", "20newsgroups")},
}


def read_catalog(source: str, options: ReadOptions) -> Table | Matrix:
    """The data set with its target, which serves as the known classes."""
    catalog, _, name = source.partition(":")
    try:
        return _from_openml(name, options) if catalog == "openml" else _from_scikit_learn(name, options)
    except OSError as error:
        raise ValueError(f"{source} could not be downloaded: {error}") from error


def _from_scikit_learn(name: str, options: ReadOptions) -> Table:
    from sklearn import datasets

    if name not in _LOADERS:
        raise ValueError(f"there is no data set sklearn:{name}; choose {', '.join(_LOADERS)}")
    bunch = getattr(datasets, _LOADERS[name])()
    names, columns = ["text"], [bunch.data]
    if isinstance(bunch.data, np.ndarray):
        columns = list(bunch.data.T)
        names = list(map(str, bunch.get("feature_names", [""] * len(columns))))
    # Some sets have names for their target column, not for its classes.
    classes = np.asarray(bunch.get("target_names", []))
    target = classes[bunch.target] if len(classes) > bunch.target.max() else bunch.target
    return named_table(
        [*names, "target"], [*columns, target.tolist()], options, declared={len(names): TARGET}
    )


def _from_openml(name: str, options: ReadOptions) -> Table | Matrix:
    import_extra("pandas", "openml")
    from sklearn.datasets import fetch_openml

    which = {"data_id": int(name)} if name.isdecimal() else {"name": name}
    bunch = fetch_openml(**which, parser="liac-arff")  # under pandas 3 the other fails on numbered classes
    if sparse.issparse(bunch.data):
        lists = {} if bunch.target is None else {"target": np.ravel(bunch.target)}
        return Matrix(
            bunch.data.tocsr(), lists, column_names=bunch.feature_names, target=next(iter(lists), None)
        )
    columns = [column for _, column in bunch.frame.items()]
    declared = {at: CATEGORIES for at, column in enumerate(columns) if column.dtype == "category"}
    declared |= {at: TARGET for at, column in enumerate(columns) if column.name in bunch.target_names}
    return named_table(list(bunch.frame), list(map(_cells, columns)), options, declared=declared)


def _cells(column: Any) -> Any:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return column.to_numpy()
    return column.to_numpy(object, na_value=None).tolist()
