"""Changes that an imported table probably wants, and that only its user can agree to."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.edits import Batch, Edit, SetTable
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import bare_number, counted

_NINES = {10.0**digits - 1 for digits in range(3, 10)}
_POWERS_OF_TEN = {10.0**digits for digits in range(3, 10)}


@dataclass(frozen=True)
class Offer:
    """What was noticed, a label for agreeing, and the edit that follows."""

    notice: str
    action: str
    edit: Edit


@dataclass(frozen=True)
class CloseRoutesFrom:
    """Make no route of every time of `least` or more."""

    least: float

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        times = np.where(problem.times >= self.least, np.nan, problem.times)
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
    return tuple(filter(None, (_big_number(problem.times), _half_table(problem))))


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
    )


def _half_table(problem: Problem) -> Offer | None:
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
                f"Only the {'upper' if lower else 'lower'} triangle of the times is filled. "
                "If the way back takes as long, mirror it.",
                "Mirror the triangle",
                MirrorTriangle(lower),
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
