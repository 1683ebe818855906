"""Zip archives of layers: a KMZ, or shapefiles as they are downloaded."""

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers.kml import kml_layer
from tmtp_desktop.roads.layers.layer import Layer, refusing
from tmtp_desktop.roads.layers.shapefile import read_shapefile

MAX_UNPACKED_BYTES = 50 * 2**20
MAX_FILES = 1000
_LAYERS = (".kml", ".shp")
_COMPANIONS = (".dbf", ".prj", ".cpg")
_WORKBOOK_PARTS = {"xl/workbook.xml", "content.xml"}
# zipfile unpacks the other methods without regard to the size that a file claims.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_FAULTS = zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError
_DAMAGED = "It is damaged, cut short or protected by a password. Get it again, or unpack it."
_UNPACK = "Unpack it, and choose the file of places inside."


def holds_layers(path: Path) -> bool:
    """Whether a zip archive is one of layers, and no workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = {name.lower() for name in archive.namelist()}
    except _FAULTS:  # the list of names is at the end, so nothing but its own name is left to ask
        return path.suffix.lower() in (".kmz", ".zip")
    return names.isdisjoint(_WORKBOOK_PARTS) and any(name.endswith(_LAYERS) for name in names)


def read_archive(path: Path) -> Iterator[Layer]:
    with TemporaryDirectory() as folder:
        with refusing(_DAMAGED, *_FAULTS), zipfile.ZipFile(path) as archive:
            files = [Path(archive.extract(member, folder)) for member in _members(archive)]
        kml, shp = ([each for each in files if each.suffix.lower() == end] for end in _LAYERS)
        if kml and shp:
            raise InputError(f"It holds both KML and shapefiles, which may be the same. {_UNPACK}")
        if kml:
            yield kml_layer(path.stem, kml)
        for file in shp:
            yield from read_shapefile(file)


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Those that are read. Photos and icons stay packed, and do not count towards the limits."""
    members = [
        member
        for member in {each.filename: each for each in archive.infolist()}.values()
        if member.filename.lower().endswith(_LAYERS + _COMPANIONS)
        if not member.filename.startswith("__MACOSX/")
    ]
    if len(members) > MAX_FILES:
        raise InputError(f"It holds more than {MAX_FILES:,} files, which is the limit. {_UNPACK}")
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, which is the limit. "
            "Export only the places that you need, or unpack it if it holds a shapefile."
        )
    if any(member.compress_type not in _METHODS for member in members):
        raise InputError(f"It is packed by an unusual method. {_UNPACK}")
    return members
