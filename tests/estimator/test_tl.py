"""``cluprop.tl.cluster``, beside Scanpy's own Leiden."""

import numpy as np
import pandas as pd
import pytest
from sklearn.neighbors import kneighbors_graph

import cluprop

anndata = pytest.importorskip("anndata")


@pytest.fixture
def adata(blobs):
    """With neighbours of the groups under the usual key, and of an arbitrary pair of groups under "other"."""
    X, y = blobs
    adata = anndata.AnnData(np.zeros((250, 60)), obsm={"X_pca": X})
    adata.obs["kind"] = pd.Categorical(y.astype(str))
    for key, prefix, points in (
        ("neighbors", "", X),
        ("other", "other_", X + 999 * (np.arange(250) % 2)[:, None]),
    ):
        adata.obsp[f"{prefix}distances"] = distances = kneighbors_graph(points, 9, mode="distance")
        adata.obsp[f"{prefix}connectivities"] = (distances + distances.T).sign()
        adata.uns[key] = {f"{name}_key": prefix + name for name in ("distances", "connectivities")}
    return adata


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"restrict_to": ("kind", ["2", "0"])}], ids=str)
def test_the_result_is_scanpys(adata, options):
    pytest.importorskip("scanpy").tl.leiden(adata, 0.05, flavor="igraph", n_iterations=2, **options)
    assert cluprop.tl.cluster(adata, **options) is None
    suffix = "_R" if options else ""
    ours, theirs = adata.obs[f"cluprop{suffix}"], adata.obs[f"leiden{suffix}"]
    assert list(ours.cat.categories) == list(theirs.cat.categories)
    assert len(set(zip(ours, theirs, strict=True))) == 3
    assert adata.uns[f"cluprop{suffix}"]["params"].keys() >= {"resolution", "random_state"}


def test_the_source_is_chosen_and_recorded(adata, tmp_path):
    copy = cluprop.tl.cluster(adata, neighbors_key="other", key_added="six", copy=True)
    assert copy.obs["six"].nunique() == 6 and "six" not in adata.obs and "six" not in adata.uns
    del adata.uns["neighbors"]
    adata.obsm["frame"] = pd.DataFrame(adata.obsm["X_pca"], adata.obs_names).add_prefix("pc")
    for options in ({}, {"use_rep": "frame"}):
        cluprop.tl.cluster(adata, n_clusters=12, **options)
        assert list(adata.obs["cluprop"].cat.categories) == list(map(str, range(12)))
    adata.write_h5ad(tmp_path / "a.h5ad")
    assert anndata.read_h5ad(tmp_path / "a.h5ad").uns["cluprop"]["params"]["use_rep"] == "frame"
    del adata.obsm["X_pca"]
    with pytest.raises(ValueError, match=r"pp\.pca"):
        cluprop.tl.cluster(adata)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"use_rep": "X_scvi"}, "obsm has X_pca"),
        ({"neighbors_key": "none"}, "no neighbours under 'none'"),
        ({"use_rep": "X_pca", "neighbors_key": "other"}, "not both"),
        ({"metric": "cosine"}, "give use_rep"),
        ({"restrict_to": ("kind", [1])}, "strings"),
        ({"restrict_to": ("kind", ["7"])}, "no cell has '7'"),
        ({"restrict_to": ("sort", ["1"])}, "no column 'sort'"),
    ],
)
def test_a_mistake_is_named(adata, options, message):
    with pytest.raises(ValueError, match=message):
        cluprop.tl.cluster(adata, **options)
    assert list(adata.obs) == ["kind"]
