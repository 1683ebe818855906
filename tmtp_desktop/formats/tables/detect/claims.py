"""Which cells are the supply and the demand. Numbers become amounts only on evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Candidate, Evidence, Judge, leaving_out
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, RELATIONS, TIMES, Role
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, SIDE_TOPICS, Topic
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.side import Side

ENOUGH = 2
"""The score from which a claim needs no help from the other side."""
HEADED = Evidence(5, "its heading")
QUANTITY = Evidence(3, "a heading of amounts")


@dataclass
class Edge:
    """What stands beside the lines of one side. Each block is one row or one column."""

    names: Block | None = None
    relations: Block | None = None
    fields: list[tuple[str, Block]] = field(default_factory=list)
    """Each after its heading."""
    claims: list["AmountClaim"] = field(default_factory=list)
    has_sums: bool = False
    is_reversed: bool = False
    """Whether the relations stand before the sums, as in `Supply ≥ Sent`."""
    by_name: bool = False
    """Whether its lines are joined to those of the times by their names."""
    is_foreign: bool = True
    """Whether its headings are all unknown, so that one of them may well mean amounts."""
    firsts: Ints | None = None
    """In a list of routes, the first row of each line."""

    @property
    def best(self) -> "AmountClaim | None":
        return max(self.claims, key=lambda each: each.score, default=None)

    @property
    def amounts(self) -> Block | None:
        return self.best.cells if self.best else None

    def claim(self, cells: Block, heading: str, *evidence: Evidence) -> None:
        self.claims.append(
            AmountClaim(cells, heading, list(evidence), self.firsts is not None, self)
        )


@dataclass(eq=False)
class AmountClaim(Candidate):
    """Cells that could be the amounts."""

    edge: Edge

    @property
    def total(self) -> float:
        cells = self.cells if self.edge.firsts is None else self.cells[self.edge.firsts, :]
        return float(np.nansum(cells.values()))

    @property
    def is_least(self) -> bool:
        """Whether it is the lower end of a range, whose upper end stands beside it."""
        others = [each for each in self.edge.claims if each is not self and each.score >= ENOUGH]
        return bool(others) and words.headed_relation(self.heading) is Relation.AT_LEAST


def said_by(heading: str, side: Side) -> Evidence:
    """What a heading says for or against that side's amounts."""
    topics = {*words.topics(heading), {"s": Topic.SUPPLY, "d": Topic.DEMAND}.get(heading.lower())}
    if not topics.isdisjoint(SIDE_TOPICS.values()):
        return HEADED if SIDE_TOPICS[side] in topics else Evidence(-HEADED.weight)
    if Topic.CAPACITY in topics and side is Side.SOURCES:  # stores have one too, but less often
        return QUANTITY._replace(weight=QUANTITY.weight + 0.5)
    if topics & AMOUNT_TOPICS or words.is_bound(heading):
        return QUANTITY
    return Evidence(ENOUGH, "its unit").when(words.mentions_goods(heading))


def with_amounts(layout: Layout, edges: Mapping[Side, Sequence[Edge]], judge: Judge) -> Layout:
    """The layout with each side's amounts and fields. Raises `Question`."""
    claims = {
        side: _rivals([each for edge in edges[side] for each in edge.claims]) for side in Side
    }
    taken = {}
    for side in Side:
        sure = [each for each in claims[side] if each.score >= ENOUGH]
        if sure or AMOUNTS[side] in judge.chosen:
            found = claims[side] if AMOUNTS[side] in judge.chosen else sure
            taken[side] = pick_amounts(judge, side, found, leaving_out(AMOUNTS[side]))
    doubtful = {side: [each for each in claims[side] if each.score >= 0] for side in Side}
    for side in Side:
        partners = [other] if (other := taken.get(side.other)) else doubtful[side.other]
        if side not in taken and doubtful[side]:
            taken[side], notice = _vouched_for(judge, side, doubtful[side], partners)
            layout = layout.with_notices(notice)
        if claim := taken.get(side):
            layout = with_claim(layout, side, claim)
        for edge in edges[side]:
            layout = with_fields(layout, side, edge)
    return layout


def pick_amounts(
    judge: Judge, side: Side, claims: list[AmountClaim], *others: Answer
) -> AmountClaim | None:
    question = f"Which cells hold the {side.amount_noun}?"
    return judge.pick(AMOUNTS[side], question, _rivals(claims), *others)


def _rivals(claims: Sequence[AmountClaim]) -> list[AmountClaim]:
    """Without copies, and without the lower ends of ranges."""
    rivals: dict[object, AmountClaim] = {}
    for claim in sorted(claims, key=lambda each: -each.score):
        if not claim.is_least:
            rivals.setdefault(len(claims) > 1 and tuple(claim.cells[:5000, :].texts()), claim)
    return list(rivals.values())


def _vouched_for(
    judge: Judge, side: Side, claims: list[AmountClaim], partners: list[AmountClaim]
) -> tuple[AmountClaim | None, str]:
    """Of numbers that no heading explains, those that the other side speaks for, and a notice."""
    role = AMOUNTS[side]
    # Beside a table of all places, one list fits both sides, and always balances with itself.
    partners = [each for each in partners if all(each.cells.area != c.cells.area for c in claims)]
    totals = [each.total for each in partners]
    balanced = [each for each in claims if np.isclose(totals, each.total).any()]
    claim, *rest = balanced or claims
    if not partners:
        return None, f"Left out {claim.label}: nothing shows it to be the {role.name}."
    if rest or not (balanced or claim.edge.is_foreign):
        answers = [*(judge.answer(role, each) for each in (claim, *rest)), leaving_out(role)]
        raise Question(f"Do any of these cells hold the {role.name}?", answers)
    reason = "the totals balance" if balanced else f"it has one number for each {side.noun}"
    return claim, f"Took {claim.label} for the {role.name}: {reason}."


def with_claim(layout: Layout, side: Side, claim: AmountClaim) -> Layout:
    edge = claim.edge
    layout = _with_part(layout, AMOUNTS[side], claim.cells, edge, claim.heading)
    for least in [each for each in edge.claims if each.is_least and each is not claim][:1]:
        layout = _with_part(layout, FIELDS[side][LEAST], least.cells, edge, least.heading)
    if edge.relations:
        layout = _with_part(layout, RELATIONS[side], edge.relations, edge)
        if edge.is_reversed:
            layout = replace(layout, reversed_signs=layout.reversed_signs | {edge.relations.area})
    elif relation := words.headed_relation(claim.heading):
        layout = replace(layout, headed_relations={**layout.headed_relations, side: relation})
    return with_fields(layout, side, edge)


def with_fields(layout: Layout, side: Side, edge: Edge) -> Layout:
    for heading, cells in edge.fields:
        named = words.field_headed(heading, side)
        if named and (role := FIELDS[side][named]) not in layout.areas:
            layout = _with_part(layout, role, cells, edge, heading)
    return layout


def _with_part(layout: Layout, role: Role, cells: Block, edge: Edge, heading: str = "") -> Layout:
    assert role.side is not None
    area = cells.area if edge.firsts is None else replace(cells.area, rows=layout.areas[TIMES].rows)
    names = {(role, role.side): edge.names.area} if edge.by_name and edge.names else {}
    unit = words.time_unit(f"time {heading}") if role.is_time else words.goods_unit(heading)
    areas, own_names = {**layout.areas, role: area}, {**layout.own_names, **names}
    return replace(layout, areas=areas, own_names=own_names, units={**layout.units, role: unit})
