"""The optional numbers of a line, each declared once.

Validation, edits, the problem file, export, import and the grid's columns all follow this list.
"""

from dataclasses import dataclass

from tmtp_desktop.model.side import Side
from tmtp_desktop.model.values import Kind, Measure


@dataclass(frozen=True, eq=False)
class LineField:
    """`name` is its key in the problem file. `aliases` are other headings that mean it."""

    name: str
    measure: Measure
    sides: tuple[Side, ...]
    hint: str
    aliases: tuple[str, ...] = ()

    @property
    def heading(self) -> str:
        return self.measure.noun.capitalize()


VEHICLE_LOAD = LineField(
    "vehicle_load",
    Measure("vehicle load", Kind.QUANTITY, when_empty="a single trip", may_be_zero=False),
    (Side.SOURCES,),
    "What one vehicle carries on a trip. Blank sends everything at once.",
    aliases=("vehicle capacity", "truck load", "truck capacity", "truck size", "payload"),
)

LINE_FIELDS = (VEHICLE_LOAD,)


def fields_of(side: Side) -> tuple[LineField, ...]:
    return tuple(field for field in LINE_FIELDS if side in field.sides)
