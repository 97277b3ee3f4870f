"""The formats in which benchmarks, cells and vectors are handed round."""

import gzip
import hashlib
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse
from scipy.io import arff
from sklearn import datasets

from cluprop.files import read_dataset

X = np.array([[1.5, 0, 7], [0, 2.25, 3], [4, 1.234, 0], [9, 5, 2]])
Y = np.array([2, 1, 1, 2])
WORDS = ["dog", "cat", "cat", "dog"]
ARFF = """% a comment
@RELATION 'my pets'
@attribute 'body mass' REAL
@attribute tail\treal
@attribute age numeric
@attribute kind {2, 1}
@data
1.5,0,7,2
0,2.25,3,1
4,1.234,0,1
9,5,2,2
"""


def assert_read(dataset):
    features = dataset.features
    np.testing.assert_array_equal(features.toarray() if sparse.issparse(features) else features, X)
    assert dataset.labels.tolist() == [1, 0, 0, 1]


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"fea": X, "gnd": Y[:, None]}, {}),
        ({"fea": sparse.csc_matrix(X), "gnd": Y}, {}),
        ({"fea": X, "gnd": np.array(WORDS, object), "title": "pets"}, {}),
        ({"data": {"fea": X, "gnd": Y}}, {}),
        ({"fea": X, "other": 2 * X, "gnd": Y}, {"array": "fea"}),
        ({"fea": X.T, "gnd": Y}, {"transpose": True}),
    ],
)
def test_mat(read, tmp_path, variables, options):
    io.savemat(tmp_path / "a.mat", variables, do_compression=True)
    assert_read(read(tmp_path / "a.mat", label_column="gnd", **options))


def test_matrix_on_its_side_is_noticed(read, tmp_path):
    io.savemat(tmp_path / "a.mat", {"X": X.T, "Y": Y})
    with pytest.raises(ValueError, match=r"4 entries for 3 rows.*--transpose"):
        read(tmp_path / "a.mat", label_column="Y")


def write_sparse(group, matrix, names=("data", "indices", "indptr"), **attributes):
    for name, part in zip(names, (matrix.data, matrix.indices, matrix.indptr), strict=True):
        group[name] = part
    group.attrs.update(attributes)


@pytest.mark.parametrize("array", ["dense", "thin"])
def test_mat_of_version_7_3_has_its_axes_reversed(read, tmp_path, array):
    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in {"dense": X, "Y": Y[:, None]}.items():
            file.create_dataset(name, data=values.T).attrs["MATLAB_class"] = np.bytes_("double")
        write_sparse(file.create_group("thin"), sparse.csc_matrix(X), ("data", "ir", "jc"), MATLAB_sparse=4)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    assert_read(read(path, array=array, label_column="Y"))


def test_hdf5_does_not_reach_into_other_files(read, save, tmp_path):
    outside = save(X.tobytes(), "outside")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["train/X"], file["train/Y"] = X, np.array(WORDS, "S")
        file["link"] = h5py.ExternalLink(str(outside), "X")
        file.create_dataset("external", X.shape, X.dtype, external=[(outside, 0, X.nbytes)])
    assert_read(read(tmp_path / "a.h5", label_column="Y"))
    with pytest.raises(ValueError, match=r"holds train/X, train/Y$"):
        read(tmp_path / "a.h5", array="external")


def test_h5ad_and_10x(read, tmp_path):
    with h5py.File(tmp_path / "a.h5ad", "w") as file:
        write_sparse(file.create_group("X"), sparse.csr_matrix(X), shape=X.shape)
        file["obsm/X_pca"] = 2 * X
        file["obs/_index"], file["var/_index"] = list("pqrs"), ["CD3", "CD4", "CD8"]
        file["obs"].attrs["_index"] = file["var"].attrs["_index"] = "_index"
        file["obs/kind/codes"], file["obs/kind/categories"] = [1, 0, 0, 1], ["B", "T"]
        file["obs/some/codes"], file["obs/some/categories"] = [1, -1, 0, 1], ["B", "T"]
    dataset = read(tmp_path / "a.h5ad", label_column="kind")
    assert_read(dataset)
    assert dataset.names == ["CD3", "CD4", "CD8"]
    assert dataset.carried() == [("obs_name", list("pqrs")), ("obs/kind", list("TBBT"))]
    reduced = read(tmp_path / "a.h5ad", array="X_pca", label_column="some")
    assert (reduced.features.tolist(), reduced.labels.tolist()) == ((2 * X).tolist(), [1, -1, 0, 1])
    with h5py.File(tmp_path / "b.h5", "w") as file:
        write_sparse(file.create_group("matrix"), sparse.csc_matrix(X.T))
        file["matrix/shape"], file["matrix/barcodes"] = X.T.shape, list("pqrs")
    np.testing.assert_array_equal(read(tmp_path / "b.h5").features.toarray(), X)


