"""How near the clusters' names come to the names that people gave the classes of banking77."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.data import real
from benchmarks.timing import Row, note
from cluprop import CluProp

_TEXTS = Path("data/raw/banking77/train.csv")
_TERMS = (1, 2, 3, 4)  # that a name of BERTopic's may have
_BERTOPIC_DEFAULT = "4 terms"


def names(repeats: int) -> list[Row]:
    X, _ = real("banking77")  # which also downloads the texts
    table = pd.read_csv(_TEXTS)
    texts, scores = table["text"].tolist(), defaultdict(list)
    for seed in range(repeats):
        model = CluProp(metric="cosine", random_state=seed).fit(X)
        wanted = table["category"].groupby(model.labels_).agg(lambda classes: classes.mode()[0])
        ours = model.describe(texts)["name"].to_dict()
        for rival, found in [("ours", ours), *_bertopic_names(texts, model.labels_)]:
            scores[rival].append(np.mean([_word_f1(found[cluster], wanted[cluster]) for cluster in ours]))
    means = {rival: 100 * float(np.mean(found)) for rival, found in scores.items()}
    for rival, mean in means.items():
        note(f"{rival}: {mean:.1f}")
    own = means.pop("ours")
    shown = {
        "its default": _BERTOPIC_DEFAULT,
        f"the best of {len(means)} settings": max(means, key=means.__getitem__),
    }
    return [
        Row(
            "names of banking77's clusters, against those of its classes",
            f"word F1 {own:.1f}",
            f"BERTopic's c-TF-IDF, {kind} ({rival}): word F1 {means[rival]:.1f}",
            own / means[rival],
        )
        for kind, rival in shown.items()
    ]


def _bertopic_names(texts: list[str], labels: np.ndarray) -> Iterator[tuple[str, dict[int, str]]]:
    """Each setting, and BERTopic's names under it for these same clusters."""
    from bertopic import BERTopic
    from bertopic.backend import BaseEmbedder
    from bertopic.cluster import BaseCluster
    from bertopic.dimensionality import BaseDimensionalityReduction
    from bertopic.vectorizers import ClassTfidfTransformer
    from sklearn.feature_extraction.text import CountVectorizer

    for stop_words, longest, reduced in product((None, "english"), (1, 2), (False, True)):
        peer = BERTopic(
            embedding_model=BaseEmbedder(),
            umap_model=BaseDimensionalityReduction(),
            hdbscan_model=BaseCluster(),
            vectorizer_model=CountVectorizer(stop_words=stop_words, ngram_range=(1, longest)),
            ctfidf_model=ClassTfidfTransformer(reduce_frequent_words=reduced),
        ).fit(texts, embeddings=np.zeros((len(texts), 1)), y=labels)
        topics = dict(zip(labels.tolist(), peer.topics_, strict=True))  # it numbers them anew
        setting = ", stop words removed" * bool(stop_words) + ", word pairs" * (longest > 1)
        setting += ", frequent words reduced" * reduced
        for count in _TERMS:
            best = {cluster: peer.get_topic(topic)[:count] for cluster, topic in topics.items()}
            found = {cluster: " ".join(term for term, _ in terms) for cluster, terms in best.items()}
            yield f"{count} terms{setting}", found


def _word_f1(name: str, wanted: str) -> float:
    """Twice the word stems that both hold, over the sum of the stems that each holds."""
    import snowballstemmer

    stemmer = snowballstemmer.stemmer("english")
    own, other = (set(stemmer.stemWords(re.findall("[a-z]+", text.lower()))) for text in (name, wanted))
    return 2 * len(own & other) / (len(own) + len(other))
