"""What the cells of an area can be read as."""

from dataclasses import dataclass

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LineField, fields_of
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted
from tmtp_desktop.model.values import MeasureKind


@dataclass(frozen=True)
class Role:
    """What an area holds: a number for each route, or with a `side`, something for each line."""

    name: str
    side: Side | None = None
    field: LineField | None = None

    @property
    def key(self) -> str:
        """Its name in a choice."""
        return self.name.replace(" ", "-")

    @property
    def is_time(self) -> bool:
        """Whether it is a field that counts in the unit of the times."""
        return self.field is not None and self.field.measure.kind in (
            MeasureKind.DURATION,
            MeasureKind.MOMENT,
        )

    @property
    def opposite(self) -> "Role | None":
        """The same role for the other side, if that side has it."""
        if self.side is None:
            return self
        if self.field:
            return FIELDS[self.side.other].get(self.field)
        return next(each[self.side.other] for each in _BY_SIDE if each[self.side] is self)


TABLES = {table: Role(table.value) for table in Table}
NAMES = {side: Role(f"{side.noun} names", side) for side in Side}
AMOUNTS = {side: Role(side.amount_noun, side) for side in Side}
RELATIONS = {side: Role(f"{side.amount_noun} relations", side) for side in Side}
FIELDS = {
    side: {each: Role(f"{side.noun} {each.measure.noun}", side, each) for each in fields_of(side)}
    for side in Side
}
TIMES, COSTS, CAPACITIES, PLAN = TABLES.values()
SUPPLY, DEMAND = AMOUNTS.values()
MINUTES = Role("extra minutes")
"""In a list of routes that gives each time as hours and minutes."""
_BY_SIDE = NAMES, AMOUNTS, RELATIONS
ROLES = (
    *TABLES.values(),
    MINUTES,
    *(each[side] for each in _BY_SIDE for side in Side),
    *(role for side in Side for role in FIELDS[side].values()),
)


def role_named(key: str) -> Role:
    """Raises `InputError`."""
    for role in ROLES:
        if role.key == "-".join(key.lower().replace("_", " ").split()):
            return role
    keys = ", ".join(role.key for role in ROLES)
    raise InputError(f"Cells cannot be read as {quoted(key)}. Choose from {keys}.")
