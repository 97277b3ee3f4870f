from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from cluprop import io


@pytest.fixture
def read(save):
    """The table in a path, or in text or bytes. The reading options are given with the other keywords."""

    def read(content, **keywords):
        path = save(content) if isinstance(content, bytes | str) else content
        options = {key: keywords.pop(key) for key in list(keywords) if hasattr(io.ReadOptions, key)}
        return io.read(path, io.ReadOptions(**options), **keywords)

    return read


@pytest.fixture
def measure(read):
    """The numbers and vectors that have no role, as a dense matrix. A column's fault is raised."""

    def measure(content, label_column=None, **keywords):
        table = content if isinstance(content, io.Table) else read(content, **keywords)
        for fault in table.faults.values():
            raise ValueError(fault)
        label = label_column or next((name for name, role in table.roles.items() if role == "target"), None)
        if isinstance(data := table.data, pd.DataFrame):
            names = [name for name in data if name not in table.roles and name != label]
            names = [n for n in names if data[n].dtype.kind in "iuf" or np.ndim(data[n][0]) == 1]
            features = np.column_stack([np.array(data[name].tolist(), float) for name in names])
            classes = data[label] if label else []
        else:
            names, features = table.column_names, data.toarray() if sparse.issparse(data) else data
            classes = table.list_named(label)[1] if label else []
        labels = pd.factorize(pd.Series(classes).replace("", None), sort=True)[0]
        cells = {name: table.cells(name) for name in table.written}
        return SimpleNamespace(table=table, features=features, names=names, labels=labels, cells=cells)

    return measure
