"""How deep JSON is nested, found without building any of it."""

import re

import numpy as np

from moa_ossl.arrays import Ints

DEEPEST = 32
"""No app nests its readings deeper than this."""

_STEPS = np.zeros(256, dtype=np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1


class Nesting:
    """Follows UTF-8 text from block to block.

    >>> Nesting().follow(b'{"a[": []}')[1].tolist()
    [1, 2, 1, 0]
    """

    def __init__(self) -> None:
        self._escape = b""
        self._depth = self._quotes = 0

    def follow(self, block: bytes) -> tuple[Ints, Ints]:
        """Return where the brackets outside strings are, and the depth after each."""
        plain = re.sub(rb"(?s)\\.", b"__", self._escape + block)[len(self._escape) :]
        self._escape = b"\\" * plain.endswith(b"\\") if block else self._escape
        codes = np.frombuffer(plain, dtype=np.uint8)
        quotes, places = np.flatnonzero(codes == ord('"')), np.flatnonzero(_STEPS[codes])
        places = places[(np.searchsorted(quotes, places) + self._quotes) % 2 == 0]
        depths = np.append(self._depth, _STEPS[codes[places]]).cumsum()
        self._depth, self._quotes = int(depths[-1]), self._quotes + len(quotes)
        return places, depths[1:]
