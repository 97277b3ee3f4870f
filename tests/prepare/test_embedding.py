"""Which text model is chosen, and how long texts are embedded. A stand-in takes the model's place."""

import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from cluprop import CluProp
from cluprop.prepare.embedding import ENGLISH, MULTILINGUAL, TextModel

pytest.importorskip("py3langid")

LIMIT = 20  # the stand-in's tokens, each of which is a character that is not blank
QUESTIONS = [f"Where is the parcel that I ordered {count} days ago?" for count in range(30)]


@pytest.fixture(autouse=True)
def loaded(monkeypatch, tmp_path):
    """The names of the models that get loaded. A text's vector counts a few characters in what is read."""

    def tokenizer(text, **_):
        return {"input_ids": list("".join(text.split()))}

    def encode(batch, prompt, **_):
        read = [tokenizer((prompt or "") + text)["input_ids"][:LIMIT] for text in batch]
        vectors = np.array([[tokens.count(character) for character in "aeb球"] for tokens in read]) + 1e-6
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    def load(name, revision):
        names.append(name)
        return SimpleNamespace(encode=encode, tokenizer=tokenizer, max_seq_length=LIMIT)

    names = []
    monkeypatch.setitem(sys.modules, "sentence_transformers", SimpleNamespace(SentenceTransformer=load))
    monkeypatch.setitem(sys.modules, "transformers.utils.logging", SimpleNamespace(disable_progress_bar=dict))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return names


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        (QUESTIONS, ENGLISH),
        (["Nike Air Max 90", "GET /api/v1/users 200", "Paris", "ok", "42", "👍", ""], ENGLISH),
        (["Karte kommt nicht", "Passwort ändern", "doppelt abgebucht"], MULTILINGUAL),
        (["mi tarjeta no llega", "quiero un reembolso", "no puedo entrar"], MULTILINGUAL),
        (["足球", "银行", "医院"], MULTILINGUAL),
        ([*QUESTIONS, "أين طلبي؟", "Где моя посылка?", "मेरा पार्सल कहाँ है"], MULTILINGUAL),
    ],
    ids=["English", "codes", "German", "Spanish", "Chinese", "a tenth"],
)
def test_the_default_model_is_one_that_reads_the_texts(texts, name):
    assert TextModel.choose(texts).name == name
    assert TextModel.choose(texts, "my/own").name == "my/own"


@pytest.mark.parametrize(("ending", "at"), [(" bbbb" * 50, 2), ("球" * 250, 3)], ids=["words", "no blanks"])
def test_a_long_text_is_the_mean_of_its_parts_unless_its_model_truncated(ending, at):
    model, texts = TextModel("my/own", prompt="q: "), ["aaaa " * 50 + ending, "aaaa"]
    np.testing.assert_allclose(
        model.embed(texts), [(np.eye(4)[0] + np.eye(4)[at]) / 2**0.5, np.eye(4)[0]], atol=0.05
    )
    np.testing.assert_allclose(
        replace(model, long_texts="truncate").embed(texts), np.eye(4)[[0, 0]], atol=1e-5
    )


def test_a_saved_model_keeps_its_text_model_and_says_which_it_is(loaded, tmp_path):
    CluProp().fit(
        [f"Wo bleibt mein Paket, das ich vor {count} Tagen bestellt habe?" for count in range(30)]
    ).save(tmp_path / "m")
    model = CluProp.load(tmp_path / "m")
    model.predict(QUESTIONS)
    assert set(loaded) == {MULTILINGUAL} and "not all in English" in str(model.preparation_)


def test_an_english_model_warns_of_texts_that_it_cannot_read():
    with pytest.warns(UserWarning, match="not in English"):
        TextModel(ENGLISH).embed(["Где моя посылка?"])
