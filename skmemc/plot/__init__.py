"""Plots in the style of scikit-learn's display classes. They need matplotlib."""

from skmemc.plot._curves import ErrorTypeDisplay, LearningCurveDisplay
from skmemc.plot._embedding import EmbeddingDisplay
from skmemc.plot._graph import GraphDisplay

__all__ = ["EmbeddingDisplay", "ErrorTypeDisplay", "GraphDisplay", "LearningCurveDisplay"]
