"""A problem with newer numbers from its table, and what those changed.

What the file gives, or gave before, follows the file. All else stays, by the names of the lines.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.edits import Batch, SetDetails
from tmtp_desktop.model.fields import DUE, LEAST, READY, fields_of
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.notices import subject_of
from tmtp_desktop.model.problem import DETAILS, Problem, Table, checked_cells
from tmtp_desktop.model.retiming import retiming, unit_scale
from tmtp_desktop.model.roads import Roads, taken
from tmtp_desktop.model.roads_edits import is_located, priced
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, listed

AMOUNT = "amount"
_NOUNS = {"starts_at": "start", "shortage": "rule for a shortage"}


def given_by(problem: Problem) -> tuple[dict[str, str], list[dict[str, str]]]:
    """The `given` and the `lines` of an `Origin`, for a problem as it was read."""
    details = {name: str(value) for name in DETAILS if (value := getattr(problem, name))}
    sides = []
    for lines in map(problem.lines, Side):
        columns = {AMOUNT: lines.amounts} | {each.name: lines[each] for each in lines.fields}
        words = [np.where(np.isnan(each), "", f" {key}").tolist() for key, each in columns.items()]
        texts = map("".join, zip(lines.relations, *words, strict=True))
        sides.append(dict(zip(lines.names, texts, strict=True)))
    return details | {table.value: "" for table in problem.tables()}, sides


def renewed(old: Problem, new: Problem) -> Problem:
    """`old`, with `new` as the newer reading of its origin. Raises `InputError`."""
    assert old.origin is not None
    given, lines = old.origin.given, old.origin.lines
    old, new = _alike(old, new)
    sides, olds, news = zip(
        *(_lines(old.lines(side), new.lines(side), lines[side]) for side in Side), strict=True
    )
    in_file = np.outer(news[0] >= 0, news[1] >= 0)
    parts: dict[str, Any] = {}
    for table in Table:
        ours, theirs = _cells(old.table(table), olds), _cells(new.table(table), news)
        if theirs is None:
            parts[table] = None if table in given else ours
        elif table is Table.TIMES and old.roads:
            parts[table], parts["roads"] = _on_roads(old, sides, olds, theirs, in_file)
            new = new.with_notices("The times between places on the map are computed, not read.")
        else:
            # Roads may open a route that the file does not have, and that needs its cost.
            is_ours = table is Table.COSTS and np.isnan(theirs) & ~np.isnan(parts["times"])
            parts[table] = theirs if ours is None else np.where(is_ours | ~in_file, ours, theirs)
    parts["costs"], unpriced = priced(parts["costs"], parts["times"])
    for table in Table:
        if parts[table] is not None:
            parts[table], _ = checked_cells(table, parts[table], *sides)
    problem = replace(old, sources=sides[0], destinations=sides[1], origin=new.origin, **parts)
    true = (each for each in new.notices if subject_of(each, new) == subject_of(each, problem))
    return replace(problem, notices=(*unpriced, *true))


def _alike(old: Problem, new: Problem) -> tuple[Problem, Problem]:
    """Both in one unit and from one start. `old` takes those details that changed in the file."""
    origin, details, notices = old.origin, {}, []
    assert origin is not None
    for name in DETAILS:
        value, before = getattr(new, name), origin.given.get(name, "")
        may_be_cleared = name != "time_unit" and str(getattr(old, name)) == before
        if str(value) != before if value else may_be_cleared:
            details[name] = value
    unit = details.get("time_unit", old.time_unit)
    conversion = unit_scale(old.time_unit, unit)
    scale = 1 if "time_unit" in details else origin.scale
    if _differ(scale, 1):
        notices.append(f"The file counts its times in units of {duration(scale, unit)}, as before.")
    words = {word for side in origin.lines for text in side.values() for word in str(text).split()}
    is_same_clock = "starts_at" not in details and bool(words & {READY.name, DUE.name})
    if shift := origin.shift * conversion * is_same_clock:
        notices.append(
            "The file's ready and due times keep their places on the clock, as they did when the "
            f"start was moved by {duration(abs(shift), unit)}."
        )
    old, _ = Batch([SetDetails(**details), *retiming(old, unit, conversion)]).apply(old)
    retimed, _ = Batch([*retiming(new, unit, scale, shift)]).apply(new)
    return old, retimed.with_notices(*notices, *new.notices)


def _lines(before: Lines, after: Lines, given: Mapping[str, str]) -> tuple[Lines, Ints, Ints]:
    """The file's lines and those added by hand; and where each is in `before` and in `after`."""
    found, known = _positions(before.names, after.names), _positions([*given], before.names)
    # While one of the file's lines is missing, any other may be that line under a new name.
    is_added = (known < 0) & (np.count_nonzero(known >= 0) == len(given))
    added = np.setdiff1d(np.flatnonzero(is_added), found)
    places = np.minimum(added - np.arange(len(added)), len(after))
    olds, news = np.insert(found, places, added), np.insert(np.arange(len(after)), places, -1)
    texts = [*given.values(), Relation.EXACTLY]  # the last is for a line that the file lacked
    gave = [str(texts[at]).split() for at in taken(known, olds, blank=-1)]

    def merged(key: str, ours: Floats, theirs: Floats) -> Floats:
        is_ours = np.isnan(theirs := taken(theirs, news)) & [key not in each for each in gave]
        return np.where(is_ours, taken(ours, olds), theirs)

    amounts = merged(AMOUNT, before.amounts, after.amounts)
    fields = {each: merged(each.name, before[each], after[each]) for each in fields_of(after.side)}
    names, relations = [], []
    for old, new, words, is_crossed in zip(olds, news, gave, fields[LEAST] > amounts, strict=True):
        # Most files leave the relations to be assumed, so only a change in one counts.
        is_ours = new < 0 or (old >= 0 and after.relations[new] in words and not is_crossed)
        names.append(after.names[new] if new >= 0 else before.names[old])
        relations.append(before.relations[old] if is_ours else after.relations[new])
    fields[LEAST][[each is not Relation.BETWEEN for each in relations]] = np.nan
    for field, values in fields.items():
        if field.needs:
            values[np.isnan(fields[field.needs])] = np.nan
    lines = Lines.of(after.side, amounts, names=names, relations=relations, fields=fields)
    return lines, olds, news


