"""What would help a fleet: one more vehicle, moving one, and the fewest that meet a deadline.

Every suggestion comes with a timetable that a solve found and the checker passed.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from tmtp_desktop.analysis.advice.suggestion import Advice, Suggestion
from tmtp_desktop.analysis.deliveries import deliveries
from tmtp_desktop.analysis.explanation import ONE_STOP
from tmtp_desktop.analysis.shortage import outcome
from tmtp_desktop.model.edits import Edit, SetLines
from tmtp_desktop.model.errors import ShouldStop, Stopped, raise_if_stopped
from tmtp_desktop.model.fields import VEHICLE_LOAD, VEHICLES
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, listed
from tmtp_desktop.model.vehicles import fleet_sizes
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shares.solve import fleet_instance
from tmtp_desktop.solver.shuttle.exact import fewer_vehicles
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.solve import solve

TRIAL_SECONDS = 1.0
_MOST_SOURCES_TRIED = 6
_MOST_MOVES_TRIED = 3
_MOST_OF_A_KIND = 2
_MOST_DOUBLINGS = 8
_MOST_REMOVALS_TRIED = 20

Fleets = Mapping[int, int]
"""The number of vehicles at each source that has a fleet."""


def advise_fleet(solution: Solution, should_stop: ShouldStop | None = None) -> Advice:
    """For a problem with vehicles. Raises `Stopped` once `should_stop()` is true."""
    is_as_good_as_any = solution.proof is not None or (
        solution.time == 0 and solution.deadline is None
    )
    if is_as_good_as_any and not (solution.shares and solution.shares.by_vehicles):
        return Advice("More vehicles would not help, even one for every trip.")
    trials = _Trials(solution, should_stop)
    if _is_met(solution) and solution.deadline is not None:
        return _fewest(trials)
    advice = _one_vehicle(trials)
    if _is_met(solution):
        return advice
    fewest = _fewest(trials)
    return Advice(f"{advice.summary} {fewest.summary}", _distinct(trials, advice, fewest))


class _Trial(NamedTuple):
    fleets: Fleets
    answer: Solution


class _Trials:
    """Solves the problem with other fleets, each time from a timetable that is known."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        self.solution, self.problem, self.should_stop = solution, solution.problem, should_stop
        self.fleets = fleet_sizes(self.problem)

    def edit(self, fleets: Fleets) -> Edit:
        return SetLines(Side.SOURCES, list(fleets), fields={VEHICLES: list(fleets.values())})

    def best(self, fleets: Fleets, near: Solution | None = None) -> _Trial:
        answer = solve(
            self.edit(fleets).apply(self.problem)[0],
            deadline=self.solution.deadline,
            should_stop=self.should_stop,
            previous=near or self.solution,
            seconds=TRIAL_SECONDS,
        )
        return _Trial(fleets, answer)

    def first(self, fleets: Fleets, near: Solution) -> _Trial | None:
        """Any timetable that brings everything in time."""
        found: list[Solution] = []
        with suppress(Stopped):
            solve(
                self.edit(fleets).apply(self.problem)[0],
                deadline=self.solution.deadline,
                should_stop=lambda: bool(found) or bool(self.should_stop and self.should_stop()),
                previous=near,
                seconds=TRIAL_SECONDS,
                on_best=lambda best: found.extend([best] * _is_met(best)),
            )
        raise_if_stopped(self.should_stop)
        return _Trial(fleets, found[0]) if found else None

    def name(self, source: int) -> str:
        return isolated(self.problem.sources.names[source])

    def suggestion(self, text: str, trial: _Trial) -> Suggestion:
        answer = trial.answer
        assert answer.time is not None
        is_open = answer.claims[Criterion.TIME].gap > 0 and answer.deadline is None
        result = outcome(answer, self.solution) + " or less" * is_open
        return Suggestion(text, self.edit(trial.fleets), answer.time, result)


def _one_vehicle(trials: _Trials) -> Advice:
    fleets, now = trials.fleets, _rank(trials.solution)
    if trials.solution.status in (Status.FEASIBLE, Status.UNKNOWN):
        # What a longer search gains with the same vehicles must not pass for a vehicle's gain.
        now = min(now, _rank(trials.best(fleets).answer))
    busiest = _busiest_first(trials.solution, fleets)
    added = {i: trials.best(_with(fleets, i, 1)) for i in busiest[:_MOST_SOURCES_TRIED]}
    helpful = sorted(
        (source for source, trial in added.items() if _rank(trial.answer) < now),
        key=lambda source: _rank(added[source].answer),
    )
    loads = trials.problem.sources[VEHICLE_LOAD]
    moves = [
        (giver, taker)
        for taker in helpful
        for giver in reversed(busiest)
        if giver != taker and fleets[giver] > 1 and loads[giver] == loads[taker]
    ]
    moved = {
        (giver, taker): trials.best(_with(_with(fleets, giver, -1), taker, 1), added[taker].answer)
        for giver, taker in moves[:_MOST_MOVES_TRIED]
    }
    for (_, taker), trial in moved.items():
        if _rank(trial.answer) < _rank(added[taker].answer):  # it would also do with one to spare
            added[taker] = trials.best(added[taker].fleets, trial.answer)
    helpful.sort(key=lambda source: _rank(added[source].answer))
    # A move comes first, since it takes nothing that the planner does not have.
    texts = [
        (f"Move a vehicle from {trials.name(giver)} to {trials.name(taker)}", trial)
        for (giver, taker), trial in sorted(moved.items(), key=lambda each: _rank(each[1].answer))
        if _rank(trial.answer) < now
    ][:1]
    texts += [(f"Add a vehicle at {trials.name(i)}", added[i]) for i in helpful[:_MOST_OF_A_KIND]]
    if texts:
        summary = f"One more vehicle helps most at {trials.name(helpful[0])}."
        return Advice(summary, tuple(trials.suggestion(*each) for each in texts))
    is_certain = len(added) == len(fleets) and all(
        trial.answer.status in (Status.OPTIMAL, Status.INFEASIBLE) for trial in added.values()
    )
    if is_certain and trials.solution.shares is None:
        return Advice(f"One more vehicle does not help{ONE_STOP}, at any one source.")
    return Advice("One more vehicle did not help where it was tried.")


