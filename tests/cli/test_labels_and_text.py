"""Labels in a second file, categories, and text."""

import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest

TABLE = "id,x,colour\nk,1.5,red\nl,7,blue\nm,3,\nn,4,red\n"
TOPICS = {
    "card": ["my card is lost", "stolen card", "block the card", "a new card, please", "card expired"],
    "rain": ["heavy rain today", "will it rain", "rain and wind", '"rain" again', "#rain all week"],
}
TEXTS = [f"{text}{ending}" for texts in TOPICS.values() for text in texts for ending in ["", "!", "?", "."]]


@pytest.mark.parametrize(
    ("labels", "column"),
    [
        ("b\na\na\nb\n\n", None),
        ("kind\r\nb\r\na\r\na\r\nb", None),
        ("2 1 1 2\n", None),
        ("big dog\nbig cat\nbig cat\nbig dog\n", None),
        ("id,kind\nm,a\nn,b\n\nk,b\nl,a\n", None),
        ("kind;name\na;m\nb;n\nb;k\na;l\nc;z\n", None),
        ("m\ta\nn\tb\nk\tb\nl\ta\n", None),
        (",kind\n0,b\n1,a\n2,a\n3,b\n", None),
        ("id,size,kind\nm,1,a\nn,1,b\nk,2,b\nl,2,a\n", "kind"),
    ],
)
def test_labels_in_a_second_file(read, save, labels, column):
    dataset = read(TABLE, labels=str(save(labels, "y.txt")), label_column=column)
    assert dataset.labels.tolist() == [1, 0, 0, 1]


def test_labels_as_an_array_follow_skipped_rows(read, tmp_path):
    np.save(tmp_path / "y.npy", np.array(["b", "a", "c", "b"]))
    dataset = read(TABLE.replace("7", "NA"), labels=str(tmp_path / "y.npy"), missing="skip")
    assert dataset.labels.tolist() == [1, 2, 1]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("a\nb\na\n", "3 labels, but the data has 4 rows"),
        ("a\nb\na\nb\na\n", "5 labels"),
        ("kind\n1\n2\n1\n", "3 labels"),
        ("k\nl\nm\nn\n", "every label differs"),
        ("id,size,kind\nm,1,a\nn,1,b\nk,2,b\nl,2,a\n", "--label-column"),
    ],
)
def test_labels_that_do_not_fit(read, save, labels, message):
    with pytest.raises(ValueError, match=f"--labels y.txt: .*{message}"):
        read(TABLE, labels=str(save(labels, "y.txt")))


def test_categories_become_flags_that_are_not_scaled(read):
    dataset = read(TABLE, categorical=["colour"], scale="standard")
    assert dataset.names == ["x", "colour=blue", "colour=red", "colour=(missing)"]
    assert dataset.features[:, 1:].tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 1], [0, 1, 0]]
    assert (dataset.used, dataset.left_out) == (["x", "colour"], ["id"])


def test_categories_alone_and_in_a_matrix(read, tmp_path):
    assert read("a,b\nx,p\ny,p\n", categorical=["1-2"], scale="minmax").features.tolist() == [
        [1, 0, 1],
        [0, 1, 1],
    ]
    np.save(tmp_path / "a.npy", [[0.5, 3], [2.5, 9]])
    assert read(tmp_path / "a.npy", categorical=[2]).features.tolist() == [[0.5, 1, 0], [2.5, 0, 1]]


def test_categories_that_are_left_out_or_misspelt_are_named(read, blobs):
    assert read(blobs.path).notes[-1].endswith("--categorical: kind")
    with pytest.raises(ValueError, match="'name' has 75 different values"):
        read(blobs.path, categorical=["name"])
    with pytest.warns(UserWarning, match="'Red' and 'red' count as two"):
        read(TABLE.replace("4,red", "4,Red"), categorical=["colour"])


@pytest.fixture
def encoded(monkeypatch, tmp_path):
    """The texts that reach a stand-in for the model, whose vectors count the topics' words."""
    texts = []

    def encode(batch, prompt, **_):
        texts.extend((prompt or "") + text for text in batch)
        return np.array([[*(9.0 * (topic in text) for topic in TOPICS), len(text) / 9] for text in batch])

    library = SimpleNamespace(SentenceTransformer=lambda name, revision=None: SimpleNamespace(encode=encode))
    monkeypatch.setitem(sys.modules, "sentence_transformers", library)
    monkeypatch.setitem(sys.modules, "transformers.utils.logging", SimpleNamespace(disable_progress_bar=dict))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return texts


