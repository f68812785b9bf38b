"""Who is behind a request. A browser says its own id, and perhaps a name, which is trusted."""

import time
from collections.abc import Iterable

from skmemc._tables.spelling import folded

# A browser counts as open for this long after its last request.
_PRESENT_SECONDS = 60


class People:
    """The people of a journal and of the open browsers. Use it under the lock on the answers."""

    def __init__(self, names: Iterable[str | None]) -> None:
        self._spellings: dict[str, str] = {}
        self._seen: dict[str, tuple[str, float]] = {}
        for name in filter(None, names):
            self._spellings.setdefault(folded(name), name)

    def person(self, browser: str, name: str) -> str:
        """Return a name as it was first spelt. A browser without one is a person of its own."""
        return self._spellings.setdefault(folded(name), name) if name else f"Guest {browser}"

    def see(self, browser: str, person: str) -> None:
        self._seen[browser] = person, time.monotonic()

    def present(self) -> list[str]:
        """Return the person at each browser that is open."""
        since = time.monotonic() - _PRESENT_SECONDS
        return [person for person, seen in self._seen.values() if seen > since]
