"""Bytes to lines of text, in whichever encoding a file was saved."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from typing import IO

import numpy as np

from moa_ossl.arrays import Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.source import Entry

MAX_LINE = 1 << 20
UTF8 = "utf-8-sig"
_BLOCK = 1 << 20
KEEP_BYTES, _KEPT_BYTE = "surrogateescape", re.compile("[\udc80-\udcff]")
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = (
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
    "cp1250",
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_lines(entry: Entry) -> list[str]:
    """Read a whole file. If it is not Unicode, warn, and take the likeliest code page."""
    data = entry.read()
    encoding = encoding_of(data)
    try:
        return _unify(data.decode(encoding)).split("\n")
    except UnicodeDecodeError as error:
        line = _unify(error.object[: error.start].decode(encoding, "replace")).count("\n") + 1
    if encoding != UTF8:
        raise OsslError(f"{entry.where}, line {line}: is damaged text. Save the file as UTF-8.")
    lines = _unify(data.decode(encoding, KEEP_BYTES)).split("\n")
    return in_code_page(lines, lambda index: f"{entry.where}, line {index + 1}")


def in_code_page(texts: Sequence[str], place: Callable[[int], str]) -> list[str]:
    """Decode texts of one file again, with a warning, if any kept bytes that are not UTF-8."""
    first = next((index for index, text in enumerate(texts) if _KEPT_BYTE.search(text)), None)
    if first is None:
        return list(texts)
    whole = "\n".join(texts)
    stray = len(_KEPT_BYTE.findall(whole))
    if len(re.findall(r"[^\x00-\x7f]", whole)) > 3 * stray:  # a slip in a file that is UTF-8
        page = _LATIN_PAGES[0]
        mended = [_KEPT_BYTE.sub(lambda byte: _recoded(byte[0], page), text) for text in texts]
    else:
        page = _code_page(whole.encode("utf-8", KEEP_BYTES))
        mended = [_recoded(text, page) for text in texts]
    warn(
        f"{place(first)}: is not UTF-8, and was read as {page}: {mended[first][:60]!r}. If that is "
        "wrong, save the file as UTF-8."
    )
    return mended


def readable(text: str) -> str:
    """With U+FFFD for kept bytes. In a sensor file's header they are only units such as m/s2."""
    return _recoded(text, "utf-8")


def _recoded(text: str, encoding: str) -> str:
    return text.encode("utf-8", KEEP_BYTES).decode(encoding, "replace")


def stream_lines(file: IO[bytes], where: str) -> Iterator[tuple[list[str], bool]]:
    """Yield lines as they arrive, with False for a last line that has no line end."""
    return ((readable(text).split("\n"), whole) for text, whole in stream_text(file, where))


def stream_text(file: IO[bytes], where: str) -> Iterator[tuple[str, bool]]:
    """The same, with each block's lines still joined by newlines.

    Bytes that are not UTF-8 are kept as lone surrogates, for `readable` or `in_code_page`.
    """
    read = getattr(file, "read1", file.read)
    data = file.read(4)
    encoding = encoding_of(data)
    decoder = codecs.getincrementaldecoder(encoding)(KEEP_BYTES if encoding == UTF8 else "replace")
    rest, after_return = "", False
    while data:
        text = decoder.decode(data)
        if text:
            fresh = text.removeprefix("\n") if after_return else text
            after_return = text.endswith("\r")
            lines, ended, rest = (rest + _unify(fresh)).rpartition("\n")
            if len(rest) > MAX_LINE:
                raise OsslError(f"{where}: has a line of over a megabyte. Pass a CSV file.")
            if ended:
                yield lines, True
        data = read(_BLOCK)
    rest += decoder.decode(b"", final=True) if encoding == UTF8 else ""
    if rest.strip(" \t\x1a\x00"):
        yield rest, False


def _code_page(data: bytes) -> str:
    """A few words are too little for statistics to part the Latin pages, so go by spelling."""
    words = [word for word in re.split(rb"[\x00-\x40]+", data[:_BLOCK]) if not word.isascii()]
    for page in _LATIN_PAGES:
        if all(_is_latin(word.decode(page, "replace")) for word in words):
            return page
    from charset_normalizer import from_bytes

    # Repeated, since the library will not judge a short text.
    sample = b" ".join(words[:200] * (1 + 30 // len(words)))
    best = from_bytes(sample, cp_isolation=list(_OTHER_PAGES), threshold=0.3).best()
    return best.encoding if best else _LATIN_PAGES[0]


def _is_latin(word: str) -> bool:
    """Letters, mostly unaccented, and no capital among small ones."""
    parts = re.split("[\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u20ac\xb0\xb2]", word)
    return all(
        part.isalpha()
        and (part.isupper() or part[1:] == part[1:].lower())
        and (len(part) < 2 or 2 * len(part.encode("ascii", "ignore")) >= len(part) - 1)
        for part in parts
        if not part.isascii()
    )


def encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if start[0:3:2] == b"\0\0" else UTF8


def _unify(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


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
        if block:
            self._escape = b"\\" if plain.endswith(b"\\") else b""
        codes = np.frombuffer(plain, dtype=np.uint8)
        quotes, places = np.flatnonzero(codes == ord('"')), np.flatnonzero(_STEPS[codes])
        places = places[(np.searchsorted(quotes, places) + self._quotes) % 2 == 0]
        depths = np.append(self._depth, _STEPS[codes[places]]).cumsum()
        self._depth, self._quotes = int(depths[-1]), self._quotes + len(quotes)
        return places, depths[1:]