def _fewest(trials: _Trials) -> Advice:
    target = "the deadline" if trials.solution.deadline is not None else "the due times"
    if (enough := _enough(trials)) is None:
        return Advice(f"No number of vehicles that was tried meets {target}.")
    fewest = _thinned(trials, enough)
    sizing = fewer_vehicles(
        fleet_instance(fewest.answer), _size(fewest.fleets), 2 * TRIAL_SECONDS, trials.should_stop
    )
    is_proven = sizing.is_proven
    if sizing.vehicles is not None:
        verified = trials.first(sizing.vehicles, fewest.answer)
        fewest, is_proven = verified or fewest, is_proven and verified is not None
    count = _size(fewest.fleets)
    vehicles = counted(count, "vehicle")
    summary = f"The fewest that were found to meet {target} are {vehicles}."
    if is_proven:
        each = ", and at least one in each fleet" * (len(fewest.fleets) > 1)
        summary = f"It takes {vehicles} to meet {target}{ONE_STOP}{each}."
    if _is_met(trials.solution) and count == _size(trials.fleets):
        return Advice(summary)
    changes = [
        f"{count:,} at {trials.name(source)} instead of {trials.fleets[source]:,}"
        for source, count in fewest.fleets.items()
        if count != trials.fleets[source]
    ]
    best = trials.best(*fewest)
    text = f"Use {vehicles}: {listed(changes, most=6)}" if changes else f"Keep the {vehicles}"
    if changes and len(fewest.fleets) == 1:
        text = f"Use {vehicles} instead of {_size(trials.fleets):,}"
    return Advice(summary, (trials.suggestion(text, best if _is_met(best.answer) else fewest),))


def _enough(trials: _Trials) -> _Trial | None:
    if _is_met(trials.solution):
        return _Trial(trials.fleets, trials.solution)
    for doublings in range(1, _MOST_DOUBLINGS):
        fleets = {source: count << doublings for source, count in trials.fleets.items()}
        if enough := trials.first(fleets, trials.solution):
            return enough
    return None


def _thinned(trials: _Trials, trial: _Trial) -> _Trial:
    """Take vehicles from the least busy fleet, several at a time for as long as that works."""
    steps = {source: count // 2 for source, count in trial.fleets.items()}
    for _ in range(_MOST_REMOVALS_TRIED):
        open_to_it = [i for i in _busiest_first(trial.answer, trial.fleets) if steps[i]]
        if not open_to_it:
            break
        source = open_to_it[-1]
        step = min(steps[source], max(1, trial.fleets[source] // 4))
        fewer = trials.first(_with(trial.fleets, source, -step), trial.answer)
        trial = fewer or trial
        steps[source] = min(step if fewer else step // 2, trial.fleets[source] - 1)
    return trial


def _distinct(trials: _Trials, *advices: Advice) -> tuple[Suggestion, ...]:
    """Of those that lead to the same fleets, the first."""
    kept: dict[bytes, Suggestion] = {}
    for suggestion in (each for advice in advices for each in advice.suggestions):
        changed, _ = suggestion.edit.apply(trials.problem)
        kept.setdefault(changed.sources[VEHICLES].tobytes(), suggestion)
    return tuple(kept.values())


def _busiest_first(solution: Solution, fleets: Fleets) -> list[int]:
    """By the time on the road for each vehicle."""
    driven = [0.0] * solution.problem.shape[0]
    for trip in solution.trips():
        driven[trip.vehicle.home] += trip.returns - trip.departs
    return sorted(fleets, key=lambda source: -driven[source] / fleets[source])


def _is_met(solution: Solution) -> bool:
    """Whether the vehicles bring in time all that any number of them could."""
    return solution.time is not None and not (solution.shares and solution.shares.by_vehicles)


def _rank(solution: Solution) -> tuple[bool, list[float], float]:
    """Lower is better: a plan at all, then fairer shares, then an earlier end."""
    if solution.time is None:
        return True, [], math.inf
    shares = (
        []
        if _is_met(solution)
        else sorted((-each.share for each in deliveries(solution)), reverse=True)
    )
    return False, shares, solution.time


def _with(fleets: Fleets, source: int, change: int) -> Fleets:
    return {**fleets, source: fleets[source] + change}


def _size(fleets: Fleets) -> int:
    return sum(fleets.values())
