"""The format number that pickled graphs and estimators carry."""

from typing import Any

FORMAT = 3


def stamped(state: dict[str, Any]) -> dict[str, Any]:
    """Return a copy of a pickle's state with the format number in it."""
    return {"_format": FORMAT, **state}


def unstamped(state: dict[str, Any], owner: object) -> dict[str, Any]:
    """Return the state without its format number, which must be one that we can read."""
    state = dict(state)
    found = state.pop("_format")
    if found > FORMAT:
        raise ValueError(
            f"This {type(owner).__name__} was pickled in format {found}, but this version of "
            f"skmemc reads formats up to {FORMAT}. Upgrade skmemc."
        )
    return state
