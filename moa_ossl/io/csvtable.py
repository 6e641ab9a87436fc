"""A table of sensor readings as people save one, read a block at a time."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, zip_longest
from typing import IO

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.cells import MAX_PREAMBLE, SEPARATORS, filled, is_number, split_line
from moa_ossl.io.moments import epoch_seconds
from moa_ossl.io.numbers import LARGEST, parse_number, parse_regular
from moa_ossl.io.table import WRITTEN_NAN, Converter, NotATableError
from moa_ossl.io.text import KEEP_BYTES, readable, stream_text

START_IN_TITLE = "Start in Unix time: "
_WORTH_ARROW = 1 << 19  # characters; a short file is read before the library has loaded
_UNIT = re.compile(r"[(\[]?(m?s|m?g|(m|rad|deg|°)/\(?s.{0,3}|-)[)\]]?", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(#+(?=[\t,;|])|N/A|[A-Z/0]+[!?])")
_FILLER = ' \t,;|"\x1a\xa0'


class CsvTable:
    """Finds the header, the separator and the decimal mark from the first row of numbers."""

    def __init__(self, file: IO[bytes], where: str, live: bool = False) -> None:
        self.where, self.live = where, live
        self._latest: tuple[range, str | list[str]] = (range(0), "")
        self._blocks = stream_text(file, where)
        above: list[str] = []
        for text, whole in self._blocks:
            lines = text.split("\n")
            if not above and (title := _start_and_rate(lines[:2])):
                lines[:2] = title
            for index, line in enumerate(lines[: MAX_PREAMBLE + 1 - len(above)]):
                if separator := _separator_of_numbers(line):
                    self._blocks = chain([("\n".join(lines[index:]), whole)], self._blocks)
                    if separator == "," and line.rstrip().endswith(";"):  # as WISDM ends its rows
                        self._blocks = ((_unended(some), end) for some, end in self._blocks)
                        lines = _unended(text).split("\n")
                    self._start(above, lines[index], separator)
                    few = (row for row in lines[index : index + 9] if row.strip(_FILLER))
                    self.first_rows = [split_line(readable(row), separator) for row in few]
                    return
                above.append(line)
            if len(above) > MAX_PREAMBLE:
                break
        raise NotATableError(
            f"{where}: found no rows of numbers in its first {MAX_PREAMBLE} lines. "
            "Export the recording as CSV."
        )

    def _start(self, above: list[str], line: str, separator: str) -> None:
        self._separator = separator
        self.title = readable("\n".join(above))
        self.first_line = len(above) + 1
        self.first_row = split_line(readable(line), separator)
        self.width = filled(self.first_row)
        self.names: list[str] = []
        """The header's fields, or none if there is no header."""
        self._header = ""
        for number in range(len(above), 0, -1):
            names = split_line(above[number - 1].lstrip("# "), separator)
            if sum(map(bool, names)) < 3:
                continue
            if any(map(is_number, names)) or _SPREADSHEET_ERROR.match(above[number - 1]):
                continue
            if number > 1 and sum(bool(_UNIT.fullmatch(name)) for name in names) >= 3:
                # A row of units under the header, as lab software and spreadsheets have.
                units = (name.strip("-") for name in names)
                pairs = zip_longest(split_line(above[number - 2], separator), units, fillvalue="")
                names = [f"{n} ({u.strip('()[]')})" if u and "(" not in n else n for n, u in pairs]
            # A last column may have values and no name.
            same_shape = len(names) == len(self.first_row)
            self.width = max(filled(names), self.width if same_shape else 0)
            self.names, self._header = list(map(readable, names[: self.width])), above[number - 1]
            # Whatever stands between the header and the first good row is a bad row, not a title.
            self._lines_after_header = above[number:]
            self.first_line = number + 1
            return
        self._lines_after_header = []

    def rows(
        self, columns: Sequence[int], converters: Mapping[int, Converter] | None = None
    ) -> Iterator[tuple[Ints, Floats]]:
        """Yield line numbers and the chosen columns' values. Empty cells are NaN."""
        number, previous, converters = self.first_line, "", converters or {}
        before = [(line, True) for line in self._lines_after_header]
        for text, whole in chain(before, self._blocks):
            if not whole and self._is_cut_off(text, previous, columns):
                warn(f"{self.where}, line {number}: the last line is cut off, and is left out.")
                return
            previous = text[text.rfind("\n") + 1 :]
            values = self._parse_with_arrow(text, columns, converters)
            count = text.count("\n") + 1 if values is None else len(values)
            numbers = np.arange(number, number + count)
            self._latest, number = (range(number, number + count), text), number + count
            if values is None:
                values = self._parse_quickly(text.split("\n"), columns, converters)
            if values is None:
                numbers, values = self._parse_carefully(
                    text.split("\n"), numbers, columns, converters
                )
            if len(values):
                yield numbers, values

    def fields(self, line: int) -> list[str]:
        numbers, lines = self._latest
        if line not in numbers:
            return []
        if isinstance(lines, str):
            if line == numbers[-1]:  # Most blocks are asked only for their last.
                return split_line(readable(lines[lines.rfind("\n") + 1 :]), self._separator)
            self._latest = numbers, (lines := lines.split("\n"))
        return split_line(readable(lines[line - numbers[0]]), self._separator)

    def _parse_with_arrow(
        self, text: str, columns: Sequence[int], converters: Mapping[int, Converter]
    ) -> Floats | None:
        """Parse a long block with one row on every line, or give up on it."""
        if len(text) < _WORTH_ARROW or len(self.first_row) < self.width:
            return None
        data, width = text.encode(errors=KEEP_BYTES), len(self.first_row)
        spare = range(self.width, width)
        mark = "," if self._separator != "," and "," in text else "."
        values = parse_regular(data, width, self._separator, columns, spare, True, converters, mark)
        # Arrow passes over empty lines. NumPy counts the lines several times faster than str does.
        lines = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1
        return values if values is not None and len(values) == lines else None

    def _is_cut_off(self, line: str, previous: str, columns: Sequence[int]) -> bool:
        """Judge a last line that has no line end: it may simply be the last."""
        fields, before = split_line(line, self._separator), split_line(previous, self._separator)
        if not line.strip(_FILLER):
            return False
        if len(fields) < self.width or line.count('"') % 2:
            return True
        last = self.width - 1
        if last not in columns or len(fields) > self.width or len(before) <= last:
            return False
        # A number that has lost its exponent can be wrong many times over.
        lost_exponent = all("e" in row[last].lower() for row in (before, self.first_row))
        return (lost_exponent and "e" not in fields[last].lower()) or (
            is_number(before[last]) and not is_number(fields[last])
        )

    def _parse_quickly(
        self, lines: list[str], columns: Sequence[int], converters: Mapping[int, Converter]
    ) -> Floats | None:
        """Parse a block of regular rows, or give up on it."""
        separator = self._separator
        extra = len(self.first_row) - self.width
        if (
            extra < 0
            or {line.count(separator) for line in lines} != {len(self.first_row) - 1}
            or (extra and not all(line.endswith(separator * extra) for line in lines))
        ):
            return None
        if separator != "," and "," in (text := "\n".join(lines)):
            if converters:  # whose text must stay as it is
                return None
            lines = text.replace(",", ".").split("\n")
        try:
            values: Floats = np.loadtxt(
                lines,
                delimiter=separator,
                comments=None,
                quotechar='"',
                usecols=columns,
                converters=dict(converters.items()) or None,
                ndmin=2,
            )
        except ValueError:
            return None
        return values if len(values) == len(lines) and (np.abs(values) < LARGEST).all() else None

    def _parse_carefully(
        self,
        lines: list[str],
        numbers: Ints,
        columns: Sequence[int],
        converters: Mapping[int, Converter],
    ) -> tuple[Ints, Floats]:
        kept, rows = [], []
        for number, line in zip(numbers, lines, strict=True):
            if not line.strip(_FILLER) or line == self._header or _is_comment(line):
                continue
            try:
                rows.append(self._parse_line(line, number, columns, converters))
                kept.append(number)
            except OsslError as error:
                if not self.live:
                    raise
                warn(f"{str(error).split('. ')[0]}. It is left out.")
        return np.array(kept, dtype=np.int64), np.array(rows).reshape(len(rows), len(columns))

    def _parse_line(
        self, line: str, number: int, columns: Sequence[int], converters: Mapping[int, Converter]
    ) -> list[float]:
        place, fields = f"{self.where}, line {number}", split_line(line, self._separator)
        if len(fields) < self.width or filled(fields) > self.width:
            raise OsslError(
                f"{place}: has {len(fields)} fields where {self.width} are expected. Mend or "
                "remove the line. If commas both separate fields and mark decimals, export "
                "again with semicolons."
            )
        return [_parse_cell(fields[column], converters.get(column), place) for column in columns]


