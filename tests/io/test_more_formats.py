"""The formats in which benchmarks, cells and vectors are handed round."""

import gzip
import hashlib
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import io, sparse
from scipy.io import arff
from sklearn import datasets

from cluprop.io import read_labels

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
    np.testing.assert_array_equal(dataset.features, X)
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
def test_mat(measure, tmp_path, variables, options):
    io.savemat(tmp_path / "a.mat", variables, do_compression=True)
    assert_read(measure(tmp_path / "a.mat", label_column="gnd", **options))


def test_matrix_on_its_side_is_noticed(measure, tmp_path):
    io.savemat(tmp_path / "a.mat", {"X": X.T, "Y": Y})
    with pytest.raises(ValueError, match=r"4 entries for 3 rows.*--transpose"):
        measure(tmp_path / "a.mat", label_column="Y")


def write_sparse(group, matrix, names=("data", "indices", "indptr"), **attributes):
    for name, part in zip(names, (matrix.data, matrix.indices, matrix.indptr), strict=True):
        group[name] = part
    group.attrs.update(attributes)


@pytest.mark.parametrize("array", ["dense", "thin"])
def test_mat_of_version_7_3_has_its_axes_reversed(measure, tmp_path, array):
    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in {"dense": X, "Y": Y[:, None]}.items():
            file.create_dataset(name, data=values.T).attrs["MATLAB_class"] = np.bytes_("double")
        write_sparse(file.create_group("thin"), sparse.csc_matrix(X), ("data", "ir", "jc"), MATLAB_sparse=4)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    assert_read(measure(path, array=array, label_column="Y"))


def test_hdf5_does_not_reach_into_other_files(measure, save, tmp_path):
    outside = save(X.tobytes(), "outside")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["train/X"], file["train/Y"] = X, np.array(WORDS, "S")
        file["link"] = h5py.ExternalLink(str(outside), "X")
        file.create_dataset("external", X.shape, X.dtype, external=[(outside, 0, X.nbytes)])
    assert_read(measure(tmp_path / "a.h5", label_column="Y"))
    with pytest.raises(ValueError, match=r"holds train/X, train/Y$"):
        measure(tmp_path / "a.h5", array="external")


