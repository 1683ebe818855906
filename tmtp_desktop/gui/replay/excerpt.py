"""Choose the lines that a frame shows, and trace the step's loop over them."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import MOST_REDUCED_LINES, Route, Step, crossings

Room = tuple[int, int]
"""The most sources and the most destinations that can be shown."""

Spot = tuple[int, int]
"""A row and a column of what is shown. One past the last is the margin, where totals are."""


class Arm(NamedTuple):
    """A run of the loop, outwards from the cell that it relieves, or else the one that limits θ.

    It ends in the margin, or where it began. If it is cut short, `onward` points the way it goes.
    """

    spots: tuple[Spot, ...]
    onward: tuple[int, int] | None = None


class Excerpt(NamedTuple):
    """The indexes of the lines that are shown, by side and in order."""

    lines: tuple[Sequence[int], Sequence[int]]
    is_cut: bool
    """The loop that the frame is about has more lines than are shown."""
    arms: tuple[Arm, ...] = ()


class Scroll(NamedTuple):
    """All the lines of a side in a fixed order, and the place of the first that is in view."""

    order: Sequence[int]
    first: int


def excerpt_of(frame: Frame, room: Room, scrolls: Sequence[Scroll] = ()) -> Excerpt:
    """A side that fits is shown whole. Else the loop's lines are, and others in the room left.

    Those are the ones that the user has scrolled to, or with no `scrolls` the most telling.
    """
    shape, step, reduction = frame.problem.shape, frame.about, frame.reduction
    runs = _runs(step) if step else []
    spare = [bool(scrolls) and 1 < room[side] < shape[side] for side in Side]  # one to scroll
    kept, reach = _within((room[0] - spare[0], room[1] - spare[1]), runs)
    # In the loop's order, which draws it as a staircase that never crosses itself.
    along = [*reversed(runs[0]), *runs[1]] if len(runs) > 1 else list(chain(*runs))
    own = [[*dict.fromkeys(at[side] for at in along if at[side] in kept[side])] for side in Side]
    shown: list[Sequence[int]] = []
    for side in Side:
        # A step keeps only a part of a long side, and the rest would pass for closed.
        if reduction is not None and shape[side] > min(room[side], MOST_REDUCED_LINES):
            shown.append(_window(reduction.lines[side], own[side][0], room[side]))
        elif shape[side] <= room[side]:
            shown.append(range(shape[side]))
        elif scrolls:
            shown.append(_scrolled_to(scrolls[side], kept[side], room[side]))
        else:
            shown.append(_first(room[side], chain(own[side], _telling(frame, side, own))))
    lines, is_cut = (shown[0], shown[1]), reach != list(map(len, runs))
    if frame.step is None:
        return Excerpt(lines, is_cut)
    arms = (_arm(frame.step, at, run, reach[at], lines) for at, run in enumerate(runs))
    return Excerpt(lines, is_cut, tuple(arms))


def _telling(frame: Frame, side: Side, loop: list[list[int]]) -> Iterator[int]:
    """A plan's last arrivals and its proof; then whom the loop's lines serve; then who is near."""
    slowest, proof = frame.slowest if frame.step is None else [], frame.proof
    yield from (route[side] for route in slowest)
    yield from proof.members if proof and proof.side is side else ()
    others = [*loop[side.other], *(route[side.other] for route in slowest)]
    used, times = frame.replay.used(frame.done), frame.problem.times
    used = used.where(np.isin(used[side.other], others))
    yield from used[side][np.argsort(-times[used[:2]], kind="stable")].tolist()
    yield from np.argsort(times.take(others[0] if others else 0, axis=side.other)).tolist()


def _first(count: int, lines: Iterator[int]) -> list[int]:
    found: dict[int, None] = {}
    while len(found) < count:
        found[next(lines)] = None
    return list(found)


def _scrolled_to(scroll: Scroll, kept: set[int], room: int) -> list[int]:
    order, free = scroll.order, room - len(kept)
    onward = (line for line in order[min(scroll.first, len(order) - free) :] if line not in kept)
    return sorted([*kept, *islice(onward, free)], key=order.index)


def _runs(step: Step) -> list[list[Route]]:
    """The loop's cells from its origin: once round, or out to each of its two ends."""
    routes = [(source, destination) for source, destination, _ in crossings(step.path)]
    telling = step.relieved or (step.limit and step.limit[1:])
    origin = next((at for at, route in enumerate(routes) if route == telling), 0)
    if step.ends:
        return [routes[origin::-1], routes[origin:]]
    return [routes[origin:] + routes[: origin + 1]]


def _within(room: Room, runs: list[list[Route]]) -> tuple[list[set[int]], list[int]]:
    """The lines that fit, taken from the runs in turn, and how many cells of each run they hold."""
    kept: list[set[int]] = [set(), set()]
    reach = [0] * len(runs)
    for depth, routes in enumerate(islice(zip_longest(*runs), sum(room) + 1)):
        for at, route in enumerate(routes):
            if route is None or reach[at] < depth:
                continue
            if all(len(kept[side] | {route[side]}) <= room[side] for side in Side):
                reach[at] += 1
                for side in Side:
                    kept[side].add(route[side])
    return kept, reach


def _arm(
    step: Step, at: int, run: list[Route], reach: int, lines: tuple[Sequence[int], Sequence[int]]
) -> Arm:
    rows, columns = lines
    spots = tuple((rows.index(i), columns.index(j)) for i, j in run[:reach])
    if reach < len(run):
        way = -1 if step.ends and at == 0 else 1
        return Arm(spots, (0, way) if run[reach][0] == run[reach - 1][0] else (way, 0))
    if not step.ends:
        return Arm(spots)
    row, column = spots[-1]
    margin = (row, len(columns)) if step.ends[at].side is Side.SOURCES else (len(rows), column)
    return Arm((*spots, margin))


def _window(lines: Sequence[int], centre: int, size: int) -> Sequence[int]:
    first = max(0, min(lines.index(centre) - size // 2, len(lines) - size))
    return lines[first : first + size]
