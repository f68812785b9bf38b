"""The formats of pickled graphs and estimators. See docs/reference-storage.md."""
