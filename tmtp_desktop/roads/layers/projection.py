"""The coordinate systems that are read: degrees, transverse Mercator such as UTM, and Web Mercator.

No datum is shifted, so only those are read that lie within about two metres of WGS 84.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted

Projection = Callable[[Floats], Floats]
"""From rows of x and y to rows of latitude and longitude."""

HOW_TO_EXPORT = (
    "Export it in longitude and latitude: in QGIS, right-click the layer, choose Export, "
    "Save Features As, and set the CRS to EPSG:4326."
)
_AXIS, _FLATTENING = 6_378_137.0, 1 / 298.257223563
_DEGREES = {4326, 4979, 4258, 4269, 4283, 7844, 4674, 4167, 4148, 4617, 6318}
_WEB_MERCATOR = {3857, 3785, 900913, 102100, 102113}
# Runs of EPSG codes: the first code, its zone, the last zone, and the side of the equator.
_UTM_RUNS = {
    "WGS 84": [(32601, 1, 60, "N"), (32701, 1, 60, "S")],
    "NAD83": [(26901, 1, 23, "N"), (3708, 1, 19, "N"), (3740, 10, 19, "N"), (6330, 1, 19, "N")],
    "CSRS": [(3154, 7, 10, "N"), (2955, 11, 13, "N"), (3158, 14, 16, "N"), (2958, 17, 21, "N")],
    "ETRS89": [(25828, 28, 37, "N"), (3040, 28, 37, "N"), (3006, 33, 33, "N"), (3067, 35, 35, "N")],
    "GDA": [(28348, 48, 58, "S"), (7846, 46, 59, "S")],
    "SIRGAS 2000": [(31965, 11, 22, "N"), (31977, 17, 25, "S")],
    "SIRGAS 1995": [(31986, 17, 22, "N"), (31992, 17, 25, "S")],
    "Mexico ITRF": [(4484, 11, 16, "N"), (6366, 11, 16, "N")],
    "JGD": [(3097, 51, 55, "N"), (6688, 51, 55, "N")],
    "DGN95": [(23866, 46, 52, "N"), (23877, 47, 54, "S")],
}
# The datums on WGS 84's ellipsoid, or on GRS 1980, share its centre too. These are the exceptions.
_SHIFTED = re.compile(
    r"GGRS|Greek|Israel.1993|D_Israel\"|IG05|Kuwait|KUDAMS|\bNGN\b|D_NGN|Viet.?nam|VN.2000|CGRS"
    r"|Cyprus|Ouvea|Xrail|towgs84[_=]|ABRIDGEDTRANSFORMATION",
    re.IGNORECASE,
)
_MOST_SHIFT = 2.5  # metres, along any axis
_NUMBER = r"\s*([-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)\s*"
_NAMED_NUMBER = rf'\s*\[\s*"[^"]*"\s*,{_NUMBER}'
_PARAMETER = re.compile(rf'PARAMETER\s*\[\s*"([^"]*)"\s*,{_NUMBER}(?:,\s*\w*UNIT{_NAMED_NUMBER})?')
_PARAMETERS = {
    "latitude of origin": "latitude",
    "latitude of natural origin": "latitude",
    "central meridian": "longitude",
    "longitude of natural origin": "longitude",
    "scale factor": "scale",
    "scale factor at natural origin": "scale",
    "false easting": "easting",
    "false northing": "northing",
}


def degrees(xy: Floats) -> Floats:
    return xy[:, ::-1]


def utm(zone: int, is_south: bool) -> Projection:
    """For eastings and northings in metres, in a zone from 1 to 60."""
    return _TransverseMercator(0, zone * 6 - 183, 0.9996, 500_000, 10_000_000 * is_south)


def by_code(code: int, name: str = "", wkt: str = "") -> Projection:
    """For an EPSG code. One that is not listed is read from its well-known text, if given."""
    if code in _DEGREES:
        return degrees
    if code in _WEB_MERCATOR:
        return _web_mercator
    for first_code, first_zone, last_zone, side in chain(*_UTM_RUNS.values()):
        if first_zone <= (zone := code - first_code + first_zone) <= last_zone:
            return utm(zone, side == "S")
    if projection := _from_text(wkt):
        return projection
    raise _unknown(name or f"EPSG:{code}")


def by_name(name: str) -> Projection:
    """For a name such as `urn:ogc:def:crs:EPSG::32738`."""
    if re.search("CRS:?84", name):
        return degrees
    if found := re.search(r"EPSG.*?(\d{4,6})$", name[:200], re.IGNORECASE):
        return by_code(int(found[1]))
    raise _unknown(name)


def by_text(wkt: str) -> Projection:
    """For well-known text, as in a `.prj` file: ESRI's, or either version of OGC's."""
    if projection := _from_text(wkt):
        return projection
    raise _unknown(found[1] if (found := re.search('"([^"]*)"', wkt)) else wkt)


def located(xy: Floats, projection: Projection) -> Floats:
    """Rows of latitude and longitude. Refuses what cannot be in the system that the file names."""
    with np.errstate(all="ignore"):
        points = projection(xy)
    if (is_off := ~(np.abs(points) <= (90, 180)).all(axis=1)).any():
        x, y = xy[is_off.argmax()]
        if abs(x) <= 90 and abs(y) <= 180:
            raise InputError(
                f"It has a point at x {x:.10g}, y {y:.10g}, so longitude and latitude look "
                "swapped. Export it with the longitude as x."
            )
        raise InputError(
            f"It has a point at x {x:.10g}, y {y:.10g}, which is no longitude and latitude. "
            + HOW_TO_EXPORT
        )
    return points


def _unknown(name: str) -> InputError:
    return InputError(
        f"Its coordinate system is {quoted(name)}, which is not read. {HOW_TO_EXPORT}"
    )


def _from_text(wkt: str) -> Projection | None:
    # Heights have a unit of their own, and the area of use may name any country.
    wkt = re.split(r"\b(?:VERT\w*|USAGE|AREA|REMARK)\s*\[", wkt[: 2**16])[0]
    if not _is_near_wgs84(wkt):
        return None
    if not (projected := re.search(r'PROJCR?S\s*\[\s*"([^"]*)"', wkt)):
        return degrees if re.search(r"GEO[GD]CR?S\s*\[", wkt) else None
    if re.search(r"(Web|Pseudo).Mercator", projected[1], re.IGNORECASE):
        return _web_mercator
    return _transverse_mercator(wkt)


def _is_near_wgs84(wkt: str) -> bool:
    axis = re.search(f"(?:SPHEROID|ELLIPSOID){_NAMED_NUMBER}", wkt)
    meridian = re.search(f"PRIMEM{_NAMED_NUMBER}", wkt)
    shift = re.search(rf"TOWGS84\s*\[{_NUMBER},{_NUMBER},{_NUMBER}", wkt)
    if shift and max(abs(float(each)) for each in shift.groups()) > _MOST_SHIFT:
        return False
    if (meridian and float(meridian[1]) != 0) or _SHIFTED.search(wkt.partition("GEO")[2]):
        return False
    return axis is not None and abs(float(axis[1]) - _AXIS) < 1


def _transverse_mercator(wkt: str) -> Projection | None:
    """None for another method, for axes that run west or south, and for a parameter too many."""
    method = r'(PROJECTION|METHOD)\s*\[\s*"(Transverse.Mercator|Gauss.Kruger)"'
    if not re.search(method, wkt, re.IGNORECASE) or re.search(
        r'",\s*(west|south)', wkt, re.IGNORECASE
    ):
        return None
    units = re.findall(f"UNIT{_NAMED_NUMBER}", wkt)
    unit, given = float(units[-1]) if units else 1.0, {}
    for name, number, own_unit in _PARAMETER.findall(wkt):
        key = _PARAMETERS.get(name.lower().replace("_", " "), name)
        if key in ("latitude", "longitude"):
            given[key] = float(number) * (math.degrees(float(own_unit)) if own_unit else 1)
        else:
            given[key] = float(number) * float(own_unit or (1 if key == "scale" else unit))
    if given.keys() != set(_PARAMETERS.values()):
        return None
    return _TransverseMercator(**given, unit=unit)


def _web_mercator(xy: Floats) -> Floats:
    x, y = xy.T / _AXIS
    return np.column_stack([np.degrees(np.arctan(np.sinh(y))), np.degrees(x)])


@dataclass(frozen=True)
class _TransverseMercator:
    """The origin in degrees, the scale there, and its false easting and northing in metres."""

    latitude: float
    longitude: float
    scale: float
    easting: float
    northing: float
    unit: float = 1.0
    """Metres to one of x or y."""

    def __call__(self, xy: Floats) -> Floats:
        """Krüger's series to the third order, which is good to a millimetre within a zone."""
        n = _FLATTENING / (2 - _FLATTENING)
        radius = self.scale * _AXIS / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
        arcs = -3 * n / 2 + 9 * n**3 / 16, 15 * n**2 / 16, -35 * n**3 / 48
        betas = -n / 2 + 2 * n**2 / 3 - 37 * n**3 / 96, -(n**2) / 48 - n**3 / 15, -17 * n**3 / 480
        deltas = 2 * n - 2 * n**2 / 3 - 2 * n**3, 7 * n**2 / 3 - 8 * n**3 / 5, 56 * n**3 / 15
        x, y = (xy * self.unit - (self.easting, self.northing)).T / radius
        sphere = _with_sines(y + _with_sines(np.radians(self.latitude), arcs) + 1j * x, betas)
        lat = _with_sines(np.arcsin(np.sin(sphere.real) / np.cosh(sphere.imag)), deltas)
        lon = self.longitude + np.degrees(np.arctan2(np.sinh(sphere.imag), np.cos(sphere.real)))
        return np.column_stack([np.degrees(lat), (lon + 180) % 360 - 180])


def _with_sines(angle: Floats, weights: tuple[float, ...]) -> Floats:
    return angle + sum(weight * np.sin(2 * k * angle) for k, weight in enumerate(weights, 1))
