"""A list of places as a problem, whose times are still to be computed."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import NamedTuple

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Answer, Choices, Question
from tmtp_desktop.formats.lists.amount_columns import NOTHING
from tmtp_desktop.formats.lists.places.place import Place, PlaceList, Value
from tmtp_desktop.formats.lists.places.points import NO_COORDINATES
from tmtp_desktop.formats.lists.roles import RELATION
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.read.lines import RawLines, added_up, unique_names
from tmtp_desktop.formats.tables.read.problem import built_lines
from tmtp_desktop.formats.values.fields import TIMES, parse_field
from tmtp_desktop.formats.values.numbers import (
    Limit,
    NumberFormat,
    parse_limit,
    parse_relation,
    parse_signed,
    without_goods_unit,
)
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.edits import Batch, Edit, InsertLines, SetLines
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LAT, LEAST, LON, LineField, fields_of
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.names import NameIndex, caseless
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.retiming import unit_scale
from tmtp_desktop.model.roads_edits import points_of
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, quoted
from tmtp_desktop.model.values import MeasureKind
from tmtp_desktop.roads.service import TIME_UNIT

_unit_of = cache(vocabulary.time_unit)


def fault_of(place: Place) -> str:
    """Why the place cannot go into a problem, with a small first letter. Empty if it can."""
    if place.unread:
        return place.unread
    if place.side is None:
        said = f"{quoted(place.role)} is not a role" if place.role else "it has no role"
        return f"{said}. Say whether it is a source or a destination."
    try:
        _Reading().numbers(place, place.side)
    except InputError as error:
        return str(error)
    return ""


def problem_of(listing: PlaceList, choices: Choices = UNCHOSEN) -> Problem:
    """Raises `InputError`, which names the first place at fault."""
    _check_sides(listing)
    _refuse_faults(listing)
    notices = [*listing.notices, *_assumed(listing.places, choices)]
    reading = _Reading(TIME_UNIT, None, choices)
    sides = {
        side: reading.lines(side, [each for each in listing.places if each.side is side], notices)
        for side in Side
    }
    check_size(*(len(raw.names) for raw in sides.values()))
    sources, destinations, assumed = built_lines(sides)
    return Problem.of(
        sources,
        destinations,
        times=np.full((len(sources), len(destinations)), np.nan),
        time_unit=TIME_UNIT,
        goods_unit=goods_unit_of(listing.places),
    ).with_notices(*notices, *assumed)


def completed_by(listing: PlaceList, problem: Problem) -> tuple[PlaceList, bool]:
    """A place gets the role and the point that it lacks from the line with its name.

    And whether any name is a line's.
    """
    indexes, places, is_any = [NameIndex(problem.lines(side).names) for side in Side], [], False
    points = [points_of(problem.lines(side)) for side in Side]
    for place in listing.places:
        sides = [side for side in Side if indexes[side].find(place.name) is not None]
        is_any |= bool(sides)
        if place.side is None and len(sides) == 1:
            place = replace(place, side=sides[0])
        if place.side in sides and place.side is not None and place.unread == NO_COORDINATES:
            lat, lon = points[place.side][indexes[place.side].find(place.name)].tolist()
            place = place if math.isnan(lat) else place.at((lat, lon))
        places.append(place)
    return replace(listing, places=tuple(places)), is_any


def merging(listing: PlaceList, problem: Problem) -> Edit:
    """A line that is named gets what the list says of it. Other places become last lines."""
    _refuse_faults(listing)
    edits: list[Edit] = []
    reading = _Reading(problem.time_unit or TIME_UNIT, problem.starts_at)
    ours, theirs = (
        without_goods_unit(f"1 {each}")[1]
        for each in (problem.goods_unit, goods_unit_of(listing.places))
    )
    if ours and theirs and ours != theirs:
        raise InputError(
            f"The list's amounts are in {goods_unit_of(listing.places)}, and the problem's in "
            f"{problem.goods_unit}. Use one unit throughout."
        )
    for side in Side:
        old, index = problem.lines(side), NameIndex(problem.lines(side).names)
        places = [place for place in listing.places if place.side is side]
        # Two of one name are two places, as they are in a new problem.
        apart = unique_names(side, [place.name for place in places])[0]
        places = [replace(p, name=p.name and name) for p, name in zip(places, apart, strict=True)]
        known = {line: each for each in places if (line := index.find(each.name)) is not None}
        new = [each for each in places if index.find(each.name) is None]
        if known:
            edits.append(_update(old, list(known), reading.lines(side, [*known.values()], [])))
        if new:
            names = unique_names(side, [*old.names, *(each.name for each in new)])[0][len(old) :]
            edits.append(_insertion(old, names, reading.lines(side, new, [])))
    return Batch(edits)


def _check_sides(listing: PlaceList) -> None:
    """As the command line words it. The preview lets nothing through that would fail here."""
    sides = {place.side for place in listing.places}
    sources = {each.role or each.name for each in listing.places if each.side is Side.SOURCES}
    for place in listing.places if sources else ():
        if place.side is None and place.role:
            raise Question(
                f"{place.label}: {quoted(place.role)} is not a role. Does it send or receive?",
                [
                    Answer("It receives, as do all others in doubt", {"source": sorted(sources)}),
                    Answer("It sends, and the others in doubt receive", {"source": place.role}),
                ],
            )
    if lacking := [side for side in Side if side not in sides]:
        fault = "has a role" if len(lacking) > 1 else f"is a {lacking[0].noun}"
        text = (
            f'No place {fault}. Add a column "role" with source or destination in it, name the '
            "sources with --source, or give the other side's list with --supply or --demand."
        )
        raise InputError(listing.lists[0].about(text) if listing.lists else text)


def _refuse_faults(listing: PlaceList) -> None:
    for place in listing.places:
        if fault := fault_of(place):
            raise InputError(f"{place.label}: {fault}")


def _update(old: Lines, lines: list[int], raw: RawLines) -> Edit:
    def filled(given: Sequence[float], before: Floats) -> Floats:
        return np.where(np.isnan(given), before[lines], given)

    relations = [new or old.relations[at] for at, new in zip(lines, raw.relations, strict=True)]
    fields = {field: filled(given, old[field]) for field, given in raw.fields.items()}
    fields[LEAST][[each is not Relation.BETWEEN for each in relations]] = np.nan
    return SetLines(
        old.side,
        lines,
        relations=relations,
        amounts=filled(raw.amounts, old.amounts),
        fields=fields,
    )


def _insertion(old: Lines, names: list[str], raw: RawLines) -> Edit:
    """A place that states no relation gets that of the last line."""
    usual = Relation.EXACTLY if old.relations[-1] is Relation.BETWEEN else old.relations[-1]
    relations = [relation or usual for relation in raw.relations]
    added = Lines.of(old.side, raw.amounts, names=names, relations=relations, fields=raw.fields)
    return InsertLines(range(len(old), len(old) + len(added)), added)


_Numbers = tuple[Limit, dict[LineField, float]]


class _Reading(NamedTuple):
    """For a problem with this unit of time and this start."""

    unit: str = TIME_UNIT
    start: datetime | None = None
    choices: Choices = UNCHOSEN

    def numbers(self, place: Place, side: Side) -> _Numbers:
        limit = parse_limit(without_goods_unit(place.amount)[0], place.number_format)
        fields = {
            role.field: self._field(role.field, value, place.number_format)
            for role, value in place.values.items()
            if role.field in fields_of(side)
        }
        if not math.isnan(least := fields.pop(LEAST, math.nan)):
            limit = Limit(Relation.BETWEEN, limit.amount, least)
            if math.isnan(limit.amount):
                limit = Limit(Relation.AT_LEAST, least)
        elif stated := parse_relation(place.relation):
            if limit.relation not in (None, stated):
                raise InputError(
                    f"{quoted(place.amount)} is not {stated.words}, as its relation says."
                )
            limit = limit._replace(relation=stated)
        return limit, fields | {LAT: place.point[0], LON: place.point[1]}

    def lines(self, side: Side, places: Sequence[Place], notices: list[str]) -> RawLines:
        groups = defaultdict[object, list[Place]](list)
        for at, place in enumerate(places):
            groups[(caseless(place.name), place.point) if self.choices.add_up else at].append(place)
        names, renamed = unique_names(side, [group[0].name for group in groups.values()])
        numbers = [self._added_up(group, side) for group in groups.values()]
        amounts = [limit.amount for limit, _ in numbers]
        notices += renamed
        if blank := [names[line] for line in np.flatnonzero(np.isnan(amounts))]:
            text = f"The list has no {side.amount_noun} for {listed(blank)}."
            notices.append(
                Notice(text, lambda problem: np.isnan(problem.lines(side).amounts).sum())
            )
        used = {field for _, fields in numbers for field in fields}
        fields = {field: [given.get(field, math.nan) for _, given in numbers] for field in used}
        fields[LEAST] = [limit.least for limit, _ in numbers]
        return RawLines(side, names, [limit.relation for limit, _ in numbers], amounts, fields)

    def _added_up(self, rows: Sequence[Place], side: Side) -> _Numbers:
        numbers, fields = [self.numbers(each, side) for each in rows], dict[LineField, float]()
        for place, (_, own) in zip(rows, numbers, strict=True):
            for field, value in own.items():
                if not math.isnan(value) and fields.setdefault(field, value) != value:
                    raise InputError(
                        f"{place.label}: its {field.measure.noun} differs from that of an earlier "
                        "row of this place. Make them agree."
                    )
        return added_up([limit for limit, _ in numbers]), fields

    def _field(self, field: LineField, value: Value, number_format: NumberFormat) -> float:
        own_unit = _unit_of(value.heading) or _chosen_unit(self.choices) or TIME_UNIT
        try:
            number = parse_field(value.text, field, own_unit, self.start, number_format)
        except InputError as error:
            raise InputError(f"under {quoted(value.heading)}, {error}") from None
        return number * unit_scale(own_unit, self.unit) if field.measure.kind in TIMES else number


def _chosen_unit(choices: Choices) -> str:
    return (choices.time_unit or "").removeprefix("none")


def goods_unit_of(places: Sequence[Place]) -> str:
    """Raises `InputError` if they have several."""
    first: dict[str, Place] = {}
    for place in places:
        if unit := without_goods_unit(place.amount)[1]:
            first.setdefault(unit, place)
    if len(first) > 1:
        one, other, *_ = first.values()
        raise InputError(
            f"{other.label}: {quoted(other.amount)} is not in the unit of {quoted(one.amount)}. "
            "Use one unit throughout."
        )
    return next(
        (place.amount.rpartition(" ")[2].lstrip("0123456789.,<>=") for place in first.values()), ""
    )


def _assumed(places: Sequence[Place], choices: Choices) -> list[str]:
    """Notices of cells that mean nothing on their place's side, and of how times were read."""
    told = dict[object, str]()
    for place in places:
        assert place.side is not None
        for role, value in place.values.items():
            if role.field in fields_of(place.side) and role.field:
                if notice := _about_time(role.field, value, choices):
                    told.setdefault((value.heading, ":" in value.text), notice)
            elif role not in (place.amount_role, RELATION) and value.text not in NOTHING:
                notice = f"{quoted(value.heading)} is not used for {place.side.plural}."
                told[notice] = notice
    return list(told.values())


def _about_time(field: LineField, value: Value, choices: Choices) -> str:
    heading, text = value
    if ":" in text and field.measure.kind is MeasureKind.MOMENT:
        return (
            f"Read {quoted(text)} under {quoted(heading)} as that long after the start. "
            "For times of day, give the problem a start and paste the list again."
        )
    has_unit = _unit_of(heading) or _chosen_unit(choices)
    if field.measure.kind in TIMES and parse_signed(text) and not has_unit:
        return f'Read {quoted(heading)} in minutes. For hours, head it "{heading} (h)".'
    return ""
