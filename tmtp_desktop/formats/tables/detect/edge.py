"""What a table or a list holds for the lines of one side."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, RELATIONS
from tmtp_desktop.model.lines import Side


class Claim(NamedTuple):
    """A line of cells that could be the amounts. The higher its rank, the surer that is."""

    rank: int
    line: Block
    heading: str


@dataclass
class Edge:
    """Each block is one row or one column of the sheet."""

    names: Block | None = None
    amounts: Block | None = None
    relations: Block | None = None
    others: list[tuple[str, Block]] = field(default_factory=list)
    """Lines that are headed as a field, each after its heading."""
    heading: str = ""
    """That of the amounts."""
    rival: Block | None = None
    """Another line that could as well be the amounts."""
    has_sums: bool = False
    left_out: list[Block] = field(default_factory=list)

    def take_best(self, claims: list[Claim]) -> int:
        """Make the surest claim the amounts, and return its rank."""
        rank = max((claim.rank for claim in claims), default=0)
        if best := [claim for claim in claims if claim.rank == rank]:
            _, self.amounts, self.heading = best[0]
            others = (each.line for each in best[1:] if each.line.texts() != self.amounts.texts())
            self.rival = next(others, None)
        return rank


def with_edge(layout: Layout, side: Side, edge: Edge, *, by_name: bool) -> Layout:
    """The layout with an edge's amounts for that side. Raises `InputError` if they are in doubt."""
    if edge.amounts and edge.rival:
        raise edge.rival.sheet.error(
            *edge.rival.cell(0, 0),
            f"both {edge.amounts.area} and {edge.rival.area} could be the {side.amount_noun}. "
            f'Keep one, headed "{side.amount_noun.capitalize()}".',
        )
    parts = {AMOUNTS[side]: edge.amounts, RELATIONS[side]: edge.relations}
    for heading, line in edge.others:
        if named := words.field_headed(heading, side):
            parts[FIELDS[side][named]] = line
    areas = {role: part.area for role, part in parts.items() if part}
    names = {(role, side): edge.names.area for role in areas if by_name and edge.names}
    relation = None if edge.relations else words.headed_relation(edge.heading)
    return replace(
        layout,
        areas={**layout.areas, **areas},
        own_names={**layout.own_names, **names},
        headed_relations={**layout.headed_relations, **({side: relation} if relation else {})},
    )
