"""Encode texts as counts of words or of runs of characters, which needs no model."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

# From this many words a text, words do about as well as characters, in a tenth of the memory.
LONG_TEXT = 20
LONGEST_RUN = 5
MOST_NGRAMS = 100_000
# Among this many texts, an n-gram that only one of them has is not worth its column.
MANY_TEXTS = 100
# Words that begin with as many letters in common match, as do "biology" and "biological".
STEM = 5


class Vocabulary(NamedTuple):
    """What each column of counts stands for: a word, or a run of characters."""

    by_words: bool
    terms: list[str]

    def to_state(self) -> dict[str, Any]:
        return self._asdict()

    def encode(self, texts: list[str], column: Any) -> sparse.csr_array:
        """Count these terms in new texts of the column."""
        counter = _counter(self.by_words).set_params(vocabulary=self.terms)
        return sparse.csr_array(counter.transform(texts))

    def likeness(self, counts: sparse.csr_array, names: list[str]) -> np.ndarray:
        """Return how much of each text's tf-idf lies in the terms of each name."""
        from sklearn.feature_extraction.text import TfidfTransformer

        split = _counter(self.by_words).build_analyzer()
        stems = np.array([term.lower()[:STEM] for term in self.terms])
        # Shorter runs of characters are in every text.
        shortest = 2 if self.by_words else 3
        wanted = [[t[:STEM] for t in split(name.lower()) if len(t) >= shortest] for name in names]
        matches = np.column_stack([np.isin(stems, np.array(terms, str)) for terms in wanted])
        weighting = TfidfTransformer(sublinear_tf=True).fit(counts)
        return weighting.transform(counts) @ (matches * weighting.idf_[:, None])


def ngram_counts(texts: list[str]) -> tuple[sparse.csr_array, Vocabulary]:
    """Count the words of long texts, and the runs of characters of short ones."""
    # Scripts without spaces have few "words", so they are read by character, as they should be.
    by_words = bool(np.mean([len(text.split()) for text in texts]) >= LONG_TEXT)
    counts, terms = (_word_counts if by_words else _run_counts)(texts)
    n_texts = np.bincount(counts.indices)
    n_shared = np.count_nonzero(n_texts > 1) if len(texts) >= MANY_TEXTS else 0
    commonest = np.argsort(-n_texts, kind="stable")[: min(n_shared or len(n_texts), MOST_NGRAMS)]
    kept = np.sort(commonest)
    return counts[:, kept].sorted_indices(), Vocabulary(by_words, [terms[at] for at in kept])


def _word_counts(texts: list[str]) -> tuple[sparse.csr_array, list[str]]:
    counter = _counter(by_words=True)
    return sparse.csr_array(counter.fit_transform(texts)), counter.get_feature_names_out().tolist()


def _run_counts(texts: list[str]) -> tuple[sparse.csr_array, list[str]]:
    """Count what `_counter` does, several times as fast: in NumPy, and each distinct word once."""
    words = [text.split() for text in texts]
    codes, distinct = pd.factorize(np.fromiter(chain.from_iterable(words), object))
    starts = np.cumsum([0, *map(len, words)], dtype=np.int32)
    entries = np.ones(len(codes), np.float32), codes.astype(np.int32), starts
    uses = sparse.csr_array(entries, (len(texts), len(distinct)))

    padded = "".join(f" {word} " for word in distinct)
    letters = np.frombuffer(padded.encode("utf-32-le", "surrogatepass"), "<u4")
    word_at = np.arange(len(distinct), dtype=np.int32).repeat([len(word) + 2 for word in distinct])
    ends = np.cumsum(np.bincount(word_at))[word_at]
    at, runs = np.arange(len(letters)), np.zeros(len(letters), np.int64)
    terms: list[str] = []
    rows, columns = [], []
    for size in range(1, LONGEST_RUN + 1):
        fits = at + size <= ends[at]
        at = at[fits]
        # A run is the one that is a letter shorter, and a code point of 21 bits.
        keys = runs[fits] << 21 | letters[at + size - 1]
        _, first, runs = np.unique(keys, return_index=True, return_inverse=True)
        rows.append(word_at[at])
        columns.append((len(terms) + runs).astype(np.int32))
        terms += [padded[start : start + size] for start in at[first].tolist()]
    places = np.concatenate(rows), np.concatenate(columns)
    return uses @ sparse.csr_array((np.ones(len(places[0]), np.float32), places)), terms


def _counter(by_words: bool) -> Any:
    from sklearn.feature_extraction.text import CountVectorizer

    if by_words:
        return CountVectorizer(token_pattern=r"\w+|[^\w\s]", dtype=np.float32)
    return CountVectorizer(
        analyzer="char_wb", ngram_range=(1, LONGEST_RUN), lowercase=False, dtype=np.float32
    )
