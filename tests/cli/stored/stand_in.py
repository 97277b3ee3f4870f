"""A text model for tests, whose vectors count the words of three topics."""

from types import SimpleNamespace

import numpy as np

TOPICS = "card", "rain", "soup"


def modules(seen):
    """Entries for ``sys.modules``. The texts that are embedded are appended to ``seen``."""

    def encode(batch, prompt, **_):
        seen.extend((prompt or "") + text for text in batch)
        vectors = np.array([[*(9.0 * (topic in text) for topic in TOPICS), len(text) / 9] for text in batch])
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    model = SimpleNamespace(encode=encode)
    return {
        "sentence_transformers": SimpleNamespace(SentenceTransformer=lambda *_, **__: model),
        "transformers.utils.logging": SimpleNamespace(disable_progress_bar=dict),
    }