def _start_and_rate(lines: Sequence[str]) -> list[str]:
    """As a title, if the first two rows give them under each column, as Empatica's do."""
    cells = [set(split_line(line, ",")) for line in lines if line.count(",") > 1]
    if len(cells) == 2 and all(len(row) == 1 and is_number(*row) for row in cells):
        start, rate = (parse_decimal(row.pop(), "") for row in cells)
        if epoch_seconds(start) == start and 0 < rate < 10_000:
            return [f"{START_IN_TITLE}{start:.3f}", f"Sample rate: {rate:g} Hz"]
    return []


def _is_comment(line: str) -> bool:
    return line.startswith("#") and not _SPREADSHEET_ERROR.match(line)


def _unended(text: str) -> str:
    return re.sub(r"(?m); *$", "", text)


def parse_decimal(text: str, place: str) -> float:
    """Read one field, with a decimal point or a decimal comma."""
    return parse_number(text.replace(",", ".") if is_number(text) else text, place)


def _parse_cell(text: str, converter: Converter | None, place: str) -> float:
    if not text:
        return np.nan
    if text.lower() == "nan":
        return WRITTEN_NAN
    if converter is None:
        return parse_decimal(text, place)
    try:
        return converter(text)
    except (ValueError, OverflowError):
        raise OsslError(
            f"{place}: {text[:40]!r} is not a time. Write seconds, 14:03:22.120 or ISO 8601."
        ) from None


def _separator_of_numbers(line: str) -> str | None:
    for separator in SEPARATORS:
        fields = split_line(line, separator)
        # With spaces, a title such as "Walk 21 12 2026" would pass for numbers.
        words = sum(field[:1].isalpha() for field in fields) if separator == " " else 0
        # An accountant's (0.5) marks a row of numbers too, so that the error can name the cell.
        if sum(is_number(field.strip("()")) for field in fields) >= 3 and not words:
            return separator
    return None
