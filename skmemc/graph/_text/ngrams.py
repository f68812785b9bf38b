"""Texts as counts of what they are made of, which needs no model."""

import numpy as np
from scipy import sparse

# From this many words a text, words do about as well as characters, in a tenth of the memory.
LONG_TEXT = 20
MOST_NGRAMS = 100_000
# Among this many texts, an n-gram that only one of them has is not worth its column.
MANY_TEXTS = 100


def ngram_counts(texts: list[str]) -> sparse.csr_array:
    """Count the words of long texts, and the runs of characters of short ones."""
    from sklearn.feature_extraction.text import CountVectorizer

    # Scripts without spaces have few "words", so they are read by character, as they should be.
    if np.mean([len(text.split()) for text in texts]) >= LONG_TEXT:
        counter = CountVectorizer(token_pattern=r"\w+|[^\w\s]")
    else:
        counter = CountVectorizer(analyzer="char_wb", ngram_range=(1, 5), lowercase=False)
    counter.set_params(dtype=np.float32)
    counts = sparse.csr_array(counter.fit_transform(texts))
    n_texts = np.bincount(counts.indices)
    n_shared = np.count_nonzero(n_texts > 1) if len(texts) >= MANY_TEXTS else 0
    commonest = np.argsort(-n_texts, kind="stable")[: min(n_shared or len(n_texts), MOST_NGRAMS)]
    return counts[:, np.sort(commonest)].sorted_indices()
