"""The WISDM Lab's raw files, one at a time. `datasets.wisdm` reads the whole data set."""

import re
from collections.abc import Sequence

from moa_ossl.io.source import Entry
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.apps.app import App
from moa_ossl.recordings.phone.columns import Header

_NAMES = ["user", "activity", "timestamp (ns)", "x", "y", "z"]
_ROW = re.compile(r"\d+,[A-Za-z]+,\d{10,}(,[-+.\dE]+){3}")


class Wisdm(App):
    def name_columns(self, table: SourceTable) -> list[str]:
        return list(_NAMES) if _ROW.fullmatch(",".join(table.first_row)) else []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return header.names == ["user", "activity", "timestamp", *"xyz"]
