"""The files of body-worn loggers: Axivity's .cwa, GENEActiv's .bin and ActiGraph's .gt3x.

Each format is a series of blocks, which hold a time and about a second of readings. A file is read
twice, a piece at a time. The first pass lists the sound blocks and their times, so that each time
can be judged against all the others. The second pass decodes the blocks that passed.

The blocks are decoded here because the libraries for these formats (actfast and pygt3x) need a copy
of the file on disk, and cannot find the next block after damage. The tests compare with both.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timezone
from typing import Any

from moa_ossl.errors import OsslError
from moa_ossl.io.containers import ACTIGRAPH as ACTIGRAPH
from moa_ossl.io.containers import AXIVITY as AXIVITY
from moa_ossl.io.containers import GENEACTIV
from moa_ossl.io.containers import maker_of as maker_of
from moa_ossl.io.source import Entry
from moa_ossl.recordings.devices.actigraph import ActiGraphReader
from moa_ossl.recordings.devices.axivity import AxivityReader
from moa_ossl.recordings.devices.geneactiv import GeneActivReader
from moa_ossl.recordings.devices.losses import Losses, count_losses
from moa_ossl.recordings.devices.reader import Block as Block
from moa_ossl.recordings.devices.reader import BlockReader, FileHeader
from moa_ossl.recordings.devices.times import copied_blocks, trusted_blocks

SUFFIXES = (".cwa", ".bin", ".gt3x")
_READERS: dict[str, type[BlockReader[Any]]] = {
    AXIVITY: AxivityReader,
    GENEACTIV: GeneActivReader,
    ACTIGRAPH: ActiGraphReader,
}


@dataclass
class Device:
    """One logger's file. The fields after `maker` are known once its first block has been read."""

    entry: Entry
    maker: str
    zone: timezone | None = None
    damaged: int = 0
    """How many of its blocks were left out."""
    block_seconds: float = 1
    header: FileHeader = field(default_factory=FileHeader)
    losses: Losses = field(default_factory=Losses)

    def blocks(self) -> Iterator[Block]:
        """Yield the readings of the sound blocks, several minutes at a time."""
        reader = _READERS[self.maker](self.entry)
        index = reader.index()
        if not len(index):
            raise OsslError(
                f"{self.entry.where}: this {self.maker} file has no readings that can be read. "
                "Download it from the device again."
            )
        copies = copied_blocks(index)
        kept = trusted_blocks(index, reader.header, ~copies & ~reader.contradicted(index))
        sleeps = reader.sleeps(index, kept)
        self.header, self.zone = reader.header, reader.header.zone
        self.losses = count_losses(
            index, kept, ~kept & ~copies, sleeps, reader.header, reader.ending
        )
        self.damaged, self.block_seconds = self.losses.blocks, float(index["length"].max())
        yield from reader.read(index, kept, sleeps)


def devices_in(entries: Sequence[Entry]) -> list[Device]:
    devices = []
    for entry in entries:
        if not entry.live and (len(entries) == 1 or entry.name.endswith(SUFFIXES)):
            with entry.open() as file:
                maker = maker_of(entry, file.read(512))
            devices += [Device(entry, maker)] if maker else []
    return devices
