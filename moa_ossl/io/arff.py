"""ARFF in and out, through liac-arff, with the dialects that Weka and MOA really write."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import PathLike, write_text
from moa_ossl.io.containers import list_entries
from moa_ossl.io.instances import Schema
from moa_ossl.io.numbers import parse_number
from moa_ossl.io.text import read_lines

if TYPE_CHECKING:
    import pandas as pd

_NAME = r"""('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^\s{]+)"""
_ATTRIBUTE = re.compile(rf"@attribute\s+{_NAME}\s*(.*)", re.IGNORECASE)
_BEFORE_COMMENT = re.compile(r"""(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^%])*""")
_VALUE = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^\s,]+""")
_WEIGHT = re.compile(r"(.*[^\s,])[\s,]*\{\s*([-+.\deE]+)\s*\}")
_ESCAPES = {"\\": "\\\\", "'": "\\'", '"': '\\"', "%": "\\%", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_UNESCAPES = {escaped: plain for plain, escaped in _ESCAPES.items()}


def read_arff(path: PathLike, weights: str | None = None) -> "pd.DataFrame":
    """Read an ARFF file. Nominal attributes become categoricals; strings and dates stay text.

    Ranges and attribute weights are passed over, since MOA has no use for them.

    Args:
        path: The file.
        weights: A name for a first column that holds the instances' weights.
    """
    frame, found = read_weighted_arff(path)
    if weights is not None:
        if weights in frame:
            raise OsslError(f"{path}: has an attribute {weights!r}. Name the weights otherwise.")
        frame.insert(0, weights, found)
    elif (found != 1).any():
        warn(f"{path}: its instance weights are left out. To keep them, pass weights='weight'.")
    return frame


def read_weighted_arff(path: PathLike) -> "tuple[pd.DataFrame, Floats]":
    entries = list_entries(Path(path))
    if len(entries) != 1:
        raise OsslError(f"{path}: is not one ARFF file. Name the file.")
    return parse_arff(read_lines(entries[0]), str(path))


def is_arff(lines: Sequence[str]) -> bool:
    first = next((line for line in map(str.strip, lines) if line[:1] not in ("", "%")), "")
    return first.lower().startswith(("@relation", "@attribute"))


def parse_arff(
    written: list[str], where: str, most_sparse_values: float = math.inf
) -> "tuple[pd.DataFrame, Floats]":
    """Return the instances and their weights. A sparse file is filled with its zeros."""
    import arff
    import pandas as pd

    lines, names, weights = _standardise(_joined(written), where)
    if len(names) * len(weights) > most_sparse_values and any(ln[:1] == "{" for ln in lines):
        raise OsslError(
            f"{where}: is a sparse file of {len(weights):,} rows and {len(names):,} attributes. "
            f"Its zeros would be filled in, and the limit for that is {most_sparse_values:,} "
            "values. Keep fewer rows or attributes, or run it in MOA itself, which keeps it sparse."
        )
    try:
        content = arff.load(iter(lines))
    except arff.ArffException as error:
        problem = "does not fit the declared attributes"
        if lines[error.line - 1].startswith("@") or isinstance(error, arff.BadLayout):
            problem = "is not an ARFF declaration or row that belongs here"
        quoted = written[error.line - 1].strip()[:60]
        raise OsslError(
            f"{where}, line {error.line}: {quoted!r} {problem}. Mend the line."
        ) from None
    except ValueError as error:
        raise OsslError(f"{where}: is not valid ARFF ({error}). Mend the file.") from None
    if len(set(names)) < len(names):
        raise OsslError(f"{where}: two attributes share a name. Rename one.")
    cells = np.array(content.pop("data"), dtype=object).reshape(-1, len(names)).T

    def column(values: Any, kind: str | list[str]) -> Any:
        if isinstance(kind, list):
            return pd.Categorical(values, [value for value in dict.fromkeys(kind) if value])
        return pd.Series(values, dtype=object) if kind == "STRING" else values.astype(float)

    kinds = (kind for _, kind in content["attributes"])
    columns = dict(zip(names, map(column, cells, kinds), strict=True))
    return pd.DataFrame(columns), np.array(weights)


def write_arff(
    path: PathLike,
    relation: str,
    schema: Schema,
    rows: Iterable[Sequence[float]],
    comment: str = "",
) -> None:
    """Write rows whose nominal values are given by index. The comment is one line of ASCII."""
    import arff

    if any("?" in values for values in schema.values):
        raise OsslError(f"{path}: MOA reads the name '?' as a missing value. Rename that activity.")
    # liac-arff leaves bare some text that Weka and MOA misread, such as braces. So it writes
    # stand-ins, and they are then replaced by the names, quoted as Weka quotes them.
    texts = [relation, *schema.names, *(value for values in schema.values for value in values)]
    stand_in = {text: f"\N{SECTION SIGN}{index}" for index, text in enumerate(texts)}
    nominal = [[stand_in[value] for value in values] for values in schema.values]
    content = {
        "description": comment,
        "relation": stand_in[relation],
        "attributes": [
            (stand_in[name], values or "NUMERIC")
            for name, values in zip(schema.names, nominal, strict=True)
        ],
        "data": [
            [v[int(x)] if v and x == x else x for x, v in zip(row, nominal, strict=True)]
            for row in rows
        ],
    }
    quoted = [_quote(text) for text in texts]
    write_text(
        path, re.sub(r"\N{SECTION SIGN}(\d+)", lambda m: quoted[int(m[1])], arff.dumps(content))
    )


def _quote(text: str) -> str:
    if re.fullmatch(r"\w[\w.-]*", text, re.ASCII):
        return text
    return "'" + "".join(_ESCAPES.get(char, char) for char in text) + "'"


def _joined(lines: list[str]) -> list[str]:
    """Bring nominal values that run on over later lines back to their attribute's line."""
    joined, start = list(lines), None
    for index, line in enumerate(map(str.strip, lines)):
        if line.lower().startswith("@data"):
            break
        if line.startswith("@"):
            start = index if line.lower().startswith("@attribute") else None
        elif start is not None and line[:1] not in ("", "%"):
            above = _uncommented(joined[start])
            if line.startswith("{") or above.count("{") > above.count("}"):
                joined[start], joined[index] = f"{above} {line}", ""
    return joined


