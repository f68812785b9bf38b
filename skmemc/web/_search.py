"""Finding nodes by their id, name or text."""

import re
import unicodedata
from functools import cached_property

import numpy as np

from skmemc._tables.frames import as_text
from skmemc._tables.spelling import folded
from skmemc.active._network import Network

_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'`‘’ʼ]")


class NodeSearch:
    """It ignores case, accents, apostrophes and the order of the words."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def rows(self, text: str) -> list[int]:
        """Return the nodes that have all the words: first those named so, shorter names first."""
        if not (words := re.findall(r"\w+", text := _plain(text)) or text.split()):
            return []
        rows: list[int] | range = range(len(self._texts))
        for word in sorted(words, key=len, reverse=True):
            rows = [row for row in rows if word in self._texts[row]]

        def rank(row: int) -> tuple[bool, bool, bool, int]:
            node, name, _ = self._texts[row].split("\n", 2)
            is_in_name = all(word in name for word in words)
            return text not in (node, name), text not in name, not is_in_name, len(name)

        return sorted(rows, key=rank)

    @cached_property
    def _texts(self) -> list[str]:
        """Each node's id, its caption, and its cells of names and text, on a line each."""
        network = self._network
        cells = network.table[network.wordy_columns].reindex(network.ids).to_numpy(object)
        lines = np.column_stack([network.ids, network.captions, cells]).tolist()
        return ["\n".join([*map(_plain, line), ""]) for line in lines]


def _plain(value: object) -> str:
    if (text := as_text(value)).isascii():  # Many times as fast, and so are most.
        return " ".join(text.lower().replace("'", "").replace("`", "").split())
    return _ACCENTS_AND_APOSTROPHES.sub("", unicodedata.normalize("NFD", folded(text)))
