"""What the loop, the page, the plots and the strategies read from a fitted estimator."""

from typing import Any

import numpy as np
from sklearn.base import clone

from skmemc._names.names import Names
from skmemc.classifier._inputs import Inputs


def node_names(classifier: Any) -> Names:
    """Return the ids that index `to_frame`."""
    return classifier._node_names()


def fitted_inputs(classifier: Any) -> Inputs:
    """Return how X was read: as node ids, feature rows or links."""
    return classifier._inputs


def communities_of_classes(classifier: Any) -> np.ndarray:
    """Return the model's number for each of `classes_`."""
    return classifier._view.community_of_class


def fitted_to_pool(classifier: Any, X: Any) -> Any:
    """Return the classifier if it is fitted, and else a clone fitted to X with no label."""
    return classifier if hasattr(classifier, "model_") else clone(classifier)._fit(X, [])


def favoured_classes(classifier: Any) -> dict[int, Any]:
    """Return, for the row of each labelled node, the likeliest class without its own label."""
    model = classifier.model_
    communities = np.argmax(model.current.held_out[:, : model.n_classes], axis=1)
    classes = classifier._view.classes_of(communities)
    return dict(zip(model.labels.nodes.tolist(), classes.tolist(), strict=True))
