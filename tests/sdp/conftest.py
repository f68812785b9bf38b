import numpy as np
import pytest


@pytest.fixture
def paper_matrix():
    """The paper's M, formed in full from its definition, with a zero diagonal."""

    def form(adjacency, p, q):
        matrix = np.where(adjacency.toarray() > 0, np.log(p / q), np.log((1 - p) / (1 - q)))
        np.fill_diagonal(matrix, 0)
        return matrix

    return form
