"""A column of times is read at once, and gives what its cells give one by one."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from moa_ossl import OsslError
from moa_ossl.io import csvtable
from moa_ossl.io.csvtable import CsvTable
from moa_ossl.io.moments import Calendar
from moa_ossl.io.stamps import Stamps

FORMS = {
    "ISO 8601": lambda t: t.isoformat(),
    "an offset": lambda t: t.isoformat(timespec="milliseconds") + "+01:00",
    "no trailing zeros": lambda t: f"{t:%Y-%m-%d %H:%M:%S.%f}".rstrip("0").rstrip(".") + "Z",
    "a third colon": lambda t: f"{t:%Y-%m-%d %H:%M:%S}:{t.microsecond // 1000}",
    "no leading zeros": lambda t: f"{t.month}/{t.day}/{t.year} {t.hour}:{t:%M:%S.%f}",
    "quoted, in the afternoon": lambda t: f'"{t:%d.%m.%Y %I:%M:%S.%f %p}"',
    "only a time of day": lambda t: f"{t:%H:%M:%S.%f}123",
    "points for colons": lambda t: f"{t:%Y-%m-%dT%H.%M.%S.%f}",
    "whole seconds": lambda t: f" {t:%H:%M:%S}",
}


def rows_of(tmp_path, lines, converter):
    """The line numbers, the values, and the labels that the last column's codes stand for."""
    (path := tmp_path / "t.csv").write_bytes(b"time,x,y,z,label\n" + b"".join(lines))
    codes = {}
    converters = {0: converter, 4: lambda text: codes.setdefault(text, len(codes))}
    with path.open("rb") as file:
        blocks = list(CsvTable(file, "t.csv").rows(range(5), converters))
    return *(np.concatenate(parts).tolist() for parts in zip(*blocks, strict=True)), list(codes)


def lines_in(form):
    steps = np.random.default_rng(0).choice([20_000, 100_000, 33_333], 400).cumsum()
    times = (datetime(2026, 1, 9, 23, 59, 50) + timedelta(microseconds=int(s)) for s in steps)
    labels = [b"", b"caf\xe9", "\u00e0 p\u00e9".encode(), b"10:00:00.5"]
    return [
        b"%s,%d,0,1,%s\n" % (form(t).encode(), n, labels[n // 100]) for n, t in enumerate(times)
    ]


@pytest.mark.parametrize("form", FORMS)
def test_a_whole_column_gives_what_its_cells_give(tmp_path, monkeypatch, form):
    lines = lines_in(FORMS[form])
    expected = rows_of(tmp_path, lines, Calendar().seconds)
    monkeypatch.setattr(csvtable, "_WORTH_ARROW", 0)
    monkeypatch.setattr(CsvTable, "_parse_quickly", lambda *_: pytest.fail("Arrow gave up."))
    assert rows_of(tmp_path, lines, Stamps()) == expected


def test_a_long_table_may_have_decimal_commas_beside_its_times(tmp_path, monkeypatch):
    lines = [b"10:00:%02d,%02d;0,5;0;1;a, b\n" % divmod(2 * n, 100) for n in range(200)]
    monkeypatch.setattr(csvtable, "_WORTH_ARROW", 0)
    monkeypatch.setattr(CsvTable, "_parse_quickly", lambda *_: pytest.fail("Arrow gave up."))
    _, values, labels = rows_of(tmp_path, lines, Stamps())
    assert values == [[36_000 + n / 50, 0.5, 0, 1, 0] for n in range(200)]
    assert labels == ["a, b"]


@pytest.mark.parametrize(
    "cell", [b"2026-01-09T23:59:5x.120", b"2026-01-09T23:59:55.1x0", b"7" * 200]
)
def test_a_bad_time_in_a_long_column_is_named_by_its_line(tmp_path, monkeypatch, cell):
    monkeypatch.setattr(csvtable, "_WORTH_ARROW", 0)
    lines = lines_in(FORMS["ISO 8601"])
    lines[98] = cell + b",0,0,1,\n"
    with pytest.raises(OsslError, match=r"line 100: .* is not a time"):
        rows_of(tmp_path, lines, Stamps())
