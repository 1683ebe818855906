"""A list of places as a problem, whose times are still to be computed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np

from tmtp_desktop.formats.lists.places.listing import Place, PlaceList
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.read.lines import RawLines, unique_names
from tmtp_desktop.formats.tables.read.problem import built_lines
from tmtp_desktop.formats.values.fields import TIMES, parse_field
from tmtp_desktop.formats.values.numbers import (
    Limit,
    parse_limit,
    parse_relation,
    parse_signed,
    without_goods_unit,
)
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.edits import Batch, Edit, InsertLines, SetLines
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LAT, LEAST, LON, LineField
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.retiming import unit_scale
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, quoted
from tmtp_desktop.model.values import MeasureKind
from tmtp_desktop.roads.service import TIME_UNIT

_field_headed = cache(vocabulary.field_headed)
_unit_of = cache(vocabulary.time_unit)


def fault_of(place: Place) -> str:
    """Why the place cannot go into a problem, with a small first letter. Empty if it can."""
    if place.unread:
        return place.unread
    if place.side is None:
        said = f"{quoted(place.role)} is not a role" if place.role else "it has no role"
        return f"{said}. Say whether it is a source or a destination."
    try:
        _numbers(place, place.side, TIME_UNIT)
    except InputError as error:
        return str(error)
    return ""


def problem_of(listing: PlaceList) -> Problem:
    """Raises `InputError`, which names the first place at fault."""
    if all(place.side is None and not place.role for place in listing.places):
        raise InputError(
            'No place has a role. Add a column "role" with source or destination in it, or give '
            "the other side's list with --supply or --demand."
        )
    _refuse_faults(listing)
    notices = [*listing.notices, *_assumed(listing.places)]
    sides = {
        side: _raw_lines(
            side, [each for each in listing.places if each.side is side], TIME_UNIT, notices
        )
        for side in Side
    }
    check_size(*(len(raw.names) for raw in sides.values()))
    sources, destinations, assumed = built_lines(sides)
    return Problem.of(
        sources,
        destinations,
        times=np.full((len(sources), len(destinations)), np.nan),
        time_unit=TIME_UNIT,
        goods_unit=_goods_unit(listing.places),
    ).with_notices(*notices, *assumed)


def with_known_sides(listing: PlaceList, problem: Problem) -> tuple[PlaceList, bool]:
    """Those with no role get that of the line with their name. And whether any name is a line's."""
    indexes, places, is_any = [NameIndex(problem.lines(side).names) for side in Side], [], False
    for place in listing.places:
        sides = [side for side in Side if indexes[side].find(place.name) is not None]
        is_any |= bool(sides)
        places.append(
            replace(place, side=sides[0]) if place.side is None and len(sides) == 1 else place
        )
    return replace(listing, places=tuple(places)), is_any


def merging(listing: PlaceList, problem: Problem) -> Edit:
    """A line that is named gets what the list says of it. Other places become last lines."""
    _refuse_faults(listing)
    edits: list[Edit] = []
    unit, start = problem.time_unit or TIME_UNIT, problem.starts_at
    ours, theirs = (
        without_goods_unit(f"1 {each}")[1]
        for each in (problem.goods_unit, _goods_unit(listing.places))
    )
    if ours and theirs and ours != theirs:
        raise InputError(
            f"The list's amounts are in {_goods_unit(listing.places)}, and the problem's in "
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
            edits.append(
                _update(old, list(known), _raw_lines(side, [*known.values()], unit, [], start))
            )
        if new:
            names = unique_names(side, [*old.names, *(each.name for each in new)])[0][len(old) :]
            edits.append(_insertion(old, names, _raw_lines(side, new, unit, [], start)))
    return Batch(edits)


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


def _numbers(
    place: Place, side: Side, unit: str, start: datetime | None = None
) -> tuple[Limit, dict[LineField, float]]:
    limit = parse_limit(without_goods_unit(place.amount)[0], place.number_format)
    fields = {}
    for heading, text in place.others.items():
        if text and (field := _field_headed(heading, side)) and field not in (LAT, LON):
            own_unit = _unit_of(heading) or TIME_UNIT
            fields[field] = parse_field(text, field, own_unit, start, place.number_format)
            if field.measure.kind in TIMES:
                fields[field] *= unit_scale(own_unit, unit)
    if not math.isnan(least := fields.pop(LEAST, math.nan)):
        limit = Limit(Relation.BETWEEN, limit.amount, least)
        if math.isnan(limit.amount):
            limit = Limit(Relation.AT_LEAST, least)
    elif stated := parse_relation(place.relation):
        if limit.relation not in (None, stated):
            raise InputError(f"{quoted(place.amount)} is not {stated.words}, as its relation says.")
        limit = limit._replace(relation=stated)
    return limit, fields | {LEAST: limit.least, LAT: place.point[0], LON: place.point[1]}


def _raw_lines(
    side: Side,
    places: Sequence[Place],
    unit: str,
    notices: list[str],
    start: datetime | None = None,
) -> RawLines:
    names, renamed = unique_names(side, [place.name for place in places])
    numbers = [_numbers(place, side, unit, start) for place in places]
    amounts = [limit.amount for limit, _ in numbers]
    notices += renamed
    if blank := [names[line] for line in np.flatnonzero(np.isnan(amounts))]:
        text = f"The list has no {side.amount_noun} for {listed(blank)}."
        notices.append(Notice(text, lambda problem: np.isnan(problem.lines(side).amounts).sum()))
    used = {field for _, fields in numbers for field in fields}
    fields = {field: [given.get(field, math.nan) for _, given in numbers] for field in used}
    return RawLines(side, names, [limit.relation for limit, _ in numbers], amounts, fields)


def _goods_unit(places: Sequence[Place]) -> str:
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


def _assumed(places: Sequence[Place]) -> list[str]:
    told: dict[tuple[str, bool], str] = {}
    for place in places:
        for heading, text in place.others.items():
            field = None if place.side is None else _field_headed(heading, place.side)
            if field is None or field.measure.kind not in TIMES:
                continue
            if is_clock := ":" in text and field.measure.kind is MeasureKind.MOMENT:
                notice = (
                    f"Read {quoted(text)} under {quoted(heading)} as that long after the start. "
                    "For times of day, give the problem a start and paste the list again."
                )
            elif parse_signed(text) and not _unit_of(heading):
                notice = f'Read {quoted(heading)} in minutes. For hours, head it "{heading} (h)".'
            else:
                continue
            told.setdefault((heading, is_clock), notice)
    return list(told.values())
