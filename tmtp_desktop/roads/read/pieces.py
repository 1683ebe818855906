"""Cut OpenStreetMap's PBF and XML into pieces that are each a whole file.

libosmium reads a file in one call that tells nothing on the way. Pieces give progress, and a bound
on memory.
"""

import bz2
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers.layer import CUT_SHORT
from tmtp_desktop.roads.read import osm_xml

MAX_XML_BYTES = 16 * 2**30
_PBF_PIECE = 2**21
_XML_PIECE = 2**23
_LONGEST_PBF_HEADER, _LONGEST_PBF_BLOCK = 2**16, 2**25  # by the format's definition
_ELEMENT = re.compile(rb"<(?:node|way|relation)\s")
DAMAGED = "It is damaged. Download it again."


class Piece(NamedTuple):
    data: bytes
    format: str
    share_read: float


def pieces_of(file: BinaryIO, size: int, is_pbf: bool) -> Iterator[Piece]:
    return _pbf_pieces(file, size) if is_pbf else _xml_pieces(file, size)


def _pbf_pieces(file: BinaryIO, size: int) -> Iterator[Piece]:
    start, *stops = _block_ends(file, size)
    file.seek(0)
    header = file.read(start)
    for stop in stops:
        if stop - start >= _PBF_PIECE or stop == size:
            yield Piece(header + file.read(stop - start), "pbf", stop / size)
            start = stop


def _block_ends(file: BinaryIO, size: int) -> Iterator[int]:
    file.seek(0)
    while file.tell() < size:
        length = int.from_bytes(file.read(4))
        if length > _LONGEST_PBF_HEADER:
            raise InputError(DAMAGED)
        if file.tell() + length >= size:
            raise InputError(CUT_SHORT)
        if file.seek(_block_size(file.read(length)), 1) > size:
            raise InputError(CUT_SHORT)
        yield file.tell()


def _block_size(header: bytes) -> int:
    """Field 3 of a block's header, a Protocol Buffers message whose other fields are strings."""
    at = 0
    while at < len(header):
        key, value, shift = header[at], 0, 0
        for byte in header[at + 1 : at + 6]:
            value, shift = value | (byte & 0x7F) << shift, shift + 7
            if byte < 0x80:
                break
        if key == 3 << 3 and 0 < value <= _LONGEST_PBF_BLOCK:
            return value
        at += 1 + shift // 7 + value
    raise InputError(DAMAGED)


def _xml_pieces(file: BinaryIO, size: int) -> Iterator[Piece]:
    file.seek(max(0, size - 4096))
    has_ending = size <= 4096 or b"</osm" in file.read()
    file.seek(0)
    head = file.read(3)
    file.seek(0)
    text: BinaryIO | io.BufferedIOBase = file
    if head.startswith(b"\x1f\x8b"):
        text = gzip.GzipFile(fileobj=file)
    elif head.startswith(b"BZh"):
        text = bz2.BZ2File(file)
    data = _read(text)
    if b"<osm" not in data[:4096]:
        raise InputError("It is not OpenStreetMap data.")
    if text is file and not has_ending:
        raise InputError(CUT_SHORT)
    opening = data[: found.start()] if (found := _ELEMENT.search(data)) else b""
    while more := _read(text):
        if text.tell() > MAX_XML_BYTES:
            raise InputError(
                f"It unpacks to more than {MAX_XML_BYTES >> 30} GB, which is the limit. "
                "Use the .osm.pbf file of the region that you need."
            )
        if not (found := _ELEMENT.search(more)):
            if len(data) > 2 * _XML_PIECE:  # no element is nearly that long
                raise InputError(DAMAGED)
            data += more
            continue
        yield Piece(
            osm_xml.plain(data + more[: found.start()] + b"</osm>"), "osm", file.tell() / size
        )
        data = opening + more[found.start() :]
    yield Piece(osm_xml.plain(data), "osm", 1.0)


def _read(text: BinaryIO | io.BufferedIOBase) -> bytes:
    try:
        return text.read(_XML_PIECE)
    except EOFError:
        raise InputError(CUT_SHORT) from None
    except (OSError, zlib.error) as error:
        if getattr(error, "errno", None):  # the disk's fault, not the file's
            raise
        raise InputError(DAMAGED) from None