def test_sparse_indices_out_of_range_are_refused(read, tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        write_sparse(file.create_group("X"), sparse.csr_matrix(X), shape=(4, 2))
    with pytest.raises(ValueError, match="damaged"):
        read(tmp_path / "a.h5")


def test_arff_agrees_with_scipy_and_leaves_nominal_numbers_out(read, save):
    path = save(ARFF)
    assert_read(read(path, label_column="kind"))
    dataset, (records, meta) = read(path), arff.loadarff(path)
    assert dataset.names == meta.names()[:3]
    assert dataset.features.tolist() == [list(record)[:3] for record in records]
    assert "--categorical: kind" in dataset.notes[-1]


def test_arff_with_strings_sparse_rows_and_faults(read):
    head = ARFF.partition("@data")[0] + "@attribute note string\n@data\n"
    rows = "{0 1.5, 2 7}\n0, 2.25, 3, 1,'it\\'s 5%, or so' % why\n{0 4,1 1.234,3 1}\n9,5,2,2,?,{3}\n"
    dataset = read(head + rows, label_column="kind")
    assert_read(dataset)
    assert dict(dataset.carried())["note"][1] == "it's 5%, or so"
    assert dict(read(head + "1,2,3,1,no quotes\n").carried())["note"] == ["no quotes"]
    with pytest.raises(ValueError, match="line 9 has 2 values for 5"):
        read(head + "1,2\n")
    with pytest.raises(ValueError, match="line 9, column 'tail' is missing"):
        read(head + "1,?,3,1,a\n1,2,3,1,a\n")


@pytest.mark.parametrize("form", [np.array, sparse.coo_matrix])
def test_matrix_market(read, save, tmp_path, form):
    io.mmwrite(tmp_path / "a.mtx", form(X.T))
    packed = gzip.compress((tmp_path / "a.mtx").read_bytes())
    assert_read(read(packed, transpose=True, labels=str(save("2\n1\n1\n2\n", "y.txt"))))


@pytest.mark.parametrize("top", ["", "// exported today\n", "```json\n"])
def test_json_lines(read, top):
    records = [{"a": a, "size": {"b": b, "c": c}, "kind": w} for (a, b, c), w in zip(X, WORDS, strict=True)]
    records[1] = dict(reversed(records[1].items()))
    dataset = read(top + "\n".join(map(json.dumps, records)), label_column="kind")
    assert_read(dataset)
    assert dataset.names == ["a", "size.b", "size.c"]


@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_document_gives_its_list_of_records_or_rows(read, indent):
    records = [{"a": a, "b": b, "c": c, "kind": w} for (a, b, c), w in zip(X, WORDS, strict=True)]
    rows = [list(record.values()) for record in records]
    assert_read(read(json.dumps(records, indent=indent), label_column="kind"))
    assert_read(read(json.dumps({"tags": ["x"], "data": rows}, indent=indent), label_column=4))
    splits = json.dumps({"train": rows[:2], "more": {"test": rows}}, indent=indent)
    assert_read(read(splits, array="more.test", label_column=4))
    with pytest.raises(ValueError, match=r"--array: train, more\.test"):
        read(splits)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[\n[1, 2],\n[3 4]\n]", "line 3 is not valid JSON"),
        ("[[1, 2], [3]]", "differ in length"),
        ('{"a": 1}\n{"a": 2}\n{"a"\n', "line 3 is not valid JSON"),
        ('{"a":{"0":1,"1":2}}', "no list of records"),
    ],
)
def test_bad_json(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_zip_with_one_table(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("pets/", "pets/README.md", "__MACOSX/pets/._t.arff", "pets/t.arff"):
            archive.writestr(name, ARFF)
    assert_read(read(tmp_path / "a.zip", label_column="kind"))
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.writestr("more.csv", "a\n1\n")
    with pytest.raises(ValueError, match=r"holds pets/t\.arff, more\.csv"):
        read(tmp_path / "a.zip")


@pytest.mark.parametrize(
    ("header", "words"),
    [("4 3\n", ["7", "12", "3", "5"]), ("4 3\n", ['"', ". . .", "#", '"']), ("", ['"', "#", '"', "all"])],
)
def test_word_vectors(read, header, words):
    lines = [" ".join([word, *map(str, row)]) for word, row in zip(words, X, strict=True)]
    dataset = read(header + "\n".join(lines))
    np.testing.assert_array_equal(dataset.features, X)
    assert dataset.carried()[0][1] == words


@pytest.mark.parametrize("form", [np.ndarray.tolist, np.array, list])
def test_embeddings_that_pandas_wrote_as_text_are_clustered_alone(read, form):
    vectors = np.random.default_rng(0).normal(size=(12, 30)).round(4)
    frame = pd.DataFrame({"text": list("abcdefghijkl"), "tokens": 300, "vector": list(map(form, vectors))})
    dataset = read(frame.to_csv(index=False))
    np.testing.assert_array_equal(dataset.features, vectors)
    assert (dataset.used, dataset.left_out) == (["vector"], ["text", "tokens"])
    assert read(frame.to_csv(index=False), columns=["tokens,vector"]).features.shape == (12, 31)


@pytest.mark.parametrize(("cell", "cause"), [("[1 2 ... 9]", "cut short"), ("[1 2]", "2 to 3 entries")])
def test_lists_that_cannot_be_vectors_are_named(read, cell, cause):
    with pytest.warns(UserWarning, match=f"column 'v'.*{cause}"):
        read(f"n,v\n5,[1 2 3]\n3,{cell}\n8,[4 5 6]\n")


def test_scikit_learn_by_name():
    dataset, wine = read_dataset("sklearn:wine"), datasets.load_wine()
    np.testing.assert_array_equal(dataset.features, wine.data)
    np.testing.assert_array_equal(dataset.labels, wine.target)
    with pytest.raises(ValueError, match="choose iris"):
        read_dataset("sklearn:irish")


@pytest.fixture
def openml(monkeypatch, tmp_path):
    """scikit-learn's client, pointed at a local server with one data set: number 7, pets."""
    pages = {}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            page = pages.get(self.path)
            self.send_response(200 if page else 412)
            self.end_headers()
            self.wfile.write((page if isinstance(page, str) else json.dumps(page)).encode())

    server = HTTPServer(("127.0.0.1", 0), Handler)
    root = f"http://127.0.0.1:{server.server_port}"
    routes = {
        "_SEARCH_NAME": "name",
        "_DATA_INFO": "info",
        "_DATA_FEATURES": "features",
        "_DATA_QUALITIES": "q",
    }
    for constant, route in routes.items():
        monkeypatch.setattr(datasets._openml, constant, f"{root}/{route}/{{}}")
    monkeypatch.setenv("SCIKIT_LEARN_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    about = {"name": "pets", "version": "1", "status": "active", "format": "ARFF", "description": ""}
    about |= {"url": f"{root}/pets.arff", "md5_checksum": hashlib.md5(ARFF.encode()).hexdigest()}
    plain = {"is_ignore": "false", "is_row_identifier": "false", "number_of_missing_values": "0"}
    features = [
        {"index": at, "name": name, "data_type": "nominal" if at == 3 else "numeric", **plain}
        | {"is_target": str(at == 3).lower()}
        for at, name in enumerate(["body mass", "tail", "age", "kind"])
    ]
    pages |= {
        "/name/pets/status/active/": {"data": {"dataset": [{"did": 7}]}},
        "/info/7": {"data_set_description": about},
        "/features/7": {"data_features": {"feature": features}},
        "/q/7": {"data_qualities": {"quality": [{"name": "NumberOfInstances", "value": "4"}]}},
        "/pets.arff": ARFF,
    }
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield pages
    server.shutdown()
    server.server_close()


def test_openml_by_name_and_number(openml):
    assert_read(read_dataset("openml:pets"))
    with pytest.raises(ValueError, match="No active dataset cats"):
        read_dataset("openml:cats")
    openml.clear()  # it is in the cache now
    assert_read(read_dataset("openml:7"))
