"""What the other labels say of each labelled node."""

from typing import Any

import numpy as np


def favoured_classes(classifier: Any) -> dict[int, Any]:
    """Return, for the row of each labelled node, the likeliest class without its own label."""
    model = classifier.model_
    communities = np.argmax(model.current.held_out[:, : model.n_classes], axis=1)
    classes = classifier._view.classes_of(communities)
    return dict(zip(model.labels.nodes.tolist(), classes.tolist(), strict=True))
