"""The optional fields of the lines, as the Problem menu offers them."""

from typing import NamedTuple

from tmtp_desktop.gui.grid.cells import OPTIONAL_FIELDS, is_coordinate
from tmtp_desktop.model.fields import LineField


class FieldGroup(NamedTuple):
    """Fields that come and go together."""

    noun: str
    fields: tuple[LineField, ...]

    @property
    def title(self) -> str:
        return self.noun.title().replace(" Of ", " of ")

    @property
    def to_add(self) -> set[LineField]:
        """These, and those that they need."""
        return {*self.fields, *(field.needs for field in self.fields if field.needs)}

    @property
    def to_remove(self) -> set[LineField]:
        """These, and those that need them."""
        return {*self.fields, *(field for field in OPTIONAL_FIELDS if field.needs in self.fields)}


def field_groups() -> list[FieldGroup]:
    groups: dict[str, list[LineField]] = {}
    for field in OPTIONAL_FIELDS:
        plural = f"{field.measure.noun.removesuffix('s')}s"
        noun = "coordinates" if is_coordinate(field) else plural
        groups.setdefault(noun, []).append(field)
    return [FieldGroup(noun, tuple(fields)) for noun, fields in groups.items()]
