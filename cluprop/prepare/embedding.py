"""Texts as vectors, from a sentence-transformers model, kept in the user's cache folder."""

import hashlib
import json
import os
import sqlite3
import warnings
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from cluprop.files.options import ColumnOptions
from cluprop.runtime.extras import import_extra

_BATCH = 64


def embed_texts(texts: list[str], wanted: ColumnOptions, progress: bool) -> np.ndarray:
    """A float32 row of length 1 for each text, and a row of NaN for an empty one."""
    distinct = sorted(set(texts) - {""}, key=lambda text: (-len(text), text))  # a batch pads to its longest
    if not distinct:
        raise ValueError("--text-column: every text is empty")
    known = _cached(distinct, wanted)
    if new := [text for text in distinct if text not in known]:
        known |= zip(new, _encode(new, wanted, progress), strict=True)
        try:
            with _cache(wanted) as cache, cache:
                rows = ((_digest(text), known[text].tobytes()) for text in new)
                cache.executemany("REPLACE INTO vectors VALUES (?, ?)", rows)
        except (OSError, sqlite3.Error) as error:
            warnings.warn(f"the embeddings could not be kept for the next run: {error}", stacklevel=2)
    known[""] = np.full_like(known[distinct[0]], np.nan)
    return np.stack([known[text] for text in texts])


def pinned_revision(wanted: ColumnOptions) -> str | None:
    """The commit of a model that is downloaded already, so that a change on the hub changes no result."""
    model, home = wanted.text_model, os.environ.get("SENTENCE_TRANSFORMERS_HOME")
    for name in [] if Path(model).expanduser().is_dir() else [model, f"sentence-transformers/{model}"]:
        for file in ("modules.json", "config.json"):
            with suppress(ImportError, ValueError):
                look_up = import_extra("huggingface_hub", "text").try_to_load_from_cache
                if isinstance(path := look_up(name, file, home, wanted.text_revision), str):
                    return Path(path).parent.name
    return wanted.text_revision


def _cached(texts: list[str], wanted: ColumnOptions) -> dict[str, np.ndarray]:
    if wanted.text_prompt is None and wanted.text_revision is None:
        with suppress(OSError, ValueError, EOFError):  # format 1 has an array for each set of texts
            return dict(zip(texts, np.load(_cache_path(1, wanted, texts).with_suffix(".npy")), strict=True))
    with suppress(OSError, sqlite3.Error), _cache(wanted) as cache:
        found = (
            (text, cache.execute("SELECT vector FROM vectors WHERE text = ?", [_digest(text)]))
            for text in texts
        )
        return {text: np.frombuffer(vector, np.float32) for text, rows in found for (vector,) in rows}
    return {}


def _cache(wanted: ColumnOptions) -> closing[sqlite3.Connection]:
    path = _cache_path(2, wanted, [pinned_revision(wanted), wanted.text_prompt]).with_suffix(".sqlite")
    path.parent.mkdir(parents=True, exist_ok=True)
    cache = sqlite3.connect(path, timeout=60)
    cache.execute("CREATE TABLE IF NOT EXISTS vectors (text PRIMARY KEY, vector)")
    return closing(cache)


def _cache_path(version: int, wanted: ColumnOptions, key: list[Any]) -> Path:
    """A model's folder goes by its files, because it may be trained further."""
    model = os.path.expanduser(wanted.text_model)
    files = sorted(file.resolve() for file in Path(model).rglob("*") if file.is_file())
    stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return home / "cluprop" / f"embeddings-{version}" / _digest([stamps or model, key])


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def _encode(texts: list[str], wanted: ColumnOptions, progress: bool) -> np.ndarray:
    blocks, model = [], os.path.expanduser(wanted.text_model)
    with tqdm(total=len(texts), desc="embedding", unit=" texts", mininterval=1, disable=not progress) as bar:
        library = import_extra("sentence_transformers", "text")
        import_extra("transformers.utils.logging", "text").disable_progress_bar()
        try:
            pinned = {"revision": revision} if (revision := pinned_revision(wanted)) else {}
            encoder = library.SentenceTransformer(model, **pinned)
        except (OSError, ValueError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise ValueError(f"--text-model: {model} cannot be loaded: {cause}") from error
        bar.reset()
        for start in range(0, len(texts), _BATCH):
            batch = texts[start : start + _BATCH]
            blocks.append(
                encoder.encode(batch, prompt=wanted.text_prompt, batch_size=_BATCH, normalize_embeddings=True)
            )
            bar.update(len(batch))
    return np.concatenate(blocks, dtype=np.float32)
