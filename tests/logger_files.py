"""Simulated .cwa, .bin and .gt3x files. Times are in seconds from `START`."""

import struct
import zipfile
from datetime import datetime, timedelta
from functools import reduce
from operator import xor

import numpy as np

START = datetime(2026, 3, 4, 10)
ZERO = int((START - datetime(1970, 1, 1)).total_seconds())


def counts(number, size):
    """The readings of a block, at 256 counts per g. Each block has its own."""
    return np.random.default_rng(number).normal([0, 0, 256], 20, (size, 3)).astype("<i2")


def _packed(seconds):
    if seconds is None:
        return 0
    t = START + timedelta(seconds=seconds)
    date = (t.year - 2000) << 26 | t.month << 22 | t.day << 17
    return date | t.hour << 12 | t.minute << 6 | t.second


def cwa_block(number, seconds=None):
    """0.8 s at 100 Hz."""
    whole, late = divmod(80 * number if seconds is None else round(100 * seconds), 100)
    fields = (b"AX", 508, number, _packed(whole), 0x4A, 0x32, -late, 80)
    body = struct.pack("<2sH6xII6xBBhH", *fields) + counts(number, 80).tobytes()
    return body + struct.pack("<H", -sum(struct.unpack("<255H", body)) & 0xFFFF)


def write_cwa(path, blocks, seconds, set_at=None):
    """With None for `seconds`, the header states no span."""
    times = (_packed(None if seconds is None else 0), _packed(seconds), 0x4A, _packed(set_at))
    header = struct.pack("<4s9xII15xBI", b"MD\xfc\x03", *times)
    path.write_bytes(header.ljust(1024, b"\0") + b"".join(blocks))
    return path


def bin_block(number, seconds=None):
    """3 s at 100 Hz."""
    time = START + timedelta(seconds=3 * number if seconds is None else seconds)
    digits = (f"{x:03X}{y:03X}{z:03X}000" for x, y, z in (counts(number, 300) & 0xFFF).tolist())
    return (
        f"Recorded Data\r\nDevice Unique Serial Code:000001\r\nSequence Number:{number}\r\n"
        f"Page Time:{time:%Y-%m-%d %H:%M:%S}:{time.microsecond // 1000:03}\r\nUnassigned:\r\n"
        "Temperature:21.5\r\nBattery voltage:4.1000\r\nDevice Status:Recording\r\n"
        f"Measurement Frequency:100.0\r\n{''.join(digits)}\r\n"
    ).encode()


def write_bin(path, blocks, seconds):
    header = "Device Identity\r\nDevice Unique Serial Code:000001\r\n"
    header += "".join(f"{axis} gain:25600\r\n{axis} offset:0\r\n" for axis in "xyz")
    header += f"Number of Pages:{round((seconds or 0) / 3)}\r\n\r\n"
    path.write_bytes(header.encode() + b"".join(blocks))
    return path


def record(kind, seconds, payload):
    body = struct.pack("<BBIH", 0x1E, kind, ZERO + round(seconds), len(payload)) + payload
    return body + bytes([~reduce(xor, body) & 255])


def gt3x_block(number, seconds=None):
    """1 s at 30 Hz."""
    return record(26, number if seconds is None else seconds, counts(number, 30).tobytes())


def write_gt3x(path, log, seconds, rate=30, compression=zipfile.ZIP_STORED):
    info = f"Serial Number: TAS1\nSample Rate: {rate}\nAcceleration Scale: 256.0\n"
    if seconds is not None:
        first, last = ((ZERO + round(s) + 62_135_596_800) * 10**7 for s in (0, seconds))
        info += f"Start Date: {first}\nLast Sample Time: {last}\n"
    with zipfile.ZipFile(path, "w", compression) as archive:
        archive.writestr("log.bin", b"".join(log))
        archive.writestr("info.txt", info)
    return path
