"""Texts as vectors, from a sentence-transformers model, kept in the user's cache folder."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from tqdm import tqdm

from cluprop.files.output.atomic import replacing
from cluprop.runtime.extras import import_extra

_CACHE_FORMAT = 1
_BATCH = 64


def embed_texts(texts: list[str], model: str, progress: bool) -> np.ndarray:
    """A float32 row of length 1 for each text, and a row of NaN for an empty one."""
    distinct = sorted(set(texts) - {""}, key=lambda text: (-len(text), text))  # a batch pads to its longest
    if not distinct:
        raise ValueError("--text-column: every text is empty")
    model = os.path.expanduser(model)
    path, vectors = _cache_path(distinct, model), None
    with suppress(OSError, ValueError, EOFError):
        vectors = np.load(path, allow_pickle=False)
    if vectors is None:
        vectors = _encode(distinct, model, progress)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as stream:
                np.save(stream, vectors)
        except OSError as error:
            warnings.warn(f"the embeddings could not be kept for the next run: {error}", stacklevel=2)
    row_of = {text: row for row, text in enumerate(distinct)}
    rows = np.array([row_of.get(text, -1) for text in texts])
    embedded = vectors[rows]
    embedded[rows < 0] = np.nan
    return embedded


def _cache_path(texts: list[str], model: str) -> Path:
    """Named by the texts and the model. A folder's files count, because it may be trained further."""
    files = sorted(file.resolve() for file in Path(model).rglob("*") if file.is_file())
    stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    key = hashlib.sha256(json.dumps([stamps or model, texts]).encode()).hexdigest()
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return home / "cluprop" / f"embeddings-{_CACHE_FORMAT}" / f"{key}.npy"


def _encode(texts: list[str], model: str, progress: bool) -> np.ndarray:
    blocks = []
    with tqdm(total=len(texts), desc="embedding", unit=" texts", mininterval=1, disable=not progress) as bar:
        library = import_extra("sentence_transformers", "text")
        import_extra("transformers.utils.logging", "text").disable_progress_bar()
        try:
            encoder = library.SentenceTransformer(model)
        except (OSError, ValueError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise ValueError(f"--text-model: {model} cannot be loaded: {cause}") from error
        bar.reset()
        for start in range(0, len(texts), _BATCH):
            batch = texts[start : start + _BATCH]
            blocks.append(encoder.encode(batch, batch_size=_BATCH, normalize_embeddings=True))
            bar.update(len(batch))
    return np.concatenate(blocks, dtype=np.float32)
