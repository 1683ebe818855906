"""KML: placemarks in folders, with their fields as data or as a table in the description."""

import html
import os
import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import listed, quoted
from tmtp_desktop.roads.layers import projection
from tmtp_desktop.roads.layers.layer import Feature, Layer, Shape
from tmtp_desktop.roads.layers.markup import properties_of, read_tree, text_of

_Folders = tuple[str, ...]
"""The names of those that an element lies in, from the outermost."""

_SHAPES = {
    "Point": Shape.POINT,
    "LineString": Shape.LINE,
    "Track": Shape.LINE,
    "LinearRing": Shape.AREA,
}
_HOLDERS = ("MultiGeometry", "MultiTrack", "Polygon", "outerBoundaryIs")
_LONGEST_FOLDER = 200  # it is repeated for each placemark
_HTML = re.compile(r"<(script|style)\b.*?(?:</\1>|$)|<[a-z/!][^<>]*>", re.IGNORECASE)
_ROW = re.compile(r"<tr\b[^<>]*>|</table>", re.IGNORECASE)
_CELL = re.compile(r"<t[dh]\b[^<>]*>", re.IGNORECASE)


def read_kml(path: Path) -> Iterator[Layer]:
    yield kml_layer(path.stem, [path])


def kml_layer(name: str, files: list[Path]) -> Layer:
    """The placemarks of all `files`, as a KMZ has several. No link is followed."""
    placemarks, links = [], []
    own_files = set(map(os.path.normpath, files))
    for file in files:
        for folders, item in _items(read_tree(file), ()):
            if item.tag == "Placemark":
                placemarks.append((folders, item))
            elif item.tag == "NetworkLink":
                address = text_of(item.find("*/href"))
                if os.path.normpath(file.parent / unquote(address)) not in own_files:
                    links.append(quoted(text_of(item.find("name")) or address))
    if links and not placemarks:
        raise InputError(
            f"It holds only a link to {listed(links)}, and links are never followed. Export the "
            'places themselves: in Google My Maps, untick "Keep data up to date".'
        )
    # The folders that hold every placemark tell none from another.
    levels = zip(*{folders for folders, _ in placemarks}, strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    features = (
        feature
        for folders, placemark in placemarks
        for feature in _features(placemark, " / ".join(folders[shared:])[:_LONGEST_FOLDER])
    )
    notice = f"Left out what lies behind {listed(links)}: links are never followed."
    return Layer(name, projection.degrees, features, len(placemarks), notice if links else "")


def _items(container: Element, folders: _Folders) -> Iterator[tuple[_Folders, Element]]:
    if name := text_of(container.find("name")):
        folders = (*folders, name[:_LONGEST_FOLDER])
    for item in container:
        if item.tag in ("Document", "Folder"):
            yield from _items(item, folders)
        else:
            yield folders, item


def _features(placemark: Element, folder: str) -> Iterator[Feature]:
    properties = properties_of(_fields(placemark, folder))
    parts: dict[Shape, list[Floats]] = {}
    for geometry in _geometries(placemark):
        try:
            if len(xy := _coordinates(geometry)):
                parts.setdefault(_SHAPES[geometry.tag], []).append(xy)
        except ValueError:
            raise InputError(
                f"The coordinates of {quoted(properties.get('name', placemark.tag))} are damaged. "
                "Write the longitude and then the latitude, as in 43.2551,-11.7042."
            ) from None
    if Shape.POINT in parts:  # an outline with a pin is one place, which stands at the pin
        parts.pop(Shape.AREA, None)
    if not parts:
        yield Feature(None, [], properties)
    for shape, found in parts.items():
        yield Feature(shape, found, properties)


def _geometries(holder: Element) -> Iterator[Element]:
    for child in holder:
        if child.tag in _HOLDERS:
            yield from _geometries(child)
        elif child.tag in _SHAPES:
            yield child


def _coordinates(geometry: Element) -> Floats:
    """Raises `ValueError`, also for decimal commas, which would give another place."""
    if geometry.tag == "Track":
        points = [text_of(each).split() for each in geometry.findall("coord") if text_of(each)]
    else:
        # KoboToolbox puts a space after the comma, though a space is what parts two points.
        text = re.sub(" ?, ?", ",", text_of(geometry.find("coordinates")))
        points = [each.rstrip(",").split(",") for each in text.split()]
    if any(len(each) > 3 for each in points) or (geometry.tag == "Point" and len(points) > 1):
        raise ValueError
    return np.array([(float(x), float(y)) for x, y, *_ in points])


def _fields(placemark: Element, folder: str) -> Iterator[tuple[str, str]]:
    yield "name", text_of(placemark.find("name"))
    yield "folder", folder
    for data in placemark.iterfind("ExtendedData/Data"):
        heading = _plain(text_of(data.find("displayName"))) or data.get("name", "")
        yield heading, text_of(data.find("value"))
    for data in placemark.iterfind("ExtendedData/SchemaData/SimpleData"):
        yield data.get("name", ""), text_of(data)
    yield "address", text_of(placemark.find("address"))
    description = text_of(placemark.find("description"))
    yield from _table(description) or [("description", _plain(description))]


def _table(description: str) -> list[tuple[str, str]]:
    """ArcGIS writes the fields nowhere but here, a heading and a value to each row."""
    rows = (_CELL.split(row)[1:] for row in _ROW.split(description))
    pairs = (map(_plain, cells) for cells in rows if len(cells) == 2)
    return [(heading, "" if value == "<Null>" else value) for heading, value in pairs]


def _plain(text: str) -> str:
    return " ".join(html.unescape(_HTML.sub(" ", text)).split())
