"""Formats that people record in and that are not read. Naming one beats a puzzling error."""

import re

from moa_ossl.errors import OsslError
from moa_ossl.io.source import Entry

SUFFIXES = (".mat", ".h5", ".sqlite", ".tar", ".7z", ".rar")
_EXPORT, _UNPACK = "Export the recording as CSV.", "Unpack it, and pass the folder."
_FORMATS = {
    rb"MATLAB \d": ("a MATLAB file", "Write it as CSV there, with writetimetable or writematrix."),
    rb"\x89HDF": ("an HDF5 file", _EXPORT),
    rb"SQLite format 3": ("an SQLite database", _EXPORT),
    rb"\x93NUMPY": ("a NumPy array", "Write it as CSV with numpy.savetxt."),
    rb"\x80[\x02-\x05]": ("a Python pickle", _EXPORT),
    rb"ARROW1": ("an Arrow file", "Write it as Parquet or CSV."),
    rb".{8}\.FIT": ("a Garmin FIT file", _EXPORT),
    rb'\s*\{\s*"Meas"': ("a Movesense log", "Write it as CSV, with time,ax,ay,az,gx,gy,gz."),
    rb"%PDF": ("a PDF document", _EXPORT),
    rb"\s*<phyphox": ("a saved phyphox state", "Open it in phyphox, and export the data."),
    rb"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb".{257}ustar": ("a tar archive", _UNPACK),
    rb"version https://git-lfs": (
        "a Git LFS pointer",
        "Fetch the file itself with `git lfs pull`.",
    ),
}


def recognises(entry: Entry, start: bytes) -> bool:
    return any(re.match(mark, start, re.DOTALL) for mark in _FORMATS)


def unpack(entry: Entry) -> list[Entry]:
    with entry.open() as file:
        start = file.read(512)
    what, remedy = next(v for mark, v in _FORMATS.items() if re.match(mark, start, re.DOTALL))
    raise OsslError(f"{entry.where}: is {what}, which moa-ossl does not read. {remedy}")
