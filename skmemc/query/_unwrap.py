"""Find our classifier inside whatever wraps it."""

from typing import Any

from sklearn.base import clone
from sklearn.pipeline import Pipeline

from skmemc.classifier._estimator import SemiSupervisedSDPClassifier

# Where searches, scikit-activeml and modAL keep what they wrap, fitted copies first.
_INNER = ("best_estimator_", "estimator_", "estimator")


def unwrap(learner: Any) -> tuple[SemiSupervisedSDPClassifier, list[Any]]:
    """Return the classifier in `learner`, and the Pipeline steps that come before it."""
    inner, steps, fitted_wrapper = learner, [], None
    while not isinstance(inner, SemiSupervisedSDPClassifier):
        if isinstance(inner, Pipeline):
            steps += [step for _, step in inner.steps[:-1] if hasattr(step, "transform")]
            inner = inner.steps[-1][1]
            continue
        # Not getattr: some wrappers pass it on to what they wrap.
        attributes = getattr(inner, "__dict__", {})
        name = next((name for name in _INNER if name in attributes), None)
        if name is None:
            raise ValueError(
                "Expected a SemiSupervisedSDPClassifier, bare or inside a modAL learner, a "
                f"Pipeline or a search, but found {type(inner).__name__}."
            )
        # scikit-activeml says is_fitted_=False after a fit with no label.
        if attributes.get("is_fitted_", any(key.endswith("_") for key in attributes)):
            fitted_wrapper = inner
        inner = attributes[name]
    if fitted_wrapper is not None and not hasattr(inner, "model_"):
        raise ValueError(
            f"This {type(fitted_wrapper).__name__} is fitted but holds no one fitted classifier, "
            "so its labels are unknown. Pass the classifier itself, or a search with refit=True."
        )
    return inner, steps


def transform(classifier: SemiSupervisedSDPClassifier, steps: list[Any], X: Any) -> Any:
    """Turn rows of the learner into rows of its classifier, leaving the steps as they are."""
    for step in steps:
        X = step.transform(X) if hasattr(classifier, "model_") else clone(step).fit_transform(X)
    return X
