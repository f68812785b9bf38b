"""Texts as numbers: counts of n-grams, or the embeddings of a pretrained model."""