def in_quotes(text):
    return '"' + text.replace('"', '""') + '"'


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("\n".join(TEXTS), 1),
        ("\n".join(TEXTS), "text"),
        ("\n".join(["body", *TEXTS]), "body"),
        ("\n".join(["body", *map(in_quotes, TEXTS)]), "body"),
        ("\n".join(f"3\t{text}" for text in TEXTS[:-1]) + f"\n3\t{TEXTS[-1]}", 2),
        ("Tickets\n\nbody;n\n" + "\n".join(f"{in_quotes(text)};1" for text in TEXTS), "Body"),
        ("\n".join(json.dumps({"n": 1, "body": text}) for text in TEXTS), "body"),
    ],
    ids=range(7),
)
def test_every_text_is_read_whole(read, encoded, content, column):
    assert read(content, text_column=column).texts == TEXTS


def test_embeddings_are_kept_for_the_same_texts_and_model(read, encoded, tmp_path):
    first = read("\n".join(TEXTS * 2), text_column=1).features
    np.testing.assert_array_equal(read("\n".join(TEXTS[::-1]), text_column=1).features, first[39::-1])
    assert sorted(encoded) == sorted(TEXTS)
    (tmp_path / "model").mkdir()
    for weights in ("old", "newer"):
        (tmp_path / "model" / "weights").write_text(weights)
        read("\n".join(TEXTS), text_column=1, text_model=str(tmp_path / "model"))
    assert len(encoded) == 3 * len(TEXTS)


def test_only_new_texts_are_embedded_and_prompt_and_revision_count(read, encoded):
    first = read("a card\nrain\n", text_column=1, text_prompt="q: ", text_revision="v1")
    read("rain\nmore rain\n", recipe=first.recipe)
    assert encoded == ["q: a card", "q: rain", "q: more rain"]
    read("rain\n", text_column=1, text_revision="v1")
    read("rain\n", text_column=1, text_prompt="q: ", text_revision="v2")
    assert encoded[3:] == ["rain", "q: rain"]


def test_model_is_pinned_to_the_commit_that_was_downloaded(read, encoded, tmp_path, monkeypatch):
    pytest.importorskip("huggingface_hub")
    monkeypatch.setenv("SENTENCE_TRANSFORMERS_HOME", str(tmp_path))
    home = tmp_path / "models--some--model"
    for commit in ("a" * 40, "b" * 40):
        for file, content in {"refs/main": commit, f"snapshots/{commit}/modules.json": "[]"}.items():
            (home / file).parent.mkdir(parents=True, exist_ok=True)
            (home / file).write_text(content)
        assert (
            read("rain\n", text_column=1, text_model="some/model").recipe["options"]["text_revision"]
            == commit
        )
    assert encoded == ["rain", "rain"]


def test_empty_text_keeps_its_place(read, encoded):
    with pytest.raises(ValueError, match="line 2, column 'text' is missing"):
        read("a card\n\nrain\n", text_column=1)
    assert not encoded
    assert read("a card\n\nrain\n", text_column=1, missing="skip").kept.tolist() == [True, False, True]


def test_summary_of_text_has_its_words_and_a_typical_row(run, save, encoded):
    done = run(save("\n".join(TEXTS)), "--text-column", "1", "-k", "12", "--n-clusters", "2")
    for topic, cluster in zip(TOPICS, (done.clusters[0], done.clusters[-1]), strict=True):
        (line,) = [line for line in done.err.splitlines() if line.startswith(f"{cluster:>7}")]
        assert line.split()[2] == f"{topic},"
        assert line.partition(" | ")[2][1:-1] in TEXTS


def test_model_in_a_folder(read, tmp_path, monkeypatch):
    library, transformers = pytest.importorskip("sentence_transformers"), pytest.importorskip("transformers")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    folder = tmp_path / "model"
    words = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *TOPICS]
    config = transformers.BertConfig(
        vocab_size=len(words), hidden_size=8, num_hidden_layers=1, num_attention_heads=1, intermediate_size=8
    )
    transformers.BertModel(config).save_pretrained(folder)
    (folder / "vocab.txt").write_text("\n".join(words))
    expected = library.SentenceTransformer(str(folder)).encode(TEXTS, normalize_embeddings=True)
    features = read("\n".join(TEXTS), text_column=1, text_model=str(folder)).features
    np.testing.assert_allclose(features, expected, atol=1e-5)
