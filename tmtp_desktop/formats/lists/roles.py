"""What a column of a list can be read as."""

from dataclasses import dataclass

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LAT, LINE_FIELDS, LON, LineField
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted


@dataclass(frozen=True)
class ColumnRole:
    """`key` is its name in a choice. No two columns of a list have the same role."""

    key: str
    label: str
    field: LineField | None = None


UNUSED = ColumnRole("unused", "Not used")
NAME = ColumnRole("name", "Name")
SIDE = ColumnRole("side", "Role")
AMOUNT = ColumnRole("amount", "Amount")
AMOUNTS = {side: ColumnRole(side.amount_noun, side.amount_noun.title()) for side in Side}
SUPPLY, DEMAND = AMOUNTS.values()
RELATION = ColumnRole("relation", "Relation")
LATITUDE = ColumnRole("latitude", "Latitude")
LONGITUDE = ColumnRole("longitude", "Longitude")
LAT_LON = ColumnRole("lat-lon", "Latitude, longitude")
LON_LAT = ColumnRole("lon-lat", "Longitude, latitude")
EASTING = ColumnRole("easting", "UTM easting")
NORTHING = ColumnRole("northing", "UTM northing")
ZONE = ColumnRole("zone", "UTM zone")
FIELDS = {
    each: ColumnRole(each.name.replace("_", "-"), each.heading, each)
    for each in LINE_FIELDS
    if each not in (LAT, LON)
}

AMOUNT_ROLES = (AMOUNT, SUPPLY, DEMAND)
POINTS = ((LATITUDE, LONGITUDE), (LAT_LON,), (LON_LAT,), (NORTHING, EASTING))
"""The ways in which a list can say where its places are."""
POINT_ROLES = tuple(role for way in POINTS for role in way)
ROLE_GROUPS = (
    (UNUSED,),
    (NAME, SIDE),
    (*AMOUNT_ROLES, RELATION),
    (*POINT_ROLES, ZONE),
    tuple(FIELDS.values()),
)
"""All roles, as a menu parts them."""

_BY_KEY = {role.key: role for group in ROLE_GROUPS for role in group}
_OTHER_KEYS = {"none": UNUSED, "not-used": UNUSED, "role": SIDE, "lat": LATITUDE, "lon": LONGITUDE}


def column_role(key: str) -> ColumnRole:
    """Raises `InputError`."""
    plain = "-".join(key.lower().replace("_", " ").split())
    if role := _BY_KEY.get(plain) or _OTHER_KEYS.get(plain):
        return role
    raise InputError(f"A column cannot be read as {quoted(key)}. Choose from {', '.join(_BY_KEY)}.")
