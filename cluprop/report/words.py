"""The words and phrases that set each cluster of texts apart, in any language."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from math import log, sqrt
from typing import NamedTuple

import numpy as np

from cluprop.membership.medoids import only, sample_by_cluster
from cluprop.report.names import Description

_TEXTS, _CHARACTERS = 20_000, 2_000_000  # at most, in the sample of all clusters
_LEAST_TEXTS = 40  # in the sample of each one, even so
_OTHERS = 0.2  # the sample of the rows outside these clusters, as a share of that of the clusters
_TERMS = 5  # words or phrases that describe a cluster
_NAME_WORDS = 3  # a name takes terms until it has this many keywords
_NAME_SCORE = 0.2  # the share of the best score that a name's second keyword needs; a third needs twice that
_LEAST_LIFT = 1.5  # how many times commoner a keyword is in its cluster than outside
_PHRASE_SHARE = 0.15  # of the texts with a keyword, that must hold the same phrase around it
_PARTICLE_SHARE = 0.8  # of a lone keyword's uses, that a stop word must follow to be shown with it
_PHRASE_WORDS = 5  # at most
_GAP = 2  # stop words that may stand between two keywords of a phrase: "change my pin"
_LANGUAGE_SHARE = 0.03  # of all words, that a language's stop words must add for its list to be used
# Lists of stop words hold "top", "name" and "order" too. Such a word is a keyword after all where most of its
# uses are in clusters that it marks: a share of their texts hold it, and several times that of other texts.
_TOPICAL, _MARKING_SHARE, _MARKING_LIFT = 0.7, 0.25, 4
_STEM = 5  # letters that two forms of a word have in common, unless one is shorter


class _Word(NamedTuple):
    text: str
    before: str  # the blank, hyphen or punctuation since the last word

    @property
    def follows_closely(self) -> bool:
        return self.before in ("", " ", "-")


class _Phrase(NamedTuple):
    """One occurrence of a word or phrase: the words ``start`` to ``end`` of a text, both included."""

    text: int
    start: int
    end: int


class _Vocabulary(NamedTuple):
    """The parts that words play in one cluster."""

    keywords: dict[str, float]  # with their scores
    stop_words: set[str]
    listed: set[str]  # the stop words, and the keywords that lists count among them
    markers: set[str]  # words of any kind that are frequent in the cluster, and much rarer outside


def describe_texts(texts: Sequence[str], labels: np.ndarray, clusters: Sequence[int]) -> list[Description]:
    """Describe each of these sorted clusters by its keywords, each grown into the phrase that it stands in.

    Keywords rank by p log(p / q), where p is the share of the cluster's texts that hold the word and q that
    of the other texts. ``labels`` has a cluster for each of ``texts``.
    """
    labels, shuffled = only(labels, clusters), np.random.default_rng(0).permutation(len(labels))
    length = np.mean([len(texts[row]) for row in shuffled[:_TEXTS]])
    most = int(np.clip(_CHARACTERS / (length + 1), _LEAST_TEXTS / _OTHERS, _TEXTS))
    others = shuffled[labels[shuffled] < 0][: int(_OTHERS * most)]
    members = sample_by_cluster(labels, max(most // max(len(clusters), 1), _LEAST_TEXTS))
    samples: dict[int, list[list[_Word]]] = {cluster: [] for cluster in [*clusters, -1]}
    for row in chain(members, others):
        samples[labels[row]].append(_words(texts[row]))
    counts = {
        cluster: Counter(word for text in sample for word in dict.fromkeys(each.text for each in text))
        for cluster, sample in samples.items()
    }
    everywhere = Counter[str]()
    for found in counts.values():
        everywhere.update(found)

    def shares(cluster: int) -> Iterator[tuple[str, float, float]]:
        """Each word that recurs in the cluster, with its p and q."""
        inside = len(samples[cluster])
        outside = len(members) + len(others) - inside
        for word, count in counts[cluster].items():
            if count > 1 or inside == 1:
                yield word, count / inside, (everywhere[word] - count + 1) / (outside + 2)

    markers = {
        cluster: {word for word, p, q in shares(cluster) if p >= _MARKING_SHARE and p >= _MARKING_LIFT * q}
        for cluster in clusters
    }
    marking = Counter[str]()
    for cluster, words in markers.items():
        marking.update({word: counts[cluster][word] for word in words})
    listed = _stop_words(everywhere)
    stop_words = {word for word in listed if marking[word] < _TOPICAL * everywhere[word]}
    descriptions = []
    for cluster in clusters:
        scores = {
            word: p * log(p / q)
            for word, p, q in shares(cluster)
            if p > _LEAST_LIFT * q and word not in stop_words and _may_be_keyword(word)
        }
        vocabulary = _Vocabulary(scores, stop_words, listed, markers[cluster])
        descriptions.append(_describe(samples[cluster], vocabulary))
    return descriptions


def _words(text: str) -> list[_Word]:
    """The words of a text in lower case. ICU finds them, by a dictionary where a script has no blanks."""
    from icu4py.breakers import WordBreaker

    text = unicodedata.normalize("NFC", text.encode(errors="replace").decode())
    words, before = [], ""
    for part in WordBreaker(text.lower().replace("\u2019", "'"), "und"):
        if part[0].isalnum():
            words.append(_Word(part, before))
            before = ""
        else:
            before += part
    return words


def _may_be_keyword(word: str) -> bool:
    """Numbers and lone letters are not; a lone Chinese or Korean character is a word."""
    return not word[0].isdigit() and (len(word) > 1 or unicodedata.east_asian_width(word) == "W")


def _stop_words(counts: Counter[str]) -> set[str]:
    """The stop words ("the", "und", "的") of the languages that these words are in."""
    import stopwordsiso

    lists = [stopwordsiso.stopwords(language) & counts.keys() for language in sorted(stopwordsiso.langs())]
    found: set[str] = set()
    while True:
        added = [sum(counts[word] for word in words - found) for words in lists]
        if max(added) <= _LANGUAGE_SHARE * counts.total():
            return found
        found |= lists[int(np.argmax(added))]


def _describe(texts: list[list[_Word]], vocabulary: _Vocabulary) -> Description:
    """One cluster's best terms. A keyword that an earlier term holds, in any form, starts no other."""
    terms: list[str] = []
    used: list[str] = []
    name_length, scores = 0, vocabulary.keywords
    ranked = sorted(scores, key=lambda word: (-scores[word], word))
    for keyword in ranked:
        if any(_are_one_word(keyword, word) for word in used):
            continue
        is_strong = scores[keyword] >= _NAME_SCORE * len(used) * scores[ranked[0]]
        name_length += is_strong and len(used) < _NAME_WORDS
        term, keywords = _grow_phrase(texts, keyword, used, vocabulary)
        terms.append(term)
        used += keywords
        if len(terms) == _TERMS:
            break
    names = [", ".join(terms[:length]) for length in range(name_length, len(terms) + 1)]
    return Description(names if terms else [], ", ".join(terms))


