"""Unpacking the parts of a zipped workbook, within the size limit."""

import copy
import io
import zipfile
from collections.abc import Iterator

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_FILE_BYTES

_BYTES_PER_PIECE = 2**18
_TOO_LARGE = "The workbook unpacks to more than the limit of 1 GB. Save the table on its own."


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {
            part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()
        }
        if sum(part.file_size for part in self._zip.infolist()) > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)

    @property
    def names(self) -> list[str]:
        """In lower case: the programs that write workbooks do not agree on it."""
        return list(self._parts)

    def pieces(self, name: str, progress: Progress = UNWATCHED) -> Iterator[bytes]:
        """The bytes of a part. One that is larger than the archive claims is refused."""
        part = copy.copy(self._parts[name])
        claimed, size = part.file_size, 0
        part.file_size += 4 * _BYTES_PER_PIECE  # or zipfile stops at the claim, and hides the rest
        with self._zip.open(part) as stream:
            while piece := stream.read(_BYTES_PER_PIECE):
                size += len(piece)
                if size > claimed:
                    raise InputError("The workbook is damaged: it unpacks to more than it claims.")
                progress.report(size / claimed)
                yield piece

    def size(self, name: str) -> int:
        return self._parts[name].file_size
