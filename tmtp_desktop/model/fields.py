"""The optional numbers of a line, each declared once.

Validation, edits, the problem file, export, import and the grid's columns all follow this list.
"""

from dataclasses import dataclass

from tmtp_desktop.model.side import Side
from tmtp_desktop.model.values import Measure, MeasureKind


@dataclass(frozen=True, eq=False)
class LineField:
    """`name` is its key in the problem file. `aliases` are other headings that mean it.

    A line can have it only together with the field that it `needs`. `version` is the first version
    of the file format that holds it.
    """

    name: str
    measure: Measure
    sides: tuple[Side, ...]
    hint: str
    aliases: tuple[str, ...] = ()
    needs: "LineField | None" = None
    version: int = 2

    @property
    def heading(self) -> str:
        return self.measure.noun.capitalize()


LEAST = LineField(
    "least",
    Measure("least amount", MeasureKind.QUANTITY),
    tuple(Side),
    "The lower end of a range, whose upper end is the amount.",
    aliases=("min", "minimum", "at least"),
)
VEHICLE_LOAD = LineField(
    "vehicle_load",
    Measure("vehicle load", MeasureKind.QUANTITY, when_empty="a single trip", may_be_zero=False),
    (Side.SOURCES,),
    "What one vehicle carries on a trip. Blank sends everything at once.",
    aliases=("vehicle capacity", "truck load", "truck capacity", "truck size", "payload"),
    version=1,
)
VEHICLES = LineField(
    "vehicles",
    Measure("number of vehicles", MeasureKind.COUNT, "one on each route", may_be_zero=False),
    (Side.SOURCES,),
    "How many vehicles serve all of its routes together. Blank gives each route its own.",
    aliases=("trucks", "lorries", "number of trucks", "fleet", "fleet size"),
    needs=VEHICLE_LOAD,
)
TURNAROUND = LineField(
    "turnaround",
    Measure("turnaround", MeasureKind.DURATION, "none"),
    (Side.SOURCES,),
    "The time for unloading and reloading, once between any two trips of a vehicle.",
    aliases=("turnaround time", "reload time", "reloading time"),
    needs=VEHICLE_LOAD,
)
READY = LineField(
    "ready",
    Measure("ready time", MeasureKind.MOMENT, "at once"),
    (Side.SOURCES,),
    "Nothing leaves before this time. Blank is ready from the start.",
    aliases=("ready at", "ready from", "available from", "release time", "earliest departure"),
)
DUE = LineField(
    "due",
    Measure("due time", MeasureKind.MOMENT, "any time"),
    (Side.DESTINATIONS,),
    "Nothing may arrive later than this time. Blank allows any time.",
    aliases=("due by", "due at", "deadline", "latest arrival", "needed by"),
)
LAT = LineField(
    "lat",
    Measure("latitude", MeasureKind.DEGREES, limit=90),
    tuple(Side),
    "Degrees north of the equator, on WGS 84. South is negative.",
)
LON = LineField(
    "lon",
    Measure("longitude", MeasureKind.DEGREES, limit=180),
    tuple(Side),
    "Degrees east of Greenwich, on WGS 84. West is negative.",
    aliases=("lng", "long"),
)

LINE_FIELDS = (LEAST, VEHICLE_LOAD, VEHICLES, TURNAROUND, READY, DUE, LAT, LON)


def fields_of(side: Side) -> tuple[LineField, ...]:
    return tuple(field for field in LINE_FIELDS if side in field.sides)
