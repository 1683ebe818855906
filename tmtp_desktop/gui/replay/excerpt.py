"""Choose the lines that a frame shows, and trace the step's loop over them."""

import heapq
from collections.abc import Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import MOST_REDUCED_LINES, Route, Step, crossings

Room = tuple[int, int]
"""The most sources and the most destinations that can be shown."""

Spot = tuple[int, int]
"""A row and a column of what is shown. One past the last is the margin, where totals are."""

_MOST_LINES_OF_A_LARGE_ANSWER = 10


class Arm(NamedTuple):
    """A run of the loop, outwards from the cell that it relieves, or else the one that limits θ.

    It ends in the margin, or where it began. If it is cut short, `onward` points the way it goes.
    """

    spots: tuple[Spot, ...]
    onward: tuple[int, int] | None = None


class Excerpt(NamedTuple):
    """The indexes of the lines that are shown, by side and in order."""

    lines: tuple[Sequence[int], Sequence[int]]
    arms: tuple[Arm, ...] = ()


def around_step(step: Step, shape: tuple[int, int], room: Room) -> Excerpt:
    """A side that fits is shown whole. Else only the lines of the loop are, as many as fit."""
    runs = _runs(step)
    kept, reach = _within(room, runs)
    shown: list[Sequence[int]] = []
    for side in Side:
        # A step keeps only a part of a long side, and the rest would pass for closed.
        if step.reduction is not None and shape[side] > min(room[side], MOST_REDUCED_LINES):
            is_open = (step.reduction.sources, step.reduction.destinations)[side]
            shown.append(_window(is_open, runs[0][0][side], room[side]))
        elif shape[side] > room[side]:
            # In the loop's order, which draws it as a staircase that never crosses itself.
            along = chain(reversed(runs[0]), runs[1]) if step.ends else runs[0]
            lines = dict.fromkeys(route[side] for route in along)
            shown.append([line for line in lines if line in kept[side]])
        else:
            shown.append(range(shape[side]))
    lines_shown = shown[0], shown[1]
    arms = (_arm(step, at, run, reach[at], lines_shown) for at, run in enumerate(runs))
    return Excerpt(lines_shown, tuple(arms))


def around_answer(solution: Solution, room: Room) -> Excerpt:
    """Where a side does not fit: the lines of the last arrivals, and then those of the proof."""
    time, proof = solution.time, solution.proof
    proof_side, members = (proof.side, set(proof.members)) if proof else (Side.SOURCES, set())
    telling = heapq.nsmallest(
        2 * _MOST_LINES_OF_A_LARGE_ANSWER,
        solution.shipments,
        key=lambda each: (each.time != time, each.route[proof_side] not in members, -each.time),
    )
    routes = [each.route for each in telling]
    shown: list[Sequence[int]] = []
    for side, count in zip(Side, solution.problem.shape, strict=True):
        if count <= room[side]:
            shown.append(range(count))
        else:
            proven = sorted(members) if side is proof_side else []
            most = min(room[side], _MOST_LINES_OF_A_LARGE_ANSWER)
            lines = chain((route[side] for route in routes), proven, range(most))
            shown.append(list(dict.fromkeys(lines))[:most])
    return Excerpt((shown[0], shown[1]))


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
