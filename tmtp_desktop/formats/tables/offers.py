"""Changes that an imported table probably wants, and that only its user can agree to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.edits import Batch, Edit, SetTable
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import bare_number, counted

_LONG_TIME = 100
_NINES = {10.0**digits - 1 for digits in range(3, 10)}
_POWERS_OF_TEN = {10.0**digits for digits in range(3, 10)}


@dataclass(frozen=True)
class Offer:
    """What was noticed, a label for agreeing, and the edit or the choices that follow."""

    notice: str
    action: str
    edit: Edit
    choices: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class CloseRoutesFrom:
    """Make no route of every time of `least` or more."""

    least: float

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        times = np.where(problem.times >= self.least, np.nan, problem.times)
        return SetTable(Table.TIMES, times).apply(problem)


@dataclass(frozen=True)
class CloseZeroRoutes:
    """Make no route of every time of 0 between two different places."""

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        times = np.where(_zeros_apart(problem), np.nan, problem.times)
        return SetTable(Table.TIMES, times).apply(problem)


@dataclass(frozen=True)
class MirrorTriangle:
    """Give the routes on one side of the diagonal the values of their ways back."""

    fills_lower: bool

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        unfilled = _triangle(problem.shape[0], lower=self.fills_lower)
        # While the routes change, costs are taken off: every open route must have one.
        edits = [SetTable(Table.COSTS, None)]
        for table in (Table.TIMES, Table.CAPACITIES, Table.COSTS):
            if (values := problem.table(table)) is not None:
                gaps = unfilled if _is_unfilled(values[unfilled]) else unfilled & np.isnan(values)
                edits.append(SetTable(table, np.where(gaps, values.T, values)))
        return Batch(edits).apply(problem)


def offers_for(problem: Problem) -> tuple[Offer, ...]:
    """The offers, whose edits work in any order."""
    return tuple(filter(None, (_big_number(problem.times), half_table(problem) or _zeros(problem))))


def _big_number(times: Floats) -> Offer | None:
    largest = float(np.fmax.reduce(times, axis=None, initial=0))
    if largest not in _NINES | _POWERS_OF_TEN:
        return None
    count = int(np.count_nonzero(times == largest))
    next_largest = float(np.max(times, where=times < largest, initial=0))
    # In a table of times up to 999 or so, 999 is just a time.
    lead = 1.02 if largest in _NINES and count > 1 else 10
    if not next_largest or largest < lead * next_largest:
        return None
    mark = bare_number(largest)
    return Offer(
        f"{mark} looks like a mark for no route, in {counted(count, 'cell')}. "
        "It was kept as a time.",
        f"Treat {mark} as no route",
        CloseRoutesFrom(largest),
        {"no_route_from": largest},
    )


def _zeros(problem: Problem) -> Offer | None:
    """Among small times a 0 is at home. Among a routing tool's seconds or metres it is a mark."""
    sample = problem.times[:200, :200]
    if not (sample > 0).any() or np.median(sample[sample > 0]) < _LONG_TIME:
        return None
    if not (count := int(np.count_nonzero(zeros := _zeros_apart(problem)))):
        return None
    first = problem.route_name(*divmod(int(zeros.argmax()), problem.shape[1]))
    return Offer(
        f"0 may mean no route, in {counted(count, 'cell')} between different places, such as "
        f"{first}. It was kept as a time.",
        "Treat 0 as no route",
        CloseZeroRoutes(),
        {"zero": "no-route"},
    )


def _zeros_apart(problem: Problem) -> Bools:
    zeros = np.asarray(problem.times == 0)
    if zeros.any():
        index = NameIndex(problem.destinations.names)
        is_square = problem.shape[0] == problem.shape[1] and _has_same_places(problem)
        for source, name in enumerate(problem.sources.names):
            if (same := source if is_square else index.find(name)) is not None:
                zeros[source, same] = False
    return zeros


def half_table(problem: Problem) -> Offer | None:
    size = problem.shape[0]
    if problem.shape != (size, size) or size < 3 or not _has_same_places(problem):
        return None
    for lower in (True, False):
        times = problem.times if lower else problem.times.T
        if not _is_unfilled(times[-1, :-1]):
            continue
        unfilled = _triangle(size, lower=True)
        if _is_unfilled(times[unfilled]) and (times.T[unfilled] > 0).mean() >= 0.5:
            return Offer(
                f"Only the {'upper' if lower else 'lower'} triangle of the times is filled.",
                "Mirror the triangle",
                MirrorTriangle(lower),
                {"mirror": True},
            )
    return None


def _has_same_places(problem: Problem) -> bool:
    """Whether both sides list the same places, as far as their names tell."""
    sources, destinations = ([name.casefold() for name in problem.lines(s).names] for s in Side)
    unnamed = any(
        problem.lines(side).names[-1] == side.default_name(len(sources) - 1) for side in Side
    )
    return unnamed or sources == destinations


def _triangle(size: int, *, lower: bool) -> Bools:
    below = np.tri(size, k=-1, dtype=bool)
    return below if lower else below.T


def _is_unfilled(values: Floats) -> bool:
    return not (values > 0).any()