def _grow_phrase(
    texts: list[list[_Word]], keyword: str, used: list[str], vocabulary: _Vocabulary
) -> tuple[str, list[str]]:
    """Add to a keyword the others that often stand next to it, but for those ``used`` already.

    Returns the phrase as it is most often written, and its keywords.
    """
    found = [
        _Phrase(number, at, at)
        for number, text in enumerate(texts)
        for at, word in enumerate(text)
        if word.text == keyword
    ]
    count, held = _text_count(found), [keyword]
    least = _PHRASE_SHARE * count + sqrt(count)  # the root allows for chance among few texts
    while True:
        longer: dict[str, list[_Phrase]] = {}
        for phrase in found:
            for word, grown in _extensions(texts[phrase.text], phrase, vocabulary):
                is_new = not any(_are_one_word(word, other) for other in (*used, *held))
                if is_new and grown.end - grown.start < _PHRASE_WORDS:
                    longer.setdefault(word, []).append(grown)
        best = max(longer, key=lambda word: _text_count(longer[word]), default=None)
        if best is None or _text_count(longer[best]) < least:
            break
        found = longer[best]
        held.append(best)
    particles = [  # the "up" of "top up"
        phrase._replace(end=phrase.end + 1)
        for phrase in found
        for word in texts[phrase.text][phrase.end + 1 : phrase.end + 2]
        if word.follows_closely and word.text in vocabulary.markers and word.text in vocabulary.stop_words
    ]
    if len(held) == 1 and len(particles) >= _PARTICLE_SHARE * len(found):
        found = particles
    spellings = Counter(
        texts[number][start].text
        + "".join(word.before + word.text for word in texts[number][start + 1 : end + 1])
        for number, start, end in found
    )
    return spellings.most_common(1)[0][0], held


def _extensions(text: list[_Word], phrase: _Phrase, vocabulary: _Vocabulary) -> Iterator[tuple[str, _Phrase]]:
    """The next keyword on either side of a phrase, if only stop words lie between; and the longer phrase."""
    keywords, stop_words, listed, _ = vocabulary
    for edge, step in ((phrase.start, -1), (phrase.end, 1)):
        for at in range(edge + step, edge + step * (_GAP + 2), step):
            if not 0 <= at < len(text) or not text[max(at, at - step)].follows_closely:
                break
            if text[at].text in keywords and (at == edge + step or text[at].text not in listed):
                yield text[at].text, _Phrase(phrase.text, min(at, phrase.start), max(at, phrase.end))
            if text[at].text in keywords or text[at].text not in stop_words:
                break


def _text_count(phrases: list[_Phrase]) -> int:
    return len({phrase.text for phrase in phrases})


def _are_one_word(first: str, second: str) -> bool:
    """Whether these are forms of one word, as "rate" and "rates" are, or "currency" and "currencies"."""
    short, long = sorted((first, second), key=len)
    stem = short[: max(len(short) - 1, _STEM)]
    return first == second or (len(short) > 2 and len(long) <= len(short) + 3 and long.startswith(stem))
