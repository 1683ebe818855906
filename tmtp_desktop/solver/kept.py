"""From a solution to what a file keeps of it, and back to the lines of a problem."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.fields import LAT, LON, fields_of
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.saved_answer import Findings, SavedAnswer, SavedLoad
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.schedule import Drop, stops_of
from tmtp_desktop.solver.solution import CHOSEN_STARTS, Solution, Start
from tmtp_desktop.solver.step import Route

NO_LONGER_HOLDS = "The saved answer does not hold for the problem as it is now, so this one is new."
MENDED = "The timetable was mended with few changes. Solving may find a much faster one."

_PROOFS_VERSION = 1
"""Raise it when a fault in the search's proofs is mended, so that no saved one is believed."""
_MOST_UNITS = 2**53  # past any problem's limits, and past what the checker adds up exactly


def saved_answer(solution: Solution, problem: Problem | None = None) -> SavedAnswer:
    """`problem` is the solution's after some edits. The lines that those renamed are followed."""
    solved, timetable = solution.problem, solution.timetable
    sources, destinations = (_names(solved, problem or solved, side) for side in Side)
    loads = (
        SavedLoad(sources[each.source], destinations[each.destination], each.amount)
        for each in solution.shipments
    )
    if timetable is not None:
        loads = (
            SavedLoad(
                sources[trip.vehicle.home],
                destinations[stop.destination],
                stop.amount,
                trip.vehicle.number,
                trip.departs,
                stop.arrives,
            )
            for trip, stop in stops_of(timetable)
        )
    saved = SavedAnswer(
        None if solution.time is None else tuple(loads),
        solution.deadline if solved.time_unit == (problem or solved).time_unit else None,
        timetable is not None and not solved.has_fleet,
        solution.start if solution.start in CHOSEN_STARTS else Start.AUTO,
    )
    if not solution.is_searched or saved.deadline != solution.deadline:  # its proofs rest on it
        return saved
    shares, proven = solution.shares, tuple(each.value for each in solution.proven)
    findings = Findings(solution.claims[Criterion.TIME].bound, proven)
    if shares and shares.carried is not None:
        carried = tuple((*route, units) for route, units in sorted(shares.carried.items()))
        findings = findings._replace(carried=carried, is_fairest=shares.is_fairest)
    saved = saved._replace(findings=findings)
    fingerprint = _fingerprint(solved, saved, (sources, destinations))
    return saved._replace(findings=findings._replace(fingerprint=fingerprint))


class Kept(NamedTuple):
    """A saved plan on a problem's lines, without what has lost its route. It is not yet checked."""

    units: Mapping[Route, int]
    drops: Mapping[tuple[int, int], Sequence[Drop]]
    """Those of each source and vehicle number, in their order."""
    findings: Findings | None = None
    """What was proven, if the problem, the deadline and the trips are all as they were."""

    @classmethod
    def of(cls, problem: Problem, saved: SavedAnswer | None, deadline: Fraction | None) -> "Kept":
        if saved is None:
            return NOTHING_KEPT
        names = [problem.lines(side).names for side in Side]
        units, drops = Counter[Route](), dict[tuple[int, int], list[Drop]]()
        for route, load in _placed(saved, names):
            if problem.times[route] >= 0 and (amount := round(load.amount * problem.scale)):
                units[route] += amount
                if load.vehicle is not None:
                    drops.setdefault((route[0], load.vehicle), []).append((route[1], load.amount))
        if units.total() >= _MOST_UNITS:
            return NOTHING_KEPT
        findings = saved.findings if saved.deadline == deadline else None
        if findings and findings.fingerprint != _fingerprint(problem, saved, names):
            findings = None
        return cls(dict(units), drops, findings)

    @property
    def rounds(self) -> list[tuple[int, tuple[int, ...]]]:
        """Each vehicle's source, and the destination of each of its trips."""
        return [(home, tuple(end for end, _ in own)) for (home, _), own in self.drops.items()]


NOTHING_KEPT = Kept({}, {})


def _placed(
    saved: SavedAnswer, names: Sequence[Sequence[str]]
) -> Iterator[tuple[Route, SavedLoad]]:
    sources, destinations = ({name: at for at, name in enumerate(each)} for each in names)
    for load in saved.loads or ():
        if load.source in sources and load.destination in destinations:
            yield (sources[load.source], destinations[load.destination]), load


def _names(before: Problem, after: Problem, side: Side) -> Sequence[str]:
    old, new = before.lines(side).names, after.lines(side).names
    if old == new or len(old) != len(new):
        return old
    shared = {*old} & {*new}
    return [was if {was, now} & shared else now for was, now in zip(old, new, strict=True)]


def _fingerprint(problem: Problem, saved: SavedAnswer, names: Sequence[Sequence[str]]) -> str:
    """Of every number that a proof rests on. Names, titles and coordinates may change freely."""
    assert saved.findings is not None
    trips = [(*route, load.amount, load.vehicle or 0) for route, load in _placed(saved, names)]
    arrays = [np.array(trips, float), problem.times, problem.unit_costs, problem.capacities]
    for side in Side:
        lines, fields = problem.lines(side), (f for f in fields_of(side) if f not in (LAT, LON))
        arrays += [lines.lower, lines.upper, lines.amounts, *(lines[field] for field in fields)]
    told = _PROOFS_VERSION, problem.shape, problem.shortage, saved.deadline
    digest = hashlib.sha256(repr((*told, *saved.findings._replace(fingerprint=""))).encode())
    for values in arrays:  # NaN and zero each have several forms in bytes
        numbers = np.nan_to_num(np.nan if values is None else values, nan=-1) + 0.0
        digest.update(np.asarray(numbers, "<f8").tobytes())
    return digest.hexdigest()
