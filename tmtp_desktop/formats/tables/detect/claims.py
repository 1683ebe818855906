"""Which cells are the supply and the demand. Numbers become amounts only on evidence."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tmtp_desktop.formats.choices import Question
from tmtp_desktop.formats.field_values import TIMES as TIME_KINDS
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Candidate, Evidence, Judge, leaving_out
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, RELATIONS, TIMES, Role
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.side import Side

ENOUGH = 2
"""The score from which a claim needs no help from the other side."""
HEADED = Evidence(5, "its heading")
SIGNED = Evidence(4, "its relations")
QUANTITY = Evidence(3, "a heading of amounts")


@dataclass
class Edge:
    """What stands beside the lines of one side. Each block is one row or one column."""

    names: Block | None = None
    relations: Block | None = None
    fields: list[tuple[str, Block]] = field(default_factory=list)
    """Each after its heading."""
    claims: list["Claim"] = field(default_factory=list)
    has_sums: bool = False

    @property
    def best(self) -> "Claim | None":
        return max(self.claims, key=lambda each: each.score, default=None)

    @property
    def amounts(self) -> Block | None:
        return self.best.cells if self.best else None

    def claim(
        self, cells: Block, heading: str, *evidence: Evidence, is_column: bool = False
    ) -> None:
        self.claims.append(Claim(cells, heading, list(evidence), is_column, self))


@dataclass(eq=False)
class Claim(Candidate):
    """Cells that could be the amounts."""

    edge: Edge
    by_name: bool = False
    is_foreign: bool = True
    """Whether the headings around it are unknown too, so that its own may well mean amounts."""

    @property
    def total(self) -> float:
        return float(np.nansum(self.cells.values()))

    @property
    def is_least(self) -> bool:
        return words.headed_relation(self.heading) is Relation.AT_LEAST


def with_amounts(layout: Layout, claims: Mapping[Side, Sequence[Claim]], judge: Judge) -> Layout:
    """The layout with each side's amounts. Raises `Question`."""
    open_claims = {side: _rivals(claims[side]) for side in Side}
    taken = {
        side: pick_amounts(judge, side, sure)
        for side, found in open_claims.items()
        if (
            sure := [
                each for each in found if each.score >= ENOUGH or AMOUNTS[side] in judge.chosen
            ]
        )
    }
    for side, found in open_claims.items():
        if side not in taken and (doubtful := [each for each in found if each.score >= 0]):
            other = taken.get(side.other)
            partners = (
                [other] if other else [each for each in open_claims[side.other] if each.score >= 0]
            )
            if partners:
                taken[side] = _vouched_for(judge, side, doubtful, partners)
            else:
                flags = judge.answer(AMOUNTS[side], doubtful[0]).flags
                layout = layout.with_notices(
                    f"Left out {doubtful[0].label}: nothing shows it to be the "
                    f"{side.amount_noun}. If it is, choose it ({flags})."
                )
    for side, claim in taken.items():
        layout = with_claim(layout, side, claim) if claim else layout
    return layout


def pick_amounts(
    judge: Judge, side: Side, claims: Sequence[Claim], *, may_lack: bool = True
) -> Claim | None:
    role = AMOUNTS[side]
    return judge.pick(
        role, f"Which cells hold the {role.name}?", _rivals(claims), *[leaving_out(role)] * may_lack
    )


def _rivals(claims: Sequence[Claim]) -> list[Claim]:
    """Without copies, and without the lower ends of ranges."""
    rivals: dict[tuple[str, ...], Claim] = {}
    for claim in sorted(claims, key=lambda each: -each.score):
        has_most = any(each.score >= ENOUGH and not each.is_least for each in claim.edge.claims)
        if not (claim.is_least and has_most):
            rivals.setdefault(tuple(claim.cells.texts()) if len(claims) > 1 else (), claim)
    return list(rivals.values())


def _vouched_for(judge: Judge, side: Side, claims: list[Claim], partners: list[Claim]) -> Claim:
    """Of numbers that no heading explains, those that the other side's amounts speak for."""
    totals = [each.total for each in partners]
    balanced = [each for each in claims if any(math.isclose(each.total, at) for at in totals)]
    claim = (balanced or claims)[0]
    if len(balanced or claims) > 1 or not (balanced or claim.is_foreign):
        role = AMOUNTS[side]
        answers = [judge.answer(role, each) for each in balanced or claims]
        raise Question(
            f"Do any of these cells hold the {role.name}?", [*answers, leaving_out(role)]
        )
    reason = "the totals balance" if balanced else f"it has one number for each {side.noun}"
    return replace(claim, evidence=[Evidence(0, reason)])


def with_claim(layout: Layout, side: Side, claim: Claim) -> Layout:
    edge = claim.edge
    least = next(
        (each.cells for each in edge.claims if each.is_least and each.cells is not claim.cells),
        None,
    )
    parts = {
        AMOUNTS[side]: claim.cells,
        RELATIONS[side]: edge.relations,
        FIELDS[side][LEAST]: least,
    }
    layout = _with_parts(
        layout, side, parts, edge.names if claim.by_name else None, claim.is_column
    )
    if not edge.relations and (relation := words.headed_relation(claim.heading)):
        layout = replace(layout, headed_relations={**layout.headed_relations, side: relation})
    if not claim.score and claim.evidence and claim.evidence[0].words:
        reason = claim.evidence[0].words
        layout = layout.with_notices(f"Took {claim.label} for the {side.amount_noun}: {reason}.")
    return with_fields(layout, side, edge, by_name=claim.by_name, is_column=claim.is_column)


def with_fields(
    layout: Layout, side: Side, edge: Edge, *, by_name: bool, is_column: bool = False
) -> Layout:
    for heading, cells in edge.fields:
        named = words.field_headed(heading, side)
        if named and (role := FIELDS[side][named]) not in layout.areas:
            layout = _with_parts(
                layout, side, {role: cells}, edge.names if by_name else None, is_column
            )
            if named.measure.kind in TIME_KINDS and (unit := words.time_unit(f"time {heading}")):
                layout = replace(layout, units={**layout.units, role: unit})
    return layout


def _with_parts(
    layout: Layout,
    side: Side,
    parts: Mapping[Role, Block | None],
    names: Block | None,
    is_column: bool,
) -> Layout:
    areas = {role: part.area for role, part in parts.items() if part}
    if is_column:
        areas = {role: replace(area, rows=layout.areas[TIMES].rows) for role, area in areas.items()}
    own_names = {(role, side): names.area for role in areas if names}
    return replace(
        layout, areas={**layout.areas, **areas}, own_names={**layout.own_names, **own_names}
    )
