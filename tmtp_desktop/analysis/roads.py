"""What an answer must say about its roads, and which closed road to reopen first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.crossings import missed_ferries, straight_lines, who_takes_a_ferry
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.model.edits import Batch, Edit
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Closure, Travel
from tmtp_desktop.model.roads_edits import SetTravel, cut_off, is_located, is_out_of_date
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, listed, number
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.step import Route

MOST_CLOSURES_TRIED = 12
"""The latest ones. Each costs a few searches and a solve."""
_SECONDS_FOR_A_FLEET = 2.0


class Reopening(NamedTuple):
    """`edit` reopens and writes the new times, and `answer` is what solving then gives."""

    text: str
    edit: Edit
    answer: Solution


def caveats(problem: Problem, routes: Sequence[Route] = ()) -> list[str]:
    """What must stand beside the answer: who is cut off, and times that are rough or old.

    `routes` are those of its shipments, whose ferries and gaps are then named.
    """
    if problem.roads is None:
        return []
    sentences = [who_is_cut_off(problem), *missed_ferries(problem), _typed_without_a_road(problem)]
    sentences += [*who_takes_a_ferry(problem, routes), *straight_lines(problem, routes)]
    if (speed := problem.roads.travel.straight_speed) is not None:
        sentences.append(f"Times are estimates from straight lines at {number(speed)} km/h.")
    if is_out_of_date(problem):
        sentences.append("The times do not yet follow the last change to places or roads.")
    return [sentence for sentence in sentences if sentence]


def basis(problem: Problem) -> str:
    """For a report: the roads that the times come from, those closed or slowed, and typed times."""
    if problem.roads is None or not (travel := problem.roads.travel).file:
        return ""
    sentences = [
        f"Times are estimates for a {travel.vehicle} on the roads of {_file(travel.file)}."
    ]
    if travel.avoids_ferries:
        sentences.append("Ferries are avoided.")
    if closed := [travel.label_of(each) for each in travel.closures if each.is_closed]:
        sentences.append(f"Closed: {listed(closed, most=12)}.")
    if slowed := [travel.label_of(each) for each in travel.closures if not each.is_closed]:
        sentences.append(f"Slowed: {listed(slowed, most=12)}.")
    if typed := int(problem.roads.typed(problem.times).sum()):
        sentences.append(f"The planner typed {counted(typed, 'time')}.")
    return " ".join(sentences)


def who_is_cut_off(problem: Problem) -> str:
    """Names the places that have no route at all. Empty if there are none."""
    sentences = []
    for side in (Side.DESTINATIONS, Side.SOURCES):
        names = [problem.lines(side).names[line] for line in np.flatnonzero(cut_off(problem, side))]
        others = f"cut off from every {side.other.noun}"
        if len(names) == 1:
            sentences.append(f"{isolated(names[0])} is {others}.")
        elif names:
            sentences.append(f"{counted(len(names), side.noun)} are {others}: {listed(names, 6)}.")
    return " ".join(sentences)


def _typed_without_a_road(problem: Problem) -> str:
    """A typed time outlives a closure or a ban, and may send a driver where no road is."""
    roads = problem.roads
    if roads is None or not roads.travel.file:
        return ""
    routes = np.argwhere(np.isnan(roads.computed) & ~np.isnan(problem.times))
    placed = [is_located(problem.lines(side))[routes[:, side]] for side in Side]
    if not len(routes := routes[placed[0] & placed[1]]):
        return ""
    first = problem.route_name(*routes[0])
    if len(routes) == 1:
        return f"{first} has no open road, but keeps the time that was typed."
    others = counted(len(routes) - 1, "other route")
    return f"{first} and {others} have no open road, but keep the times that were typed."


def reopenings(
    solution: Solution, should_stop: ShouldStop | None = None
) -> tuple[str, list[Reopening]]:
    """A summary, and each closure whose end gives a better answer, the best first.

    Avoiding ferries counts as one. If none does alone, ending all closures is tried.
    Raises `Stopped` once `should_stop()` is true.
    """
    roads = solution.problem.roads
    if roads is None or is_out_of_date(solution.problem):
        return "", []
    travel, closures = roads.travel, roads.travel.closures
    tried = closures[-MOST_CLOSURES_TRIED:]
    changes = [_ending([each], travel) for each in tried]
    if travel.file and travel.avoids_ferries:
        changes.append(("Use ferries", travel.avoiding_ferries(avoid=False)))
    try:
        found = list(_helpful(solution, changes, should_stop))
        if found or not closures:
            found.sort(key=lambda each: _rank(each.answer))
            return f"{found[0].text} first." if len(changes) > 1 else "", found
        all_ended = [_ending(closures, travel)] * (len(closures) > 1)
        found = list(_helpful(solution, all_ended, should_stop))
    except InputError as error:
        return f"Reopening a road could not be tried. {error}", []
    # A fleet's short search may miss a gain.
    fails = "was not found to help" if solution.is_searched else "would not help"
    if len(closures) == 1:
        return f"Reopening {isolated(closures[0].label)} {fails}.", []
    if not found:
        return f"Reopening roads {fails}.", []
    which = "road" if tried == closures else f"of the last {len(tried)} roads"
    return f"Reopening any one {which} {fails}.", found


def _ending(closures: Sequence[Closure], travel: Travel) -> tuple[str, Travel]:
    verb = "Reopen" if any(each.is_closed for each in closures) else "Clear"
    left = tuple(each for each in travel.closures if each not in closures)
    return f"{verb} {listed([*map(travel.label_of, closures)])}", replace(travel, closures=left)


def _helpful(
    solution: Solution, changes: Sequence[tuple[str, Travel]], should_stop: ShouldStop | None
) -> Iterator[Reopening]:
    from tmtp_desktop.roads.service import compute_times  # not needed without roads

    for text, travel in changes:
        reopen = SetTravel(travel)
        problem, _ = reopen.apply(solution.problem)
        write = compute_times(problem, should_stop)
        problem, _ = write.apply(problem)
        if np.array_equal(problem.times, solution.problem.times, equal_nan=True):
            continue
        answer = solve(
            problem,
            deadline=solution.deadline,
            should_stop=should_stop,
            previous=solution,
            seconds=_SECONDS_FOR_A_FLEET,
        )
        if answer.time is not None and _rank(answer) < _rank(solution):
            yield Reopening(text, Batch([reopen, write]), answer)


def _rank(answer: Solution) -> tuple[bool, list[float], float, float]:
    """Lower is better: any plan, then less going without, then what the solve minimises."""
    if answer.time is None:
        return True, [], 0, 0
    if answer.shares:
        shares = [float(level.share) for level in answer.shares.levels for _ in level.destinations]
        lacks = [1 - share for share in shares if share < 1]
    else:
        # Without sharing, which of them a plan leaves short is chance: only the sum tells.
        units = sum(each.needs - each.receives for each in going_without(answer))
        lacks = [
            round(units * answer.problem.scale),
            cut_off(answer.problem, Side.DESTINATIONS).sum(),
        ]
    total = answer.total if answer.deadline is not None else 0
    return False, lacks, total or 0, answer.time


def _file(path: str) -> str:
    return isolated(Path(path).name)
