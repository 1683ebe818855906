"""Small made-up networks, drawn in kilometres east and north of a spot in the Indian Ocean."""

import math
from xml.sax.saxutils import quoteattr

import numpy as np

from tmtp_desktop.model.roads import Travel, VehicleKind
from tmtp_desktop.roads.read.files import read_network
from tmtp_desktop.roads.router import Router

ORIGIN = (-8.0, 64.0)
KM_PER_DEGREE = 111.19508  # on a sphere of the Earth's mean radius


def at(east, north):
    lat = ORIGIN[0] + north / KM_PER_DEGREE
    lon = ORIGIN[1] + east / KM_PER_DEGREE / math.cos(math.radians(ORIGIN[0]))
    return round(lat, 7), round(lon, 7)


def way(*spots, **tags):
    """Without tags, an unclassified road."""
    return list(spots), tags if tags.keys() & {"route", "waterway"} else {
        "highway": "unclassified",
        **tags,
    }


def osm_xml(ways, barriers=None, sign=1, relations=()):
    """Ways meet where they share a spot. A third number in a spot makes it a node of its own.

    A relation is its tags and its members: the numbers of ways from 1, perhaps each with a role.
    """
    ids = {}
    for spots, _ in ways:
        for spot in spots:
            ids.setdefault(spot, sign * (len(ids) + 1))
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for spot, node in ids.items():
        lat, lon = at(*spot[:2])
        tags = _tags((barriers or {}).get(spot, {}))
        lines.append(f'<node id="{node}" lat="{lat}" lon="{lon}">{tags}</node>')
    for number, (spots, tags) in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{ids[spot]}"/>' for spot in spots)
        lines.append(f'<way id="{sign * number}">{nodes}{_tags(tags)}</way>')
    for number, (tags, members) in enumerate(relations, 1):
        pairs = (each if isinstance(each, tuple) else (each, "") for each in members)
        parts = "".join(f'<member type="way" ref="{sign * n}" role="{role}"/>' for n, role in pairs)
        lines.append(f'<relation id="{sign * number}">{parts}{_tags(tags)}</relation>')
    return "\n".join([*lines, "</osm>\n"])


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(str(v))}/>" for k, v in tags.items())


def network_of(folder, ways, barriers=None):
    path = folder / "roads.osm"
    path.write_text(osm_xml(ways, barriers), encoding="utf-8")
    return read_network(path)


def points(*spots):
    return np.array([at(*spot) for spot in spots])


def seconds(network, start, end, closures=(), **travel):
    """By car, unless another vehicle is given."""
    router = Router(network, Travel("roads", **{"vehicle": VehicleKind.CAR, **travel}))
    return router.journeys(points(start), points(end), closures).seconds.item()
