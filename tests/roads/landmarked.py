"""Made-up roads files with landmarks. Spots are as in `drawing`."""

from tests.roads.drawing import osm_xml, way
from tmtp_desktop.roads import service

ROAD = way((0, 0), (10, 0), (10, 10), highway="primary")


def travel_with(folder, nodes, ways=(), sign=1):
    """`nodes` gives tags by spot. `ways` are pairs of spots and tags."""
    lone = [([spot], {}) for spot in nodes]
    path = folder / "landmarks.osm"
    path.write_text(osm_xml([ROAD, *ways, *lone], nodes, sign), encoding="utf-8")
    return service.on_roads(path)


def village(name, **tags):
    return {"place": "village", "name": name, **tags}


def island(west, south, east, north):
    """Anticlockwise, so that the land is on the left."""
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return corners, {"natural": "coastline"}
