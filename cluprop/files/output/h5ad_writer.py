"""Writing a result as AnnData's .h5ad, with the clusters as categories in ``obs``, as Scanpy has them."""

import shutil
import warnings
from functools import partial
from typing import IO

import numpy as np
from scipy.sparse import issparse

from cluprop.files.output.result import Result, free_name
from cluprop.files.tables.cells import text_of


def write_h5ad(stream: IO[bytes], result: Result) -> None:
    """An .h5ad input with more columns. For any other, ``X`` is the numbers of the clustered rows."""
    import anndata
    import h5py
    import pandas as pd

    dataset, texts = result.dataset, partial(pd.Index, dtype=object)  # AnnData cannot write pandas 3's texts
    assert dataset is not None
    kept = slice(None) if dataset.annotated else dataset.kept
    if dataset.annotated:
        with dataset.annotated.open() as source:
            shutil.copyfileobj(source, stream)
    with h5py.File(stream, "r+" if dataset.annotated else "w") as file:
        if not dataset.annotated:
            carried = {name.replace("/", "_"): list(map(text_of, own)) for name, own in dataset.carried()}
            obs = pd.DataFrame(carried, range(len(dataset.kept)), dtype=object)[kept]
            obs.index = texts(dataset.row_names() or obs.index.map(str))
            var = pd.DataFrame(index=texts(list(dataset.names)))
            values = dataset.unscaled if issparse(dataset.unscaled) else np.asarray(dataset.unscaled)
            anndata.io.write_elem(file, "/", anndata.AnnData(values, obs, var))
        obs = file["obs"]
        if (name := free_name(obs)) != result.name:
            warnings.warn(f"obs has a column named cluster already, so the new one is {name}", stacklevel=2)
        codes, numbers = pd.factorize(result.clusters[kept], sort=True)
        added = {name: pd.Categorical.from_codes(codes, texts(numbers.astype(str)))}
        added |= {f"{name}_{score}": values[kept] for score, values in result.scores.items()}
        for column, values in added.items():
            anndata.io.write_elem(obs, column, values)
        obs.attrs["column-order"] = list(dict.fromkeys([*obs.attrs["column-order"], *added]))
