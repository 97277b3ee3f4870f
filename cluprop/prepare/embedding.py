"""Texts as vectors, from a sentence-transformers model, kept in the user's cache folder."""

import hashlib
import json
import os
import sqlite3
import textwrap
import warnings
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from cluprop.runtime import progress
from cluprop.runtime.checks import check_choice
from cluprop.runtime.extras import import_extra

ENGLISH = "sentence-transformers/all-MiniLM-L6-v2"
MULTILINGUAL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"

_BATCH = 64
_FILL = 0.9  # a part of a long text aims at this share of what the model reads, as tokens vary in length
_SAMPLE, _SAMPLE_CHARACTERS = 1000, 2000  # the texts whose language is identified, and how much of each
_FOREIGN_ODDS = 30  # a text is not English if another language is this many times as likely
_FOREIGN_SHARE = 0.05  # of the texts, from which on they need the multilingual model


@dataclass(frozen=True)
class TextModel:
    """How texts become vectors. A fitted model stores this, and embeds all later texts in the same way.

    Attributes
    ----------
    name : str
        A model's name on Hugging Face, or its folder.
    revision : str or None
        Its commit, so that a change on the hub changes no result.
    prompt : str or None
        Goes before each text.
    long_texts : {"mean", "truncate"}
        A text that is longer than the model reads gets the mean of its parts' vectors, or its first part's.
    """

    name: str
    revision: str | None = None
    prompt: str | None = None
    long_texts: str = "mean"

    def __post_init__(self) -> None:
        check_choice("long_texts", self.long_texts, ("mean", "truncate"))

    @classmethod
    def choose(
        cls,
        texts: Sequence[str],
        name: str | None = None,
        revision: str | None = None,
        prompt: str | None = None,
    ) -> Self:
        """The named model, or else the default one that can read these texts, at its downloaded commit.

        A ``revision`` without a name is one of the English model.
        """
        if name is None:
            name = MULTILINGUAL if revision is None and not _are_english(texts) else ENGLISH
        folder = Path(name).expanduser()
        model = cls(str(folder.resolve()) if folder.is_dir() else name, revision, prompt)
        if not model._files() and model._downloaded_commit() is None:
            model._encoder()
        return replace(model, revision=model._downloaded_commit() or revision)

    def embed(self, texts: Sequence[str]) -> np.ndarray:
        """A float32 row of length 1 for each text, and a row of NaN for an empty one."""
        distinct = sorted(set(texts) - {""})
        if not distinct:
            raise ValueError("every text is empty")
        if self.name == ENGLISH and not _are_english(distinct):
            warnings.warn(
                f"some of these texts are not in English, which is all {ENGLISH} reads", stacklevel=2
            )
        known = self._cached(distinct)
        if new := [text for text in distinct if text not in known]:
            known |= zip(new, self._encode(new), strict=True)
            try:
                with self._cache() as stored, stored:
                    rows = ((_digest(text), known[text].tobytes()) for text in new)
                    stored.executemany("REPLACE INTO vectors VALUES (?, ?)", rows)
            except (OSError, sqlite3.Error) as error:
                warnings.warn(f"the embeddings could not be kept for the next run: {error}", stacklevel=2)
        known[""] = np.full_like(known[distinct[0]], np.nan)
        return np.stack([known[text] for text in texts])

    def __str__(self) -> str:
        revision = f", revision {self.revision}" if self.revision else ""
        kind = " (a multilingual model, for texts that are not all in English)" * (self.name == MULTILINGUAL)
        return f"{self.name}{kind}{revision}"

    def _encode(self, texts: list[str]) -> np.ndarray:
        """Each text's vector: the mean of its parts' vectors, weighted by the parts' lengths."""
        encoder = self._encoder()
        parts = [
            (part, row)
            for row, text in enumerate(progress.track(texts, "measuring the texts", len(texts)))
            for part in self._parts(text.encode(errors="replace").decode(), encoder)
        ]
        parts.sort(key=lambda pair: -len(pair[0]))  # a batch is padded to its longest
        starts, sums = range(0, len(parts), _BATCH), None
        for start in progress.track(starts, "embedding", len(starts)):
            batch, rows = map(list, zip(*parts[start : start + _BATCH], strict=True))
            vectors = encoder.encode(
                batch,
                prompt=self.prompt,
                batch_size=_BATCH,
                normalize_embeddings=True,
                show_progress_bar=False,
            )
            sums = np.zeros((len(texts), vectors.shape[1]), np.float32) if sums is None else sums
            np.add.at(sums, rows, vectors * np.array([[len(part)] for part in batch], np.float32))
        assert sums is not None
        return sums / np.linalg.norm(sums, axis=1, keepdims=True).clip(np.finfo(np.float32).tiny)

    def _parts(self, text: str, encoder: Any) -> list[str]:
        """The text, cut between words into parts that the model reads to their end."""
        limit, prompted = getattr(encoder, "max_seq_length", None), (self.prompt or "") + text
        if self.long_texts == "truncate" or not limit or len(prompted.encode()) < _FILL * limit:
            return [text]  # a token is a byte or more
        tokens = len(encoder.tokenizer(prompted, verbose=False)["input_ids"])
        width = int(_FILL * len(text) * limit / tokens)
        if tokens <= limit or width == 0:
            return [text]
        return [part for line in textwrap.wrap(text, width) for part in self._parts(line, encoder)] or [text]

    def _encoder(self) -> Any:
        with progress.task("loading the text model"):
            library = import_extra("sentence_transformers", "text")
            import_extra("transformers.utils.logging", "text").disable_progress_bar()
            try:
                return _load(library.SentenceTransformer, self.name, self._commit(), self._files())
            except (OSError, ValueError) as error:
                cause = str(error).strip().partition("\n")[0]
                raise ValueError(f"the text model {self.name} cannot be loaded: {cause}") from error

    def _files(self) -> tuple[tuple[str, int, int], ...]:
        """Of a model in a folder, each file's path, size and time. They change when it is trained further."""
        files = sorted(file.resolve() for file in Path(self.name).rglob("*") if file.is_file())
        return tuple((str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files)

    def _commit(self) -> str | None:
        return self._downloaded_commit() or self.revision

    def _downloaded_commit(self) -> str | None:
        home = os.environ.get("SENTENCE_TRANSFORMERS_HOME")
        for name in [] if Path(self.name).is_dir() else [self.name, f"sentence-transformers/{self.name}"]:
            for file in ("modules.json", "config.json"):
                with suppress(ImportError, ValueError):
                    look_up = import_extra("huggingface_hub", "text").try_to_load_from_cache
                    if isinstance(path := look_up(name, file, home, self.revision), str):
                        return Path(path).parent.name
        return None

    def _cached(self, texts: list[str]) -> dict[str, np.ndarray]:
        with suppress(OSError, sqlite3.Error), self._cache() as stored:
            query = "SELECT vector FROM vectors WHERE text = ?"
            found = ((text, stored.execute(query, [_digest(text)])) for text in texts)
            return {text: np.frombuffer(vector, np.float32) for text, rows in found for (vector,) in rows}
        return {}

    def _cache(self) -> closing[sqlite3.Connection]:
        home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
        folder = home / "cluprop" / "embeddings-3"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # a vector gives away much of its text
        key = _digest([self._files() or self.name, self._commit(), self.prompt, self.long_texts])
        stored = sqlite3.connect(folder / f"{key}.sqlite", timeout=60)
        stored.execute("CREATE TABLE IF NOT EXISTS vectors (text PRIMARY KEY, vector)")
        return closing(stored)


@lru_cache(maxsize=1)
def _load(loader: Any, name: str, revision: str | None, files: Any) -> Any:
    """The last model stays in memory for the next ``predict``, unless its ``files`` change."""
    return loader(name, revision=revision)


def _are_english(texts: Sequence[str]) -> bool:
    """Whether few texts are plainly in another language. Names, codes and single words are often in none."""
    distinct = sorted(set(texts) - {""})
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    chances = (dict(_language_identifier().rank(text[:_SAMPLE_CHARACTERS])) for text in sample)
    foreign = sum(max(chance.values()) > _FOREIGN_ODDS * chance["en"] for chance in chances)
    return foreign <= _FOREIGN_SHARE * len(sample)


@cache
def _language_identifier() -> Any:
    langid = import_extra("py3langid.langid", "text")
    return langid.LanguageIdentifier.from_model_file(langid.MODEL_FILE, norm_probs=True)


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
