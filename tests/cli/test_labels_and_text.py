"""Labels in a second file, categories, and text."""

import numpy as np
import pytest

TABLE = "id,x,colour\nk,1.5,red\nl,7,blue\nm,3,\nn,4,red\n"
TOPICS = {
    "card": ["my card is lost", "stolen card", "block the card", "a new card, please", "card expired"],
    "rain": ["heavy rain today", "will it rain", "rain and wind", '"rain" again', "#rain all week"],
}
TEXTS = [f"{text}{ending}" for texts in TOPICS.values() for text in texts for ending in ["", "!", "?", "."]]


def test_labels_as_an_array_follow_skipped_rows(read, tmp_path):
    np.save(tmp_path / "y.npy", np.array(["b", "a", "c", "b"]))
    found = read(TABLE.replace("7", "NA"), labels=str(tmp_path / "y.npy"), missing="skip")
    assert found.dataset.classes.tolist() == [1, 2, 1]


def test_categories_become_flags_that_are_not_scaled(read):
    found = read(TABLE, categorical=["colour"], scale="standard")
    assert found.names == ["x", "colour=blue", "colour=red", "colour=(missing)"]
    assert found.features[:, 1:].tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 1], [0, 1, 0]]


def test_categories_alone_and_in_a_matrix(read, tmp_path):
    assert read("a,b\nx,p\ny,p\n", categorical=["1-2"], scale="minmax").features.tolist() == [
        [1, 0, 1],
        [0, 1, 1],
    ]
    np.save(tmp_path / "a.npy", [[0.5, 3], [2.5, 9]])
    assert read(tmp_path / "a.npy", categorical=[2]).features.tolist() == [[0.5, 1, 0], [2.5, 0, 1]]


def test_a_named_metric_codes_only_the_categories_that_are_asked_for(read, blobs):
    assert "kind (categories" in str(read(blobs.path).preparation)
    with pytest.raises(ValueError, match="'name' has 75 different values"):
        read(blobs.path, categorical=["name"])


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
    read("rain\nmore rain\n", like=first)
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
            read("rain\n", text_column=1, text_model="some/model").preparation.columns.text_model.revision
            == commit
        )
    assert encoded == ["rain", "rain"]


def test_empty_text_keeps_its_place(read, encoded):
    with pytest.raises(ValueError, match="line 2, column 'text' is missing"):
        read("a card\n\nrain\n", text_column=1)
    assert not encoded
    assert read("a card\n\nrain\n", text_column=1, missing="skip").dataset.kept.tolist() == [
        True,
        False,
        True,
    ]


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
