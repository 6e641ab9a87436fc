"""Lines of text to rows of cells. Recordings, label files, diaries and streams all use this."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence

SEPARATORS = ("\t", ";", "|", ",", " ")
"""In order of preference. A comma comes late, since it may also be a decimal mark."""
MAX_PREAMBLE = 200
"""How many lines may stand above a table's first row."""
_NUMBER = re.compile(r"[-+\u2212]?(\d+[.,]?\d*|[.,]\d+)(([eE]|\u00d710\^)[-+\u2212]?\d+)?")


class UnclosedQuoteError(ValueError):
    def __init__(self, line: int) -> None:
        super().__init__(line)
        self.line = line


def is_number(text: str) -> bool:
    """Whether it is a number with a decimal point or a decimal comma, or with neither."""
    return bool(_NUMBER.fullmatch(text))


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def split_lines(lines: Sequence[str], separator: str) -> list[list[str]]:
    """Return a row for each line, so that a row's index gives its line number.

    A quoted cell may run over several lines. Its row then stands at the first of those lines, and
    the other lines get empty rows.
    """
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    # Without `strict`, one stray quote would swallow the rest of the file.
    strict = any(line.count('"') % 2 for line in lines)
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            rows += [[] for _ in range(reader.line_num - len(rows))]
    except csv.Error:
        raise UnclosedQuoteError(len(rows) + 1) from None
    return rows


def filled(cells: Sequence[str]) -> int:
    """Count cells, leaving out the empty ones that trailing separators make."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def split_fields(
    lines: Sequence[str], wanted: Callable[[list[str]], bool]
) -> tuple[int, list[list[str]]]:
    """Split a small text table at whichever separator makes some line a wanted header.

    Returns that line's index, or -1, and the cells of every line.
    """
    for separator in SEPARATORS[:-1]:
        try:
            rows = split_lines(lines, separator)
        except UnclosedQuoteError:
            rows = [split_line(line, separator) for line in lines]
        for index, row in enumerate(rows[:MAX_PREAMBLE]):
            if wanted([cell.lower() for cell in row]):
                return index, [row[: filled(row)] for row in rows]
    return -1, []


def likeliest_separator(lines: Sequence[str]) -> str:
    """For a table whose header is not known: the one that gives most lines the same width.

    >>> likeliest_separator(["size;kind", "1,5;a", "2,5;b"])
    ';'
    """
    sample = [line for line in lines[: 5 * MAX_PREAMBLE] if line.strip()]

    def regular_lines(separator: str) -> int:
        widths = Counter(len(split_line(line, separator)) for line in sample)
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(SEPARATORS[:-1], key=regular_lines)
    # Any sentence has spaces, so they count only if nothing else divides the lines.
    return best if 2 * regular_lines(best) >= min(len(sample), regular_lines(" ") + 1) else " "
