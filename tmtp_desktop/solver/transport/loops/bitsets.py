"""Sets of lines as Python integers: one operation joins or meets thousands of them."""

from collections.abc import Iterator

import numpy as np

from tmtp_desktop.model.arrays import Bools

_FEW = 16  # up to here, peeling bits off beats a round trip through numpy


def bits_of(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class PackedRows:
    """`bits_of` for the rows of a table, packed together and turned into integers one by one."""

    def __init__(self, flags: Bools) -> None:
        packed = np.packbits(np.ascontiguousarray(flags), axis=1, bitorder="little")
        self._data, self._width = packed.tobytes(), packed.shape[1]

    def bits(self, row: int) -> int:
        return int.from_bytes(self._data[row * self._width : (row + 1) * self._width], "little")


def first(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def rising(bits: int) -> Iterator[int]:
    """`members` one at a time, for whoever wants only the first few."""
    while bits:
        yield (line := first(bits))
        bits ^= 1 << line


def members(bits: int) -> list[int]:
    """The lines in the set, rising."""
    if bits.bit_count() > _FEW:
        packed = np.frombuffer(bits.to_bytes((bits.bit_length() + 7) // 8, "little"), np.uint8)
        found: list[int] = np.unpackbits(packed, bitorder="little").view(bool).nonzero()[0].tolist()
        return found
    found = []
    while bits:
        found.append(highest := bits.bit_length() - 1)
        bits ^= 1 << highest
    return found[::-1]
