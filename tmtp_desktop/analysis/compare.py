"""What differs between two answers. Lines are matched by name, so their order does not count."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NamedTuple

from tmtp_desktop.analysis.differences import Pairing, differences
from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.model.decimals import exact, plain, significant
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    TimeForm,
    counted,
    duration,
    listed,
    moment,
    moment_form,
    number,
    start_in_words,
    trimmed,
)
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.kept import saved_answer
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.solution import Receipt, Solution

_NOTHING = Receipt(0, None)


class DestinationDifference(NamedTuple):
    name: str
    before: Receipt
    after: Receipt

    @property
    def gains(self) -> bool:
        """Whether it gets more, or else the same sooner."""
        before, after = (
            (each.receives, -(each.arrives or 0)) for each in (self.before, self.after)
        )
        return after > before


class ShipmentDifference(NamedTuple):
    source: str
    destination: str
    before: float
    after: float


class Comparison(NamedTuple):
    """Only what differs is listed, and every time is in the unit of `after`.

    `summary` tells it all in a few sentences, and `edits` tell how the problems differ.
    `destinations` has the worst loss first, and `shipments` the largest difference.
    """

    before: Solution
    after: Solution
    summary: list[str]
    edits: list[str]
    destinations: list[DestinationDifference]
    shipments: list[ShipmentDifference]
    may_be_noise: bool = False
    """Whether the plans could differ as they do with no change in the problem to cause it."""

    def arrival_forms(self) -> tuple[TimeForm, TimeForm]:
        """For the arrivals before and after. Each plan keeps the clock of its own start."""
        times = [got.arrives or 0 for row in self.destinations for got in (row.before, row.after)]
        after = self.after.problem
        before = SimpleNamespace(time_unit=after.time_unit, starts_at=self.before.problem.starts_at)
        return moment_form(times, before), moment_form(times, after)

    def to_dict(self) -> dict[str, Any]:
        """As `tmtp compare --json` prints it."""
        pairing = Pairing(self.before.problem, self.after.problem)
        return {
            "time_unit": self.after.problem.time_unit,
            "before": _measures(self.before, pairing.time_ratio),
            "after": _measures(self.after, Fraction(1)),
            "edits": self.edits,
            "destinations": [
                {"name": name, "before": before._asdict(), "after": after._asdict()}
                for name, before, after in self.destinations
            ],
            "shipments": [each._asdict() for each in self.shipments],
            "may_be_noise": self.may_be_noise,
        }


def answer_to_compare(problem: Problem, request: Request, other: Solution | None) -> Solution:
    """The problem's saved answer. Without one, it keeps to `other` as far as that is as good."""
    from tmtp_desktop.solver import dispatch  # late, as in `solve`

    if problem.answer or other is None:
        return dispatch.reopen(problem, request)
    return dispatch.follow(problem, replace(request, kept=saved_answer(other)))


def compare(before: Solution, after: Solution) -> Comparison:
    pairing = Pairing(before.problem, after.problem)
    summary, edits = (
        [_time(before, after, pairing)],
        [*differences(pairing), *_asked(before, after, pairing)],
    )
    is_same_problem = not edits
    if before.problem.starts_at != after.problem.starts_at:
        edits.append(moved := _start(before.problem, after.problem))
        summary.append(moved)
    if before.time is None or after.time is None:  # no plan is not a plan that sends nothing
        return Comparison(before, after, summary, edits, [], [])
    destinations = _destinations(before, after, pairing)
    shipments = _shipments(before, after, pairing)
    summary.append(_total(before, after, pairing))
    for gains, verb in (False, "lose"), (True, "gain"):
        if names := [each.name for each in destinations if each.gains is gains]:
            summary.append(
                f"{listed(names[::-1] if gains else names)} {verb}{'s' * (len(names) == 1)}."
            )
    verb = "changes" if len(shipments) < 2 else "change"
    summary.append(f"{counted(len(shipments), 'shipment') if shipments else 'No shipment'} {verb}.")
    noise = _noise(before, after, pairing, is_same_problem) if shipments or destinations else ""
    summary.insert(1, noise)
    return Comparison(
        before, after, list(filter(None, summary)), edits, destinations, shipments, bool(noise)
    )


def was(before: Solution, after: Solution) -> str:
    """As in `was 3 h 10 min`. Empty if the time reads the same."""
    old, new = (
        "no plan" if each.time is None else duration(each.time, each.problem.time_unit)
        for each in (before, after)
    )
    return "" if old == new else f"was {old}"


def rise_or_fall(what: str, old: float, new: float, unit: str = "") -> str:
    """As in `the time falls by 1 h (from 9 h to 8 h)`. Empty if they are equal."""
    before, after = (exact(significant(value)) for value in (old, new))
    if before == after:
        return ""
    way, by = "falls" if after < before else "rises", duration(abs(after - before), unit)
    return f"{what} {way} by {by} (from {duration(old, unit)} to {duration(new, unit)})"


