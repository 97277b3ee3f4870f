import gzip
import hashlib
import random
import time
from email.utils import formatdate

import pytest

from experiments.data.download import ATTEMPTS, DownloadError, download
from experiments.jobs.download import fetch
from experiments.jobs.task import Task

CONTENT = random.Random(0).randbytes(9500)
HASH = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def get(server, tmp_path):
    server.files.update({"data": CONTENT, "data.gz": gzip.compress(CONTENT)})

    def get(name="data", sha256=HASH, before=()):
        download([*before, f"{server.url}/{name}"], tmp_path / name, sha256, pause_seconds=0)
        return (tmp_path / name).read_bytes()

    return get


def test_a_cut_connection_is_resumed_as_long_as_it_advances(server, get, capsys):
    server.faults = ["cut"] * 9
    assert get() == CONTENT
    assert [span for _, span in server.requests] == [None, *(f"bytes={n}000-" for n in range(1, 10))]
    assert "100%" in capsys.readouterr().err


def test_a_failed_download_leaves_a_piece_that_the_next_one_resumes(server, get, tmp_path):
    server.faults = ["cut"] + ["dead"] * (ATTEMPTS - 1)
    with pytest.raises(DownloadError, match="connection failed"):
        get()
    assert [path.name for path in tmp_path.iterdir()] == ["data.part"]
    assert get() == CONTENT
    assert server.requests[-1][1] == "bytes=1000-"


@pytest.mark.parametrize("faults", [["cut", "no ranges"], [503, 429]])
def test_passing_faults_are_retried(server, get, faults):
    server.faults = list(faults)
    assert get() == CONTENT


@pytest.mark.parametrize("piece", [b"of another file", CONTENT, CONTENT + b"and more"], ids=len)
def test_an_old_piece_does_no_harm(get, tmp_path, piece):
    (tmp_path / "data.part").write_bytes(piece)
    assert get() == CONTENT


@pytest.mark.parametrize(
    ("name", "body", "sha256", "message"),
    [
        ("data", b"other content", HASH, f"its sha256 is \\w+, not {HASH}"),
        ("data", None, HASH, "HTTP 404"),
        ("data", b"\n<!DOCTYPE html><p>Too many requests", HASH, "web page"),
        ("data", b"<html>Sign in</html>", None, "web page"),
        ("data", b"", None, "empty"),
        ("data.xz", b"Service unavailable", None, "not a whole .xz"),
        ("data.zip", b"Service unavailable", None, "not a whole .zip"),
    ],
)
def test_a_wrong_answer_is_named_and_leaves_no_file(server, get, tmp_path, name, body, sha256, message):
    server.files[name] = body
    with pytest.raises(DownloadError, match=message):
        get(name, sha256)
    assert not list(tmp_path.iterdir())
    assert len(server.requests) == 1


def test_a_cut_that_the_server_does_not_announce_is_caught(server, get, tmp_path):
    server.faults = ["silent cut"]
    with pytest.raises(DownloadError, match="not a whole"):
        get("data.gz", None)
    assert not list(tmp_path.iterdir())


def test_the_hash_may_be_of_the_content_or_of_the_archive(server, get):
    archive = server.files["data.gz"]
    assert get("data.gz", HASH) == get("data.gz", hashlib.sha256(archive).hexdigest()) == archive


def test_without_a_hash_the_first_download_sets_it(server, get, tmp_path):
    get(sha256=None)
    assert (tmp_path / "data.sha256").read_text().strip() == HASH
    server.files["data"] = b"changed upstream"
    with pytest.raises(DownloadError, match="earlier download"):
        get(sha256=None)
    assert (tmp_path / "data").read_bytes() == CONTENT


def test_the_next_address_is_tried(server, get):
    assert get(before=[f"{server.url}/gone"]) == CONTENT


def test_a_mirror_replaces_public_addresses_but_not_a_users_own(server, tmp_path, monkeypatch):
    server.files["data"] = CONTENT
    monkeypatch.setenv("CLUPROP_DATA_MIRROR", str(tmp_path))
    params = {"name": "set/data", "urls": [f"{server.url}/data"], "sha256": HASH}
    with pytest.raises(DownloadError, match="no such file"):
        fetch(Task({**params, "public": True}, tmp_path / "public"))
    assert not server.requests
    fetch(Task({**params, "public": False}, tmp_path / "set" / "data"))
    fetch(Task({**params, "public": True}, tmp_path / "public"))
    assert (tmp_path / "public").read_bytes() == CONTENT
    assert len(server.requests) == 1


@pytest.mark.parametrize("form", ["7", "date"])
def test_the_server_is_asked_again_no_sooner_than_it_says(server, get, monkeypatch, form):
    waits = []
    monkeypatch.setattr("experiments.data.download.time.sleep", waits.append)
    server.faults = [{"Retry-After": formatdate(time.time() + 8, usegmt=True) if form == "date" else form}]
    assert get() == CONTENT
    assert len(waits) == 1 and 1 < waits[0] <= 8


def test_a_server_that_asks_for_hours_is_not_waited_for(server, get):
    server.faults = [{"Retry-After": "7200"}]
    with pytest.raises(DownloadError, match="tried again in 120 min"):
        get()


@pytest.mark.parametrize("sha256", [HASH, None])
@pytest.mark.parametrize("name", ["data", "data.gz"])
def test_a_gzip_encoding_is_taken_off_and_a_files_own_is_kept(server, get, name, sha256):
    server.faults = [{"Content-Encoding": "gzip"}]
    assert get(name, sha256) == server.files[name]


def test_a_gz_file_that_is_announced_as_an_encoding_stays_whole(server, get):
    server.files["own.gz"], server.faults = CONTENT, [{"Content-Encoding": "gzip"}]
    assert gzip.decompress(get("own.gz")) == CONTENT


def test_a_file_is_fetched_again_only_from_a_new_address(server, tmp_path, monkeypatch):
    monkeypatch.delenv("CLUPROP_DATA_MIRROR", raising=False)
    server.files.update({"old": CONTENT, "new": CONTENT})
    for name in ("old", "old", "new"):
        params = {"name": "data", "urls": [f"{server.url}/{name}"], "sha256": None, "public": False}
        fetch(Task(params, tmp_path / "data"))
    assert [path for path, _ in server.requests] == ["/old", "/new"]
