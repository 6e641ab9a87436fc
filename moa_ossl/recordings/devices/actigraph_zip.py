"""The files in a .gt3x, which can be found even if its zip is cut off or has lost some bytes.

zipfile trusts the directory at the end of a zip, and refuses a member that fails its checksum. Each
member also has a header of its own, which is searched for if the directory leads nowhere.
"""

import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, NamedTuple

from moa_ossl.errors import OsslError
from moa_ossl.io.source import BLOCK, MAX_BYTES, check_size

LOG, OLDEST_LOG = "log.bin", "activity.bin"
_HEADER = struct.Struct("<4s2xHH4xIIIHH")
_SIGNATURE, _LONGEST_HEADER = b"PK\x03\x04", _HEADER.size + 255
_SIZES_FOLLOW, _DESCRIPTOR_SIZE = 8, 16
"""With this flag, a member's checksum and sizes are in a descriptor after its data."""
_SMALL_READ, _LONGEST_TEXT = 1 << 13, 1 << 20  # bytes


class _Member(NamedTuple):
    header: int
    data: int
    """The bytes at which its header and its data begin."""
    size: int
    """Of its data, as it is packed."""
    method: int
    checksum: int | None


class Archive:
    def __init__(self, file: IO[bytes], where: str) -> None:
        self._file, self._where, self._length = file, where, file.seek(0, 2)
        self._members = self._listed() or self._searched()
        self.altered = False
        """Whether the member that was last read to its end fails its checksum."""

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def refusal(self, reason: str) -> OsslError:
        return OsslError(
            f"{self._where}: this ActiGraph file is cut off or damaged ({reason}). Copy or "
            "download it again."
        )

    def text(self, name: str) -> str | None:
        """The text of a member, or None if it is missing or damaged."""
        data = next(pieces := self.pieces(name, _LONGEST_TEXT), b"") if name in self else b""
        sound = data and not next(pieces, b"") and not self.altered
        return data.decode("utf-8-sig", "replace") if sound else None

    def pieces(self, name: str, size: int) -> Iterator[bytes]:
        if not (member := self._members.get(name)):
            raise self.refusal(f"it has no {LOG}")
        info, piece, checksum, total = zipfile.ZipInfo(name), bytearray(), 0, 0
        info.compress_type, info.compress_size = member.method, member.size
        info.file_size = MAX_BYTES + size
        with suppress(AttributeError):
            del info.CRC
        self._file.seek(member.data)
        # Unpacking cannot go on past damage. Small reads save nearly all that comes before it.
        most = size if member.method == zipfile.ZIP_STORED else _SMALL_READ
        with suppress(zlib.error, EOFError, NotImplementedError):
            file = zipfile.ZipExtFile(self._file, "r", info)
            while part := file.read1(min(size - len(piece), most)):
                piece += part
                checksum = zlib.crc32(part, checksum)
                if len(piece) == size:
                    check_size(total := total + size, member.size, MAX_BYTES, self._where)
                    yield bytes(piece)
                    piece.clear()
        if piece:
            yield bytes(piece)
        self.altered = member.checksum not in (None, checksum)

    def _listed(self) -> dict[str, _Member]:
        """The members in the directory, if each is where the directory says."""
        try:
            listed = zipfile.ZipFile(self._file).infolist()
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
            return {}
        members = {}
        for info in listed:
            name, member = self._member_at(info.header_offset)
            if not member or name != info.filename:
                return {}
            members[name] = member._replace(
                size=info.compress_size, method=info.compress_type, checksum=info.CRC
            )
        return members if "info.txt" in members else {}

    def _searched(self) -> dict[str, _Member]:
        found = [(name, m) for name, m in map(self._member_at, self._signatures()) if m]
        if not any(name in (LOG, OLDEST_LOG) for name, _ in found):
            # The log's own header is lost. Its records can be found anywhere, unless it is packed.
            end = next((m.header for name, m in found if name == "info.txt"), self._length)
            return dict(found) | {LOG: _Member(0, 0, end, zipfile.ZIP_STORED, None)}
        members = {}
        for (name, member), following in zip(found, [*found[1:], None], strict=True):
            size = room = (following[1].header if following else self._length) - member.data
            if member.checksum is None:
                size -= _DESCRIPTOR_SIZE if following else 0
            elif name != LOG or not following:
                size = min(size, member.size)
            members[name] = member._replace(size=max(size, 0))
            # With no blocks, every reading after a lost or an added byte would be out of step.
            if name == OLDEST_LOG and following and member.checksum and room != member.size:
                raise self.refusal(f"its {OLDEST_LOG} has changed in length")
        return members

    def _signatures(self) -> list[int]:
        places = []
        for start in range(0, self._length, BLOCK):
            self._file.seek(start)
            data = self._file.read(BLOCK + len(_SIGNATURE) - 1)
            places += [start + match.start() for match in re.finditer(_SIGNATURE, data)]
        return places

    def _member_at(self, place: int) -> tuple[str, _Member | None]:
        self._file.seek(min(max(place, 0), self._length))
        data = self._file.read(_LONGEST_HEADER).ljust(_LONGEST_HEADER, b"\0")
        signature, flags, method, checksum, size, _, letters, extra = _HEADER.unpack_from(data)
        name = data[_HEADER.size :][:letters].decode(errors="replace")
        if place < 0 or signature != _SIGNATURE or not (0 < letters < 255 and name.isprintable()):
            return "", None
        start = place + _HEADER.size + letters + extra
        return name, _Member(
            place, start, size, method, None if flags & _SIZES_FOLLOW else checksum
        )
