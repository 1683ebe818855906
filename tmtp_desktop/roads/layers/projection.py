"""The coordinate systems that are read: longitude and latitude, UTM on WGS 84, and Web Mercator."""

import re
from collections.abc import Callable
from functools import partial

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
# WGS 84, and the datums that lie within two metres of it.
_DEGREES = {4326, 4979, 4258, 4269, 4283, 7844, 4674, 4167, 4148}
_DATUMS = (
    r"WGS\D{0,3}(19)?84|World.Geodetic.System.1984|ETRS|NAD.?83|North.American.1983|GDA|SIRGAS"
)
_WEB_MERCATOR = {3857, 3785, 900913, 102100, 102113}


def degrees(xy: Floats) -> Floats:
    return xy[:, ::-1]


def utm(zone: int, is_south: bool) -> Projection:
    """For eastings and northings in metres, in a zone from 1 to 60."""
    return partial(_utm, zone, is_south)


def by_code(code: int, name: str = "") -> Projection:
    """For an EPSG code."""
    if code in _DEGREES:
        return degrees
    if code in _WEB_MERCATOR:
        return _web_mercator
    if code // 100 in (326, 327) and 1 <= code % 100 <= 60:
        return utm(code % 100, code // 100 == 327)
    raise _unknown(name or f"EPSG:{code}")


def by_name(name: str) -> Projection:
    """For a name such as `urn:ogc:def:crs:EPSG::32738`."""
    if re.search("CRS:?84", name):
        return degrees
    if found := re.search(r"EPSG.*?(\d{4,6})$", name[:200], re.IGNORECASE):
        return by_code(int(found[1]))
    raise _unknown(name)


def by_text(wkt: str) -> Projection:
    """For well-known text, as in a `.prj` file."""
    found = re.match(r'\W*(\w+)\s*\[\s*"([^"]*)"', wkt)
    form, name = (found[1].upper(), found[2]) if found else ("", wkt)
    if re.search(_DATUMS, wkt.partition("TOWGS84")[0].partition("SPHEROID")[0], re.IGNORECASE):
        if form in ("GEOGCS", "GEOGCRS", "GEODCRS"):
            return degrees
        if re.search(r"(Web|Pseudo).Mercator", name, re.IGNORECASE):
            return _web_mercator
        zone = re.search(r"WGS.*UTM.zone.(\d\d?)([NS])$", name, re.IGNORECASE)
        if zone and not re.search("foot|feet", wkt, re.IGNORECASE):
            return by_code((32600 if zone[2] in "Nn" else 32700) + int(zone[1]), name)
    raise _unknown(name)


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


def _web_mercator(xy: Floats) -> Floats:
    x, y = xy.T / _AXIS
    return np.column_stack([np.degrees(np.arctan(np.sinh(y))), np.degrees(x)])


def _utm(zone: int, is_south: bool, xy: Floats) -> Floats:
    """Krüger's series to the third order, which is good to a millimetre within a zone."""
    n = _FLATTENING / (2 - _FLATTENING)
    scale = 0.9996 * _AXIS / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    betas = n / 2 - 2 * n**2 / 3 + 37 * n**3 / 96, n**2 / 48 + n**3 / 15, 17 * n**3 / 480
    deltas = 2 * n - 2 * n**2 / 3 - 2 * n**3, 7 * n**2 / 3 - 8 * n**3 / 5, 56 * n**3 / 15
    grid = (xy[:, 1] - 10_000_000 * is_south + 1j * (xy[:, 0] - 500_000)) / scale
    sphere = grid - sum(beta * np.sin(2 * k * grid) for k, beta in enumerate(betas, 1))
    conformal = np.arcsin(np.sin(sphere.real) / np.cosh(sphere.imag))
    lat = conformal + sum(delta * np.sin(2 * k * conformal) for k, delta in enumerate(deltas, 1))
    lon = zone * 6 - 183 + np.degrees(np.arctan2(np.sinh(sphere.imag), np.cos(sphere.real)))
    return np.column_stack([np.degrees(lat), (lon + 180) % 360 - 180])
