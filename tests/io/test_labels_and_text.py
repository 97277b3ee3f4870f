"""Labels in a second file, and files of sentences."""

import json

import numpy as np
import pytest

from cluprop.io import read_labels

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
    cells = read_labels(save(labels, "y.txt"), read(TABLE), column)[0]
    assert np.unique(cells, return_inverse=True)[1].tolist() == [1, 0, 0, 1]


def test_labels_as_an_array(read, tmp_path):
    np.save(tmp_path / "y.npy", np.array(["b", "a", "c", "b"]))
    assert read_labels(tmp_path / "y.npy", read(TABLE))[0] == list("bacb")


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
        read_labels(save(labels, "y.txt"), read(TABLE))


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
def test_every_text_is_read_whole(read, content, column):
    assert TEXTS in read(content, text_column=column).data.to_dict("list").values()


def test_an_empty_line_keeps_its_place_and_no_word_is_a_gap(read):
    assert read("NA\n\nrain\n", text_column=1).data["text"].tolist() == ["NA", None, "rain"]
