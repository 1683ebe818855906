"""A mainland, and two islands in a row: a timetabled ferry to the first, and a guessed one on."""

import json

from tests.roads.drawing import at, osm_xml, way
from tests.roads.river_towns import edited
from tmtp_desktop import Problem, save
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.roads import service

LAND = [way((0, 0), (10, 0)), way((15, 0), (25, 0)), way((30, 0), (40, 0))]
SOUND = way((10, 0), (12, 0), (15, 0), route="ferry", name="Sound", duration="0:20")
OUTER = way((25, 0), (30, 0), route="ferry", name="Outer")
PLACES = {"Town": (5, 0), "Near": (20, 0), "Far": (35, 0)}


def islands(folder, ways=(*LAND, SOUND, OUTER), places=PLACES, depots=None, **more):
    (path := folder / "islands.osm").write_text(osm_xml(ways), encoding="utf-8")
    depots = depots or {"Depot": (1, 0)}
    (source_lat, source_lon), (lat, lon) = (
        zip(*(at(*spot) for spot in side.values()), strict=True) for side in (depots, places)
    )
    problem = Problem.from_arrays(
        [[None] * len(places)] * len(depots),
        [100] * len(depots),
        [10] * len(places),
        ["<="] * len(depots),
        source_names=list(depots),
        destination_names=list(places),
        source_lat=source_lat,
        source_lon=source_lon,
        destination_lat=lat,
        destination_lon=lon,
        **more,
    )
    return edited(problem, SetTravel(service.on_roads(path)))


def save_without_ferries(problem, path):
    """As the releases did that knew nothing of them."""
    save(problem, path)
    fields = json.loads(path.read_text("utf-8"))
    fields["roads"] = {key: fields["roads"][key] for key in ("file", "fingerprint", "vehicle")}
    path.write_text(json.dumps(fields))
    return path
