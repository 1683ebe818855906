"""A list of places as a problem, whose times are still to be computed."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from tmtp_desktop.formats.amounts import with_lines
from tmtp_desktop.formats.field_values import TIMES, parse_field
from tmtp_desktop.formats.numbers import (
    Limit,
    parse_limit,
    parse_relation,
    parse_signed,
    without_goods_unit,
)
from tmtp_desktop.formats.places.listing import Listing, Place
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.read.lines import RawLines, unique_names
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LAT, LEAST, LON, LineField
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed, quoted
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
        _numbers(place, place.side)
    except InputError as error:
        return str(error)
    return ""


def problem_of(listing: Listing) -> Problem:
    """Raises `InputError`, which names the first place at fault."""
    if all(place.side is None and not place.role for place in listing.places):
        raise InputError(
            'No place has a role. Add a column "role" with source or destination in it, or give '
            "the other side's list with --supply or --demand."
        )
    for place in listing.places:
        if fault := fault_of(place):
            raise InputError(f"{place.label}: {fault}")
    places = {side: [each for each in listing.places if each.side is side] for side in Side}
    shape = len(places[Side.SOURCES]), len(places[Side.DESTINATIONS])
    check_size(*shape)
    notices = list(listing.notices)
    sides = {side: _raw_lines(side, places[side], notices) for side in Side}
    blank = Problem.of(
        *(Lines.of(side, np.full(shape[side], np.nan)) for side in Side),
        times=np.full(shape, np.nan),
        time_unit=TIME_UNIT,
        goods_unit=_goods_unit(listing.places),
    )
    return with_lines(blank, sides).with_notices(*notices, *_assumed(listing.places))


def _numbers(place: Place, side: Side) -> tuple[Limit, dict[LineField, float]]:
    limit = parse_limit(without_goods_unit(place.amount)[0], place.number_format)
    fields = {}
    for heading, text in place.others.items():
        if text and (field := _field_headed(heading, side)) not in (None, LAT, LON):
            assert field is not None
            unit = _unit_of(heading) or TIME_UNIT
            value = parse_field(text, field, unit, None, place.number_format)
            fields[field] = value * SECONDS[unit] / SECONDS[TIME_UNIT] if field.measure.kind in TIMES else value
    if not math.isnan(least := fields.pop(LEAST, math.nan)):
        has_most = not math.isnan(limit.amount)
        limit = Limit(Relation.BETWEEN, limit.amount, least) if has_most else Limit(Relation.AT_LEAST, least)
    elif stated := parse_relation(place.relation):
        if limit.relation not in (None, stated):
            raise InputError(f"its amount is {quoted(place.amount)}, and its relation {stated.words}. Remove one.")
        limit = limit._replace(relation=stated)
    return limit, fields | {LEAST: limit.least, LAT: place.point[0], LON: place.point[1]}


def _raw_lines(side: Side, places: Sequence[Place], notices: list[str]) -> RawLines:
    names, renamed = unique_names(side, [place.name for place in places])
    limits, fields = zip(*(_numbers(place, side) for place in places), strict=True)
    notices += renamed
    if blank := [name for name, limit in zip(names, limits, strict=True) if math.isnan(limit.amount)]:
        notices.append(
            Notice(
                f"The list has no {side.amount_noun} for {counted(len(blank), side.noun)}: {listed(blank)}.",
                about=lambda problem: int(np.isnan(problem.lines(side).amounts).sum()),
            )
        )
    return RawLines(
        side,
        names,
        [limit.relation for limit in limits],
        [limit.amount for limit in limits],
        {field: [each.get(field, math.nan) for each in fields] for field in set().union(*fields)},
    )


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
    return next((place.amount.rpartition(" ")[2].lstrip("0123456789.,<>=") for place in first.values()), "")


def _assumed(places: Sequence[Place]) -> list[str]:
    headings = {
        heading: None
        for place in places
        for heading, text in place.others.items()
        if place.side is not None
        and (field := _field_headed(heading, place.side))
        and field.measure.kind in TIMES
        and not _unit_of(heading)
        and parse_signed(text)
    }
    return [f'Read {quoted(each)} in minutes. For hours, head it "{each} (h)".' for each in headings]