def _scaled(value: float | None, ratio: Fraction) -> float | None:
    return value if value is None or ratio == 1 else plain(exact(value) * ratio)


def _measures(solution: Solution, time_ratio: Fraction) -> dict[str, Any]:
    total_ratio = time_ratio if solution.problem.costs is None else Fraction(1)
    return {
        "status": solution.status.value,
        "time": _scaled(solution.time, time_ratio),
        "total": _scaled(solution.total, total_ratio),
    }


def _time(before: Solution, after: Solution, pairing: Pairing) -> str:
    old, new, unit = _scaled(before.time, pairing.time_ratio), after.time, after.problem.time_unit
    if new is None:
        return (
            "Neither has a plan."
            if old is None
            else f"There is no plan now; it took {duration(old, unit)}."
        )
    if old is None:
        return f"There was no plan, and now one takes {duration(new, unit)}."
    return f"{rise_or_fall('The time', old, new, unit) or f'The time stays {duration(new, unit)}'}."


def _asked(before: Solution, after: Solution, pairing: Pairing) -> Iterator[str]:
    """How the questions differ, beside the problems."""
    if (before.deadline and before.deadline * pairing.time_ratio) != after.deadline:
        old, new = (
            "not given" if each.deadline is None else moment(each.deadline, each.problem)
            for each in (before, after)
        )
        yield f"The deadline is {new}; it was {old}."
    if before.problem.has_fleet == after.problem.has_fleet:
        old_trips, new_trips = (Criterion.TRIPS in each.claims for each in (before, after))
        if old_trips != new_trips and before.shipments and after.shipments:
            yield f"The fewest trips are {'now' if new_trips else 'no longer'} asked for."


def _start(before: Problem, after: Problem) -> str:
    old, new = (start_in_words(each) or "not given" for each in (before, after))
    return f"The start is {new}; it was {old}. Gains and losses count from each plan's own start."


def _noise(before: Solution, after: Solution, pairing: Pairing, is_same_problem: bool) -> str:
    """Why the plans' differences may mean nothing. Empty if they follow from the edits."""
    is_searched = before.is_searched or after.is_searched
    if is_same_problem and not is_searched:
        return "The problems are the same, and the two plans are equally good."
    if is_same_problem:
        return "The problems are the same, so every difference comes from the search."
    old, new = (each.claims[Criterion.TIME] for each in (before, after))
    if not is_searched or all(map(_is_best, (before, after))):
        return ""
    # Each plan's best time lies between its bound and the time that was found.
    (least, most), (new_least, new_most) = (
        ((time - claim.gap) * ratio, time * ratio)
        for claim, ratio in ((old, pairing.time_ratio), (new, 1))
        for time in [Fraction(claim.value or 0)]
    )
    if new_most < least or most < new_least:
        return ""
    return (
        "These differences may be the search's noise: it has not proven both plans the best, "
        "nor that their best times differ."
    )


def _is_best(solution: Solution) -> bool:
    return all(
        each.is_proven for each in solution.claims.values() if each.criterion is not Criterion.LOAD
    )


def _total(before: Solution, after: Solution, pairing: Pairing) -> str:
    old, new = _measures(before, pairing.time_ratio)["total"], after.total
    if old is None or new is None or total_noun(before.problem) != total_noun(after.problem):
        return ""
    old, new = trimmed(old), trimmed(new)
    what = f"The {total_noun(after.problem)}"
    return f"{rise_or_fall(what, old, new) or f'{what} stays {number(new)}'}."


def _destinations(
    before: Solution, after: Solution, pairing: Pairing
) -> list[DestinationDifference]:
    names = pairing.names_after(Side.DESTINATIONS)
    old = {
        name: Receipt(receives, _scaled(arrives, pairing.time_ratio))
        for name, (receives, arrives) in zip(names, before.receipts, strict=True)
    }
    new = dict(zip(after.problem.destinations.names, after.receipts, strict=True))
    rows = (
        DestinationDifference(name, old.get(name, _NOTHING), new.get(name, _NOTHING))
        for name in new | old
    )
    return sorted(
        (row for row in rows if row.before != row.after),
        key=lambda row: (
            row.after.receives - row.before.receives,
            (row.before.arrives or 0) - (row.after.arrives or 0),
        ),
    )


def _shipments(before: Solution, after: Solution, pairing: Pairing) -> list[ShipmentDifference]:
    old, new = (
        {(sources[each.source], destinations[each.destination]): each.amount for each in shipments}
        for shipments, (sources, destinations) in (
            (before.shipments, map(pairing.names_after, Side)),
            (after.shipments, (after.problem.lines(side).names for side in Side)),
        )
    )
    rows = (ShipmentDifference(*route, old.get(route, 0), new.get(route, 0)) for route in new | old)
    return sorted(
        (row for row in rows if row.before != row.after),
        key=lambda row: -abs(row.after - row.before),
    )
