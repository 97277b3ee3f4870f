import csv
import hashlib
import io
import json
import lzma
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import dump_svmlight_file, load_iris, load_svmlight_file
from sklearn.metrics import pairwise_distances_argmin, silhouette_score

from cluprop.prepare.embedding import ENGLISH, TextModel
from experiments.config.dataset import Dataset
from experiments.config.load import load_config
from experiments.data.loaders import deformed, libsvm
from experiments.jobs.download import fetch
from experiments.jobs.prepare import prepare
from experiments.jobs.task import Task
from experiments.plan.data import plan_dataset
from experiments.store import prepared
from tests.pipeline.conftest import zipped

CLASSES = {
    **dict.fromkeys(["mnist", "optdigits", "multifeature", "usps", "pendigits", "semeion"], 10),
    **{"letters": 26, "soybean": 19, "dermatology": 6, "shapes/atom": 2, "shapes/d31": 31},
    **{"coil20": 20, "mouse-bladder": 16, "usps-11k": 10, "orl": 40, "isolet": 26, "hard-shapes/a1": 20},
    **{"more-shapes/ring": 2, "unseen-shapes/banana": 2, "unseen-mice": 8, "unseen-muraro": 9},
}


@pytest.fixture(scope="module")
def datasets():
    return load_config(Path(__file__).parents[2] / "conf", {}).datasets


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def build(name, dataset, mirror=tmp_path):
        monkeypatch.setenv("CLUPROP_DATA_MIRROR", str(mirror))
        preparation, folder = plan_dataset(name, dataset), prepared.folder_of(name)
        for file, params in preparation.downloads.items():
            fetch(Task(params, Path(file)))
        prepare(Task(preparation.params, folder))
        return prepared.load_points(folder), prepared.load_classes(folder)

    return build


@pytest.mark.parametrize("name", CLASSES)
def test_public_data_sets_have_their_published_shape(build, datasets, mirror, name):
    X, y = build(name, datasets[name], mirror)
    assert X.shape == datasets[name].shape
    assert len(y) == len(X)
    assert len(set(y)) == CLASSES[name]
    if datasets[name].scale == "minmax":
        assert np.allclose(X.min(axis=0), 0) and np.allclose(X.max(axis=0), 1)


def test_every_folder_of_the_mirror_is_configured_with_its_hashes(datasets, mirror):
    listed = dict(line.split()[::-1] for line in (mirror / "CONTENT.sha256").read_text().splitlines())
    del listed["soybean/soybean-large.test"]  # the paper does not use it
    pinned = {
        f"{name.split('/')[0]}/{file}": sha256
        for name, dataset in datasets.items()
        for file, sha256 in dataset.files.items()
    }
    assert listed.items() <= pinned.items()


def test_deformed_digits_have_the_real_sets_ink_and_stay_near_their_originals(build, datasets, mirror):
    digits, classes = (part[:100] for part in build("mnist", datasets["mnist"], mirror))
    small = {"shape": (13_500, 784), "options": {"digits": 100, "strength": 0.5}}
    X, y = build("deformed-digits", datasets["deformed-digits"].model_copy(update=small), mirror)
    assert np.array_equal(y, np.tile(classes, 135))
    assert len(np.unique(X, axis=0)) == len(X)
    assert np.count_nonzero(X, axis=1).mean() == pytest.approx(199, rel=0.1)  # as in MNIST8M
    nearest = pairwise_distances_argmin(X.astype(np.float32), digits.astype(np.float32))
    assert np.mean(nearest == np.arange(len(X)) % 100) > 0.5  # chance would give 0.01


def test_without_strength_a_variant_is_a_shift_of_at_most_a_pixel():
    dot = np.zeros((1, 28, 28), np.uint8)
    dot[0, 10, 20] = 200
    places = {divmod(int(block.argmax()), 28) for block in deformed.variants(dot, 0) if block.sum() == 200}
    assert places == {(row, column) for row in (9, 10, 11) for column in (19, 20, 21)}


def test_missing_values_get_the_mean_and_text_is_one_hot(build, server):
    server.files["t/t.data"] = b"1,tcp,b.\n?,udp,a.\n 5,tcp,b.\n"
    dataset = Dataset(loader="delimited", options={"label": "last"}, files={"t.data": None})
    X, y = build("t", dataset, server.url)
    assert X.tolist() == [[1, 1, 0], [3, 0, 1], [5, 1, 0]]
    assert y.tolist() == [1, 0, 1]


def test_pamap2(build, datasets, server, small_pamap2):
    archive, rows, activities = small_pamap2
    (file,) = datasets["pamap2"].files
    server.files[f"pamap2/{file}"] = archive
    small = datasets["pamap2"].model_copy(update={"files": {file: hashlib.sha256(archive).hexdigest()}})
    X, y = build("pamap2", small, server.url)
    assert np.allclose(X, rows)
    assert np.array_equal(y, activities)