def _uncommented(line: str) -> str:
    return match[0] if "%" in line and (match := _BEFORE_COMMENT.match(line)) else line


def _standardise(lines: list[str], where: str) -> tuple[list[str], list[str], list[float]]:
    """Rewrite, line for line, what liac-arff rejects or misreads. Also the names and weights."""
    names: list[str] = []
    standard, weights, in_data = [], [], False
    for number, line in enumerate(lines, 1):
        line, place = _uncommented(line).strip(), f"{where}, line {number}"
        if in_data and line:
            weighted = _WEIGHT.fullmatch(line) if line.endswith("}") else None
            weights.append(parse_number(weighted[2], place) if weighted else 1.0)
            if weights[-1] < 0:
                raise OsslError(f"{place}: has a negative weight. Give 0 or more.")
            line = _row(weighted[1] if weighted else line, len(names))
        elif attribute := _ATTRIBUTE.fullmatch(line):
            name, kind = attribute.groups()
            if name[0] in "'\"":
                name = re.sub(r"\\.", lambda m: _UNESCAPES.get(m[0], m[0][1]), name[1:-1])
            names.append(name)
            line = f"@attribute a{len(names)} {_kind(kind, place)}"
        elif line.lower().startswith("@relation"):
            line = "@relation r"
        in_data = in_data or line.lower().startswith("@data")
        standard.append(line)
    return standard, names, weights


def _kind(kind: str, place: str) -> str:
    if weighted := _WEIGHT.fullmatch(kind):
        kind = weighted[1]
    if kind.lower().startswith("relational"):
        raise OsslError(f"{place}: is a relational attribute, which MOA cannot learn. Flatten it.")
    if kind.startswith("{") and kind.endswith("}") and ("," not in kind or "\t" in kind):
        return "{" + ",".join(_VALUE.findall(kind[1:-1])) + "}"
    # liac-arff has no dates and no ranges, and would cut the fraction off an integer.
    kind = re.sub(r"(?i)^(integer|real|numeric)\s*([\[(].*[\])])?$", "real", kind)
    return re.sub(r"(?i)^date\b.*", "string", kind)


def _row(line: str, width: int) -> str:
    """Weka parts values by any commas, tabs and spaces, and MOA ends each row with a comma."""
    if line.startswith("{") and line.endswith("}"):
        values = _VALUE.findall(line[1:-1])
        pairs = map(" ".join, zip(values[::2], values[1::2], strict=False))
        return line if len(values) % 2 else "{" + ",".join(pairs) + "}"
    if (" " in line or "\t" in line) and len(values := _VALUE.findall(line)) == width:
        return ",".join(values)
    return re.sub(r"\s*,$", "", line)