def test_sparse_indices_out_of_range_are_refused(measure, tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        write_sparse(file.create_group("X"), sparse.csr_matrix(X), shape=(4, 2))
    with pytest.raises(ValueError, match="damaged"):
        measure(tmp_path / "a.h5")


def test_arff_agrees_with_scipy_and_leaves_nominal_numbers_out(measure, save):
    path = save(ARFF)
    assert_read(measure(path, label_column="kind"))
    dataset, (records, meta) = measure(path), arff.loadarff(path)
    assert dataset.names == meta.names()[:3]
    assert dataset.features.tolist() == [list(record)[:3] for record in records]
    assert dataset.table.roles == {"kind": "categories"}


def test_arff_with_strings_sparse_rows_and_faults(measure):
    head = ARFF.partition("@data")[0] + "@attribute note string\n@data\n"
    rows = "{0 1.5, 2 7}\n0, 2.25, 3, 1,'it\\'s 5%, or so' % why\n{0 4,1 1.234,3 1}\n9,5,2,2,?,{3}\n"
    dataset = measure(head + rows, label_column="kind")
    assert_read(dataset)
    assert dataset.cells["note"][1] == "it's 5%, or so"
    assert measure(head + "1,2,3,1,no quotes\n").cells["note"] == ["no quotes"]
    with pytest.raises(ValueError, match="line 9 has 2 values for 5"):
        measure(head + "1,2\n")
    table = measure(head + "1,?,3,1,a\n1,2,3,1,a\n").table
    assert (table.data["tail"].isna().tolist(), table.place(0)) == ([True, False], "line 9")


@pytest.mark.parametrize("form", [np.array, sparse.coo_matrix])
def test_matrix_market(measure, save, tmp_path, form):
    io.mmwrite(tmp_path / "a.mtx", form(X.T))
    packed = gzip.compress((tmp_path / "a.mtx").read_bytes())
    dataset = measure(packed, transpose=True)
    np.testing.assert_array_equal(dataset.features, X)
    assert read_labels(save("2\n1\n1\n2\n", "y.txt"), dataset.table)[0] == list("2112")


@pytest.mark.parametrize("top", ["", "// exported today\n", "```json\n"])
def test_json_lines(measure, top):
    records = [{"a": a, "size": {"b": b, "c": c}, "kind": w} for (a, b, c), w in zip(X, WORDS, strict=True)]
    records[1] = dict(reversed(records[1].items()))
    dataset = measure(top + "\n".join(map(json.dumps, records)), label_column="kind")
    assert_read(dataset)
    assert dataset.names == ["a", "size.b", "size.c"]


@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_document_gives_its_list_of_records_or_rows(measure, indent):
    records = [{"a": a, "b": b, "c": c, "kind": w} for (a, b, c), w in zip(X, WORDS, strict=True)]
    rows = [list(record.values()) for record in records]
    assert_read(measure(json.dumps(records, indent=indent), label_column="kind"))
    assert_read(measure(json.dumps({"tags": ["x"], "data": rows}, indent=indent), label_column="column4"))
    splits = json.dumps({"train": rows[:2], "more": {"test": rows}}, indent=indent)
    assert_read(measure(splits, array="more.test", label_column="column4"))
    with pytest.raises(ValueError, match=r"--array: train, more\.test"):
        measure(splits)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[\n[1, 2],\n[3 4]\n]", "line 3 is not valid JSON"),
        ("[[1, 2], [3]]", "differ in length"),
        ('{"a": 1}\n{"a": 2}\n{"a"\n', "line 3 is not valid JSON"),
        ('{"a":{"0":1,"1":2}}', "no list of records"),
    ],
)
def test_bad_json(measure, text, message):
    with pytest.raises(ValueError, match=message):
        measure(text)


def test_zip_with_one_table(measure, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("pets/", "pets/README.md", "__MACOSX/pets/._t.arff", "pets/t.arff"):
            archive.writestr(name, ARFF)
    assert_read(measure(tmp_path / "a.zip", label_column="kind"))
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.writestr("more.csv", "a\n1\n")
    with pytest.raises(ValueError, match=r"holds pets/t\.arff, more\.csv"):
        measure(tmp_path / "a.zip")


@pytest.mark.parametrize(
    ("header", "words"),
    [("4 3\n", ["7", "12", "3", "5"]), ("4 3\n", ['"', ". . .", "#", '"']), ("", ['"', "#", '"', "all"])],
)
def test_word_vectors(measure, header, words):
    lines = [" ".join([word, *map(str, row)]) for word, row in zip(words, X, strict=True)]
    dataset = measure(header + "\n".join(lines))
    np.testing.assert_array_equal(dataset.features, X)
    assert next(iter(dataset.cells.values())) == words


def test_scikit_learn_by_name(measure):
    dataset, wine = measure(Path("sklearn:wine")), datasets.load_wine()
    np.testing.assert_array_equal(dataset.features, wine.data)
    np.testing.assert_array_equal(dataset.labels, wine.target)
    with pytest.raises(ValueError, match="choose iris"):
        measure(Path("sklearn:irish"))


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


def test_openml_by_name_and_number(openml, measure):
    assert_read(measure(Path("openml:pets")))
    with pytest.raises(ValueError, match="No active dataset cats"):
        measure(Path("openml:cats"))
    openml.clear()  # it is in the cache now
    assert_read(measure(Path("openml:7")))


def test_h5ad_does_not_reach_into_other_files(read, tmp_path):
    with h5py.File(tmp_path / "a.h5ad", "w") as file:
        file["X"], file["obs/name"], file["var/_index"] = X, h5py.ExternalLink("other.h5", "names"), WORDS[:3]
    with pytest.raises(ValueError, match="obs/name lies in another file"):
        read(tmp_path / "a.h5ad")
