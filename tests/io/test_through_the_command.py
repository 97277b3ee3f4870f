"""What is read reaches the clustering as measurements alone, and comes back out whole."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cluprop.cli import main
from cluprop.io import ReadOptions
from cluprop.prepare.columns import Columns
from cluprop.prepare.dataset import read_dataset
from cluprop.prepare.options import ColumnOptions

RNG = np.random.default_rng(0)
GROUPS = np.repeat([0, 1, 2], [30, 20, 10])
POINTS = (RNG.normal(size=(60, 3)) + 40 * np.eye(3)[GROUPS]).round(2)
VECTORS = RNG.normal(size=(60, 30)).round(4)
TABLE = pd.DataFrame(POINTS, columns=list("xyz"))


def clustered(path, **options):
    """The names of the columns that would be clustered, and their numbers."""
    given = read_dataset(path, ReadOptions(), ColumnOptions(**options), "euclidean").given
    columns = Columns.learn(given, "euclidean")
    return list(columns.used), columns.values(given).tolist()


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Unnamed: 0", RNG.permutation(60)),
        ("CustomerID", RNG.permutation(10**6)[:60]),
        ("id", [*range(100, 130), "130b", *range(131, 160)]),
        ("n", range(1, 61)),
        ("area", [f"{code:05}" for code in RNG.integers(0, 30_000, 60)]),
        ("start date", RNG.integers(45_000, 45_700, 60)),
        ("cluster", GROUPS),
    ],
)
def test_a_first_column_that_measures_nothing_is_carried(save, name, cells):
    text = pd.concat([pd.Series(cells, name=name), TABLE], axis=1).to_csv(index=False)
    assert clustered(save(text)) == (list("xyz"), POINTS.tolist())


@pytest.mark.parametrize("form", [np.ndarray.tolist, np.array, list])
def test_embeddings_that_pandas_wrote_as_text_are_clustered_alone(save, form):
    path = save(pd.DataFrame({"tokens": 300, "vector": list(map(form, VECTORS))}).to_csv(index=False))
    assert clustered(path) == (["vector"], VECTORS.tolist())


def test_embeddings_in_batches_of_one_are_clustered_without_their_tokens(tmp_path):
    frame = TABLE.assign(input_ids=[[1, 5, 2, 8]] * 60, v=VECTORS[:, None].tolist())
    frame.to_parquet(tmp_path / "a.parquet")
    assert clustered(tmp_path / "a.parquet") == (["v"], VECTORS.tolist())


def test_no_column_stands_in_for_embeddings_that_cannot_be_read(save):
    path = save("tokens,v\n9,[0.5 1.5 ... 2.5 0.1 0.3 0.4]\n3,[0.1 0.2 ... 0.3 0.4 0.5 0.6]\n")
    with pytest.raises(ValueError, match=r"'v' cannot be read.*cut short.*--drop"):
        clustered(path)
    assert clustered(path, drop=("v",)) == (["tokens"], [[9], [3]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1.5,x\n5,y\n3,7\n2,1.5\n", "'x' on line 2"),
        ("name,x,y\nAl,3,1\nCy,4,2\nBob,,\n", "line 4, column 'x' is missing"),
        ("x,y\n1,2\n3,inf\n", "line 3, column 'y' is infinite"),
        ("a,b\nx,p\nz,w\n", "no column"),
    ],
)
def test_a_stop_names_the_line(save, capsys, text, message):
    assert main(["cluster", str(save(text)), "--metric", "euclidean"]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("# FromNodeId\tToNodeId\n", "{}\t{}\n"),
        ("weight,from,to\n", "0.5,{},{}\n"),
        ("user_id,friend_id,weight\n", "{},{},0.5\n"),
        ("", "p{} p{} 2.5\n"),
    ],
)
def test_edges_are_not_taken_for_rows(save, head, line):
    pairs = np.argwhere(np.triu(np.random.default_rng(0).random((60, 60)) < 0.2, 1))
    with pytest.raises(ValueError, match=r"edges of a graph.*cluster_graph"):
        clustered(save(head + "".join(line.format(*pair) for pair in pairs)))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("suffix", ["csv", "csv.gz", "npy", "parquet", "jsonl"])
def test_full_disk_names_the_file(save, tmp_path, capsys, suffix):
    (out := tmp_path / f"out.{suffix}").symlink_to("/dev/full")
    assert main(["cluster", str(save(TABLE.to_csv(index=False))), "-o", str(out)]) == 1
    assert f"out.{suffix}: No space left" in capsys.readouterr().err


def test_a_mapped_array_and_its_classes_as_h5ad(save, tmp_path):
    anndata = pytest.importorskip("anndata")
    np.save(source := tmp_path / "a.npy", POINTS)
    classes = save("\n".join("abc"[group] for group in GROUPS), "y.txt")
    assert main(["cluster", str(source), "--labels", str(classes), "-o", str(tmp_path / "a.h5ad")]) == 0
    cells = anndata.read_h5ad(tmp_path / "a.h5ad")
    assert cells.X.tolist() == POINTS.tolist()
    assert (
        cells.obs["cluster"].astype(int).tolist() == cells.obs["label"].cat.codes.tolist() == GROUPS.tolist()
    )
