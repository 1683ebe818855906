"""What other blocks add to a table of times: amounts, costs, capacities and a plan.

In a model for a spreadsheet's solver, the amounts usually stand around a second table of the same
shape, which holds the shipments.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.numbers import natural_unit
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.edge import with_edge
from tmtp_desktop.formats.tables.detect.matrix import Matrix
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.formats.tables.roles import (
    AMOUNTS,
    CAPACITIES,
    COSTS,
    NAMES,
    PLAN,
    RELATIONS,
    TIMES,
)
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.names import loose

_SUBJECTS = (Topic.SHIPPED, Topic.COST, Topic.CAPACITY, Topic.TIME, Topic.DISTANCE)
_ROLES = {Topic.COST: COSTS, Topic.CAPACITY: CAPACITIES, Topic.PLAN: PLAN}


def subject(matrix: Matrix) -> Topic | None:
    """What a table holds. Shipments show in their sums, the others in the nearest title."""
    sample = matrix.values[:50, :50]
    said = next(filter(None, map(_subject_of, [*matrix.titles, sample.sheet.name])), None)
    is_summed = any(edge.has_sums and (edge.amounts or edge.relations) for edge in matrix.edges)
    is_void = not np.nan_to_num(sample.values()).any() and not any(
        map(natural_unit, sample.texts())
    )
    if said is not Topic.PLAN and (
        is_summed or (is_void and said is not Topic.CAPACITY and matrix.values.kinds.size <= 2500)
    ):
        return Topic.SHIPPED
    return said


def _subject_of(title: str) -> Topic | None:
    topics = words.topics(title)
    if words.sole_topics(title) == {Topic.PLAN}:
        return Topic.PLAN
    measures = [topic for topic in topics if topic in _SUBJECTS[1:]]
    if measures:
        # In "Time limit" and "Cost in minutes" the time is what counts, and not in "Cost per hour".
        return Topic.TIME if Topic.TIME in measures and " per " not in title else measures[0]
    heads_names = words.tokens(title)[:2] in (["ship", "from"], ["shipping", "from"])
    if Topic.SHIPPED in topics and not heads_names:
        return Topic.SHIPPED
    return Topic.TIME if words.time_unit(title) else None


def matrix_layout(
    times: Matrix, others: Sequence[Matrix], arrangement: Arrangement | None
) -> tuple[Layout, list[Matrix]]:
    """The layout of the times with their companions, and which of the `others` those are."""
    alike = sorted(
        (each for each in others if _is_alike(times, each)),
        key=lambda each: each.values.sheet is not times.values.sheet,
    )
    # A sheet that has times of its own is another problem, such as another month's.
    rivals = {
        each.values.sheet
        for each in alike
        if subject(each) is Topic.TIME
        or (each.has_amounts and times.has_amounts and subject(each) is None)
    }
    alike = [
        each
        for each in alike
        if each.values.sheet is times.values.sheet or each.values.sheet not in rivals
    ]
    if arrangement is None:
        turned = _is_turned(next((each for each in (times, *alike) if each.has_amounts), times))
        arrangement = Arrangement.TURNED_TABLE if turned else Arrangement.TABLE
    sides = list(Side)[:: -1 if arrangement is Arrangement.TURNED_TABLE else 1]
    is_time = subject(times) in (Topic.TIME, None)
    titles = [*times.titles, times.values.sheet.name] if is_time else []
    layout = Layout(
        arrangement,
        {TIMES: times.values.area},
        time_unit=next(filter(None, map(words.time_unit, titles)), ""),
        has_short_clock=any(map(words.says_short_clock, titles)),
        skipped_rows=frozenset(times.skipped_rows),
        notices=tuple(times.notices),
    )
    for axis, side in enumerate(sides):
        layout = _with_lines(layout, side, axis, times, alike)
    used = [each for each in alike if subject(each) is Topic.SHIPPED]
    for other in alike:
        role = _ROLES.get(subject(other) or Topic.TIME)
        if role and role not in layout.areas:
            names = {
                (role, side): theirs.names.area
                for side, ours, theirs in zip(sides, times.edges, other.edges, strict=True)
                if theirs.names and _differ(ours.names, theirs.names)
            }
            areas = {**layout.areas, role: other.values.area}
            layout = replace(layout, areas=areas, own_names={**layout.own_names, **names})
            used.append(other)
    return layout, used


def _with_lines(
    layout: Layout, side: Side, axis: int, times: Matrix, alike: Sequence[Matrix]
) -> Layout:
    own, edges = times.edges[axis], [each.edges[axis] for each in (times, *alike)]
    named = [edge.names for edge in edges if edge.names]
    if own.names and own.names.filled.mean() > 0.5:
        named = [own.names]
    if names := max(named, key=lambda each: each.filled.sum(), default=None):
        layout = replace(layout, areas={**layout.areas, NAMES[side]: names.area})
    for edge in edges:
        # Relations belong to the amounts that they stand beside.
        lacks_relations = RELATIONS[side] not in layout.areas and edge.relations is not None
        if AMOUNTS[side] not in layout.areas or (lacks_relations and edge.amounts):
            layout = with_edge(layout, side, edge, by_name=_differ(own.names, edge.names))
    return layout


def _is_turned(matrix: Matrix) -> bool:
    down, across = (set(words.topics(edge.heading)) for edge in matrix.edges)
    turned = (Topic.DEMAND in down) + (Topic.SUPPLY in across)
    return turned > (Topic.SUPPLY in down) + (Topic.DEMAND in across)


def _names(line: Block) -> list[str]:
    return [loose(text) for text in line.texts()]


def _differ(ours: Block | None, theirs: Block | None) -> bool:
    """Whether lines must be joined by name. One that is only spelt otherwise keeps its place."""
    if ours is None or theirs is None or ours is theirs:
        return False
    first, second = _names(ours), _names(theirs)
    shared = set(first) & set(second)
    is_moved = any(
        a != b and (a in shared or b in shared) for a, b in zip(first, second, strict=False)
    )
    return is_moved or (len(first) != len(second) and bool(shared))


def _is_alike(times: Matrix, other: Matrix) -> bool:
    shares = [
        len(set(_names(ours.names)) & set(_names(theirs.names))) / ours.names.height
        for ours, theirs in zip(times.edges, other.edges, strict=True)
        if ours.names and theirs.names
    ]
    if len(shares) == 2 and min(shares) >= 0.5:
        return True
    same_shape = times.values.kinds.shape == other.values.kinds.shape
    return same_shape and (len(shares) < 2 or max(shares) > 0 or subject(other) is Topic.SHIPPED)