def test_daily_sports_gives_the_same_rows_from_any_archive_and_checks_them(build, datasets, server):
    rows = np.random.default_rng(0).normal(size=(3, 5, 45)).astype(np.float32)
    texts = ["\n".join(",".join(map(str, row)) for row in segment) + "\n" for segment in rows]
    files = dict(
        zip(["data/a02/p1/s09.txt", "data/a02/p1/s10.txt", "data/a19/p8/s01.txt"], texts, strict=True)
    )
    activities = np.repeat([2, 2, 19], 5).astype(np.int32)
    pinned = {
        "shape": (15, 45),
        "rows_sha256": hashlib.sha256(rows.tobytes() + activities.tobytes()).hexdigest(),
    }
    small, (file,) = datasets["daily-sports"].model_copy(update=pinned), datasets["daily-sports"].files
    repository = {"top/README.txt": "1,2", **{f"top/{name}": files[name] for name in reversed(files)}}
    for name, archive in (("uci", files), ("repository", repository)):
        server.files[f"{name}/{file}"] = zipped(archive)
        X, y = build(name, small, server.url)
        assert np.array_equal(X, rows.reshape(15, 45)) and np.array_equal(y, activities)
    server.files[f"edited/{file}"] = zipped(files | {"data/a02/p1/s09.txt": texts[1]})
    with pytest.raises(ValueError, match="not its `rows_sha256`"):
        build("edited", small, server.url)


def test_mnist8m(build, datasets, server, small_mnist8m, monkeypatch):
    server.files["mnist8m/mnist8m.xz"], pixels, digits = small_mnist8m
    monkeypatch.setattr(libsvm, "PIECE_BYTES", 10_000)
    with pytest.raises(ValueError, match=r"has 300 rows, where .* 8100000"):
        build("mnist8m", datasets["mnist8m"], server.url)
    assert not list(Path("data/prepared").iterdir())
    X, y = build("mnist8m", datasets["mnist8m"].model_copy(update={"shape": (300, 784)}), server.url)
    assert X.dtype == np.uint8
    assert np.array_equal(X, pixels)
    assert np.array_equal(y, digits)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"1 3:256", "0 to 255"),
        (b"1 3:0.5", "0 to 255"),
        (b"1 3", "0 to 255"),
        (b"1 0:7", "from 1 to 784"),
        (b"1 785:7", "from 1 to 784"),
        (b"1 3:4 3:5", "rising order"),
        (b"1 3:4 2:5", "rising order"),
        (b"1 3:4:5", "not LIBSVM"),
        (b"1 3:x", "not LIBSVM"),
    ],
)
def test_lines_that_are_not_pixels_are_refused(tmp_path, line, cause):
    (tmp_path / "m.xz").write_bytes(lzma.compress(b"2 1:1\n" + line))
    with pytest.raises(ValueError, match=cause):
        list(libsvm.load([tmp_path / "m.xz"], 784))


def test_pixels_are_read_as_scikit_learn_reads_them(tmp_path):
    text = b"# made here\n3 1:2.0\t4:255 \r\n\n0\n +1  2:7 # and a remark\n"
    (tmp_path / "m.xz").write_bytes(lzma.compress(text))
    ((X, y),) = libsvm.load([tmp_path / "m.xz"], 5)
    expected = load_svmlight_file(io.BytesIO(text), n_features=5, zero_based=False)
    assert (X.tolist(), y.tolist()) == (expected[0].toarray().tolist(), expected[1].tolist())


def test_a_users_table_from_a_url(build, server):
    server.files["my%20table.csv?v=1"] = b"id;a;b;Kind\nx;0,5;10;p\ny;1,5;30;\nz;2,5;20;q\n"
    dataset = Dataset(url=f"{server.url}/my%20table.csv?v=1", label_column="kind", scale="minmax")
    X, y = build("mine", dataset)
    assert X.tolist() == [[0, 0], [0.5, 1], [1, 0.5]]
    assert y.tolist() == [0, -1, 1]


@pytest.mark.parametrize(("name", "classes"), [("stackoverflow", 20), ("banking77", 77)])
def test_public_texts_keep_every_row_and_label(build, datasets, mirror, monkeypatch, name, classes):
    monkeypatch.setattr(TextModel, "choose", lambda *_: TextModel(ENGLISH))
    monkeypatch.setattr(TextModel, "embed", lambda _, texts: np.ones((len(texts), 384), np.float32))
    X, y = build(name, datasets[name], mirror)
    assert (X.shape, len(set(y))) == (datasets[name].shape, classes)
    assert "all-MiniLM-L6-v2" in prepared.load_info(prepared.folder_of(name))["notes"][-1]


