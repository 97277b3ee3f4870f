"""Public data sets by name, through scikit-learn: ``sklearn:wine``, ``openml:61``, ``openml:iris``."""

import numpy as np
from scipy import sparse

from cluprop.io.columns import build_table, objects
from cluprop.io.formats.arrays import matrix_table
from cluprop.io.options import Request
from cluprop.io.table import CATEGORIES, TARGET, Table

# Those of scikit-learn's sets that have classes: the first four are bundled, the others downloaded.
_LOADERS = {
    **{name: f"load_{name}" for name in ("iris", "wine", "digits", "breast_cancer")},
    **{name: f"fetch_{name}" for name in ("olivetti_faces", "lfw_people", "covtype", "20newsgroups")},
}


def read_catalog(source: str, request: Request) -> Table:
    """The data set with its target, which serves as the known classes."""
    catalog, _, name = source.partition(":")
    try:
        return _from_openml(name, request) if catalog == "openml" else _from_scikit_learn(name, request)
    except OSError as error:
        raise ValueError(f"{source} could not be downloaded: {error}") from error


def _from_scikit_learn(name: str, request: Request) -> Table:
    from sklearn import datasets

    if name not in _LOADERS:
        raise ValueError(f"there is no data set sklearn:{name}; choose {', '.join(_LOADERS)}")
    bunch = getattr(datasets, _LOADERS[name])()
    if isinstance(bunch.data, np.ndarray):
        columns = list(bunch.data.T)
        names = list(map(str, bunch.get("feature_names", [""] * len(columns))))
    else:
        names, columns = ["text"], [objects(bunch.data)]
    # Some sets have names for their target column, not for its classes.
    classes = np.asarray(bunch.get("target_names", []))
    target = classes[bunch.target] if len(classes) > bunch.target.max() else bunch.target
    return build_table([*names, "target"], [*columns, target], request, roles={len(names): TARGET})


def _from_openml(name: str, request: Request) -> Table:
    from sklearn.datasets import fetch_openml

    which = {"data_id": int(name)} if name.isdecimal() else {"name": name}
    bunch = fetch_openml(**which, parser="liac-arff")  # under pandas 3 the other fails on numbered classes
    if sparse.issparse(bunch.data):
        lists = {} if bunch.target is None else {"target": np.ravel(bunch.target)}
        return matrix_table(
            bunch.data, {}, bunch.feature_names, lists=lists, roles=dict.fromkeys(lists, TARGET)
        )
    columns = [column for _, column in bunch.frame.items()]
    roles = {at: CATEGORIES for at, column in enumerate(columns) if column.dtype == "category"}
    roles |= {at: TARGET for at, column in enumerate(columns) if column.name in bunch.target_names}
    cells = [column.to_numpy(object, na_value=None) for column in columns]
    return build_table(list(bunch.frame), cells, request, roles=roles)