def _on_roads(
    old: Problem, sides: Sequence[Lines], olds: Sequence[Ints], read: Floats, in_file: Bools
) -> tuple[Floats, Roads]:
    """Times that were `read` hold where a place has no coordinates, or until it is computed."""
    assert old.roads is not None
    roads = old.roads.picked(Side.SOURCES, olds[0]).picked(Side.DESTINATIONS, olds[1])
    located = [taken(is_located(old.lines(side)), olds[side], blank=False) for side in Side]
    is_on_map = np.outer(*map(is_located, sides))
    is_ours = ~in_file | (is_on_map & np.outer(*located))
    for side in Side:
        roads.points[side][~located[side]] = np.nan
    computed = np.where(is_ours, roads.computed, np.where(is_on_map, read, np.nan))
    times = np.where(is_ours, _cells(old.times, olds), read)
    return times, replace(roads, computed=computed, kept=roads.kept & is_ours)


def what_changed(old: Problem, new: Problem) -> str:
    changes = list(_changes(old, new))
    return f"{listed(changes, most=len(changes))}." if changes else "nothing has changed."


def _changes(old: Problem, new: Problem) -> Iterator[str]:
    for name in DETAILS:
        if getattr(old, name) != getattr(new, name):
            yield f"the {_NOUNS.get(name, name.replace('_', ' '))} changed"
    unit = new.time_unit
    old, _ = Batch([*retiming(old, unit, unit_scale(old.time_unit, unit))]).apply(old)
    olds = [_positions(old.lines(side).names, new.lines(side).names) for side in Side]
    for side, found in zip(Side, olds, strict=True):
        before, after = old.lines(side), new.lines(side)
        gone = np.setdiff1d(np.arange(len(before)), found)
        for lines, which, verb in (
            (after, np.flatnonzero(found < 0), "added"),
            (before, gone, "removed"),
        ):
            if which.size:
                named = listed([lines.names[at] for at in which])
                yield f"{counted(which.size, side.noun)} {verb} ({named})"
        if (np.diff(found[found >= 0]) < 0).any():
            yield f"the order of the {side.plural} changed"
        columns = {
            "spelling": np.array(before.names, object)[found] != np.array(after.names, object),
            "relation": np.array(before.relations)[found] != np.array(after.relations),
            side.amount_noun: _differ(before.amounts[found], after.amounts),
            **{
                field.measure.noun: _differ(before[field][found], after[field])
                for field in fields_of(side)
            },
        }
        for noun, changed in columns.items():
            if names := [after.names[at] for at in np.flatnonzero(changed & (found >= 0))]:
                yield f"the {noun} of {listed(names)} changed"
    is_shared = np.outer(olds[0] >= 0, olds[1] >= 0)
    for table in old.tables() | new.tables():
        earlier, values = _cells(old.table(table), olds), new.table(table)
        if earlier is None or values is None:
            yield f"the {table} {'added' if earlier is None else 'removed'}"
        elif count := np.count_nonzero(_differ(earlier, values) & is_shared):
            yield f"the {table.measure.noun} of {counted(int(count), 'route')} changed"


def _positions(names: Sequence[str], wanted: Sequence[str]) -> Ints:
    """Where each wanted name is among `names`, or -1. No two get the same place."""
    index, exact = NameIndex(names), set(wanted)
    places: dict[int, int] = {}
    for line, name in enumerate(wanted):
        if (at := index.find(name)) is not None and (names[at] == name or names[at] not in exact):
            places[at] = line
    found = np.full(len(wanted), -1)
    found[[*places.values()]] = [*places]
    return found


def _cells(values: Floats | None, lines: Sequence[Ints]) -> Any:
    return None if values is None else taken(taken(values, lines[0]), lines[1], 1)


def _differ(first: Floats | float, second: Floats | float) -> Any:
    return ~np.isclose(first, second, rtol=1e-12, atol=0, equal_nan=True)
