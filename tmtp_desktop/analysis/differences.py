"""How two problems differ, in a few sentences."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from tmtp_desktop.analysis.explanation import field_in_words, limit_in_words
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.decimals import FLOAT_ERROR, SECONDS
from tmtp_desktop.model.fields import LEAST, fields_of
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import SHARE, Problem, Table
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, isolated, listed, number
from tmtp_desktop.model.values import Measure, MeasureKind

_MOST_TOLD = 5


class Pairing:
    """The lines that two problems have in common. `pairs[side]` has their places in each."""

    def __init__(self, before: Problem, after: Problem) -> None:
        self.before, self.after = before, after
        self.pairs = [_paired(before.lines(side).names, after.lines(side).names) for side in Side]
        self.time_ratio = Fraction(1)
        """Turns a time of `before` into the unit of `after`."""
        if before.time_unit and after.time_unit:
            self.time_ratio = Fraction(SECONDS[before.time_unit], SECONDS[after.time_unit])

    def names_after(self, side: Side) -> list[str]:
        """The lines of `before`, spelt as `after` spells those that it has."""
        names, spelt = list(self.before.lines(side).names), self.after.lines(side).names
        for old, new in self.pairs[side].T.tolist():
            names[old] = spelt[new]
        return names

    def differ(self, measure: Measure, old: Floats, new: Floats) -> Bools:
        if measure.kind in (MeasureKind.DURATION, MeasureKind.MOMENT) and self.time_ratio != 1:
            return ~np.isclose(old * float(self.time_ratio), new, FLOAT_ERROR, 0, equal_nan=True)
        return np.asarray((old != new) & ~(np.isnan(old) & np.isnan(new)))


def differences(pairing: Pairing) -> Iterator[str]:
    before, after = pairing.before, pairing.after
    if before.shortage != after.shortage:
        yield f"A shortage is {'now' if after.shortage == SHARE else 'no longer'} shared fairly."
    if before.roads and after.roads:
        yield from _travel(before.roads.travel, after.roads.travel)
    for side in Side:
        yield from _lines(pairing, side)
    for table in (Table.TIMES, Table.COSTS, Table.CAPACITIES):
        yield from _routes(pairing, table)


def _travel(before: Travel, after: Travel) -> Iterator[str]:
    """What the computed times rest on, which tells why they differ."""
    old, new = (
        f"a {each.vehicle} on {isolated(Path(each.file).name)}"
        if each.straight_speed is None
        else f"straight lines at {number(each.straight_speed)} km/h"
        for each in (before, after)
    )
    if old != new:
        yield f"The times are for {new}; they were for {old}."
    elif before.fingerprint != after.fingerprint:
        yield "The contents of the roads file differ."
    if before.file and after.file and before.vehicle is after.vehicle:
        for road_class, speed in after.speeds.items():
            if speed != (was := before.speeds[road_class]):
                yield f"{road_class.label}: {number(speed)} km/h, was {number(was)} km/h."
    for travel, other, when in (after, before, "Now"), (before, after, "No longer"):
        only = [each for each in travel.closures if each not in other.closures]
        for is_closed, state in (True, "closed"), (False, "slowed"):
            if labels := [travel.label_of(each) for each in only if each.is_closed is is_closed]:
                yield f"{when} {state}: {listed(labels, _MOST_TOLD)}."


def _paired(before: Sequence[str], after: Sequence[str]) -> Ints:
    index, taken = NameIndex(after), dict[int, int]()
    for old, name in enumerate(before):
        new = index.find(name)
        if new is not None and (new not in taken or name == after[new]):
            taken[new] = old
    return np.array([list(taken.values()), list(taken)], dtype=np.int64)


def _lines(pairing: Pairing, side: Side) -> Iterator[str]:
    problems, pairs = (pairing.before, pairing.after), pairing.pairs[side]
    for problem, kept, verb in zip(problems, pairs, ("Removed", "Added"), strict=True):
        if alone := np.delete(np.array(problem.lines(side).names, object), kept).tolist():
            yield f"{verb} {counted(len(alone), side.noun)}: {listed(alone)}."
    before, after = (problem.lines(side) for problem in problems)
    old, new = pairs
    differ = (before.lower[old] != after.lower[new]) | (before.upper[old] != after.upper[new])
    differ |= before.amounts[old] != after.amounts[new]
    for was, now in pairs.T[differ][:_MOST_TOLD].tolist():
        limits = limit_in_words(problems[0], side, was), limit_in_words(problems[1], side, now)
        yield _sentence(side.amount_noun, isolated(after.names[now]), *limits)
    yield from _more(differ, side.amount_noun, side.noun)
    for field in fields_of(side):
        if field is not LEAST:
            differ = pairing.differ(field.measure, before[field][old], after[field][new])
            for lines in pairs.T[differ][:_MOST_TOLD].tolist():
                values = (
                    "not given" if np.isnan(value) else field_in_words(problem, field, value)
                    for problem, line in zip(problems, lines, strict=True)
                    for value in [problem.lines(side)[field][line]]
                )
                yield _sentence(field.measure.noun, isolated(after.names[lines[1]]), *values)
            yield from _more(differ, field.measure.noun, side.noun)


def _routes(pairing: Pairing, table: Table) -> Iterator[str]:
    problems, (sources, destinations) = (pairing.before, pairing.after), pairing.pairs
    tables = [problem.table(table) for problem in problems]
    if all(values is None for values in tables):
        return
    old, new = (
        np.full((len(rows), len(columns)), np.nan)
        if values is None
        else values[np.ix_(rows, columns)]
        for values, rows, columns in zip(tables, sources, destinations, strict=True)
    )
    differ = pairing.differ(table.measure, old, new)
    for place in np.flatnonzero(differ)[:_MOST_TOLD].tolist():
        row, column = divmod(place, differ.shape[1])
        route = pairing.after.route_name(sources[1, row], destinations[1, column])
        was, now = (
            _cell(problems[0], table, old[row, column]),
            _cell(problems[1], table, new[row, column]),
        )
        yield _sentence(table.measure.noun, route, was, now)
    yield from _more(differ, table.measure.noun, "route")


def _cell(problem: Problem, table: Table, value: float) -> str:
    if np.isnan(value):
        return table.measure.when_empty or "not given"
    return duration(value, problem.time_unit) if table is Table.TIMES else number(value)


def _sentence(noun: str, name: str, was: str, now: str) -> str:
    return f"The {noun} of {name}: {now}, was {was}."


def _more(differ: Bools, noun: str, where: str) -> Iterator[str]:
    if (rest := int(np.count_nonzero(differ)) - _MOST_TOLD) > 0:
        yield f"The {noun} also differs for {counted(rest, f'other {where}')}."