def test_what_was_clustered_and_carried_is_recorded(build, server):
    server.files["y.txt"] = b"p\nq\np\n"
    Path("rows.csv").write_bytes(
        'id,a,name,size\n007,1.5,"Zoë, A",S\n008,4,Al,L\n011,2,Bo,S\n'.encode("cp1252")
    )
    X, y = build("mine", Dataset(path="rows.csv", labels=f"{server.url}/y.txt", categorical="size"))
    assert (X.tolist(), y.tolist()) == ([[1.5, 0, 1], [4, 1, 0], [2, 0, 1]], [0, 1, 0])
    info = prepared.load_info(prepared.folder_of("mine"))
    assert (info["used"], info["left_out"]) == (["a", "size"], ["id", "name"])
    assert "`read.encoding`" in info["notes"][0]
    with open(prepared.folder_of("mine") / "carried.csv", encoding="utf-8", newline="") as file:
        assert list(csv.reader(file))[:2] == [["id", "name", "size", "label"], ["007", "Zoë, A", "S", "p"]]


def test_a_data_set_of_scikit_learn_by_name(build):
    dataset = Dataset(path="sklearn:iris")
    assert dataset.labelled
    assert np.array_equal(build("iris", dataset)[1], load_iris().target)


def test_keys_are_the_commands_options():
    dataset = Dataset(path="a", text_column=2, read={"sheet": 2, "na_values": [-999], "delimiter": "tab"})
    assert (dataset.metric, dataset.text_column) == ("cosine", 2)
    assert (dataset.read.sheet, dataset.read.na_values, dataset.read.delimiter) == ("2", ("-999",), "\t")
    for keys in (
        {"read": {"shet": 1}},
        {"missing": "skip"},
        {"scale": "log"},
        {"text_column": 1, "columns": [2]},
    ):
        with pytest.raises(ValueError, match=next(iter(keys))):
            Dataset(path="a", **keys)


def test_a_users_sparse_file_becomes_dense(build):
    dump_svmlight_file(np.eye(4), [0, 0, 1, 1], "rows.svm", zero_based=False)
    X, y = build("mine", Dataset(path="rows.svm", label_column="label"))
    assert np.array_equal(X, np.eye(4))
    assert y.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("a,b\n1,2\n3,4\n5,6\n", {"sha256": "0" * 64}, "its sha256 is"),
        ("a,b\n1,2\n3,4\n", {}, "at least 3 rows"),
        ("a,b\n1,2\n3,\n5,6\n7,8\n", {}, r"(?<!--)missing"),
    ],
)
def test_a_users_faulty_file_is_refused(build, text, keys, message):
    Path("rows.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        build("mine", Dataset(path="rows.csv", **keys))


def test_prepared_data_of_a_newer_format_is_refused(build, datasets):
    build("blobs", datasets["blobs"])
    (prepared.folder_of("blobs") / "info.json").write_text(json.dumps({"version": 2}))
    with pytest.raises(ValueError, match="format version 2"):
        prepared.load_points(prepared.folder_of("blobs"))


@pytest.mark.parametrize("n", [1, 4999, 5000, 5001, 10_992, 70_000])
def test_a_warm_up_sample_has_as_many_rows_as_were_asked_for(n):
    rows = prepared.sample(np.arange(n)[:, None], 5000)[:, 0]
    assert len(set(rows)) == len(rows) == min(n, 5000)
    assert np.diff(rows, append=n).max() <= np.ceil(n / 5000)


def test_a_folder_is_a_family_whose_members_may_differ(build):
    (folder := Path("lab [1]")).mkdir()
    for name in ("text a", "b.v2"):
        np.savez(folder / f"{name}.npz", X=np.eye(4), y=[0, 1, -1, 1])
    keys = {"read": {"array": "X", "na_values": [-1]}, "members": {"text*": {"metric": "cosine"}}}
    family = Dataset(path=f"{folder}/*.npz", label_column="y", **keys)
    members = {stem: Dataset(**keys) for stem, keys in family.members().items()}
    assert {stem: (member.title, member.metric, member.members()) for stem, member in members.items()} == {
        "b.v2": ("b.v2", "euclidean", {}),
        "text_a": ("text a", "cosine", {}),
    }
    assert build("lab/text_a", members["text_a"])[1].tolist() == [0, 1, -1, 1]
    (folder / "text_a.npz").touch()
    with pytest.raises(ValueError, match="both be named text_a"):
        Dataset(path=f"{folder}/*.npz").members()
    with pytest.raises(ValueError, match=r"there is no file .*none/\*\.npz"):
        build("none", Dataset(path="none/*.npz"))


def test_counts_lose_each_cells_depth_and_keep_its_type(build):
    rng, types = np.random.default_rng(0), np.arange(90) % 3
    rates = rng.gamma(0.5, 4, (3, 120))[types] * rng.uniform(1, 30, (90, 1))
    np.savez("cells.npz", X=rng.poisson(rates), y=types)
    X, y = build("cells", Dataset(path="cells.npz", read={"array": "X"}, label_column="y", counts=True))
    assert X.shape == (90, 50)
    assert silhouette_score(X, y) > silhouette_score(rates, y) + 0.1
