"""Whether a plan without a fleet could do with fewer trips, and at what price."""

from contextlib import suppress
from typing import NamedTuple

from tmtp_desktop.model.errors import InputError, ShouldStop, Stopped, raise_if_stopped
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.text import duration, number, percent, quantity
from tmtp_desktop.solver.shuttle.roster import Criterion
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve

_SECONDS = 2.0


class Offer(NamedTuple):
    """`text` is as in `5 fewer trips, for 1% more in total.`"""

    text: str
    solution: Solution


def fewer_trips(solution: Solution, should_stop: ShouldStop | None = None) -> Offer | None:
    """None if the trips are already planned, or a short search gains none, or there are too many.

    Raises `Stopped` once `should_stop()` is true.
    """
    if solution.roster is not None or not solution.shipments:
        return None
    found = [solution]

    def is_in_vain() -> bool:
        roster = found[-1].roster
        is_fewest = roster is not None and Criterion.TRIPS in roster.proven
        return is_fewest and _trips(found[-1]) == _trips(solution)

    with suppress(Stopped, InputError):
        solve(
            solution.problem,
            deadline=solution.deadline,
            should_stop=lambda: is_in_vain() or bool(should_stop and should_stop()),
            fewest_trips=True,
            seconds=_SECONDS,
            on_best=found.append,
        )
    raise_if_stopped(should_stop)
    fewer = found[-1]
    return Offer(_price(solution, fewer), fewer) if _trips(fewer) < _trips(solution) else None


def _trips(solution: Solution) -> int:
    return sum(shipment.trips for shipment in solution.shipments)


def _price(before: Solution, after: Solution) -> str:
    assert before.total is not None
    assert after.total is not None
    gained, extra = _trips(before) - _trips(after), after.total - before.total
    noun = "trip" if VEHICLE_LOAD in before.problem.sources.fields else "shipment"
    amount = percent(abs(extra) / before.total) if before.total else number(extra)
    price = f"{amount} {'more' if extra > 0 else 'less'} in total" if extra else "the same total"
    if after.time is not None and after.time != before.time:  # only by a deadline
        price += f", done in {duration(after.time, after.problem.time_unit)}"
    text = f"{gained:,} fewer {noun}{'s' * (gained > 1)}, for {price}."
    if after.time == before.time and (after.load or 0) > (before.load or 0):
        more, less = (
            quantity(each.load or 0, after.problem.goods_unit) for each in (after, before)
        )
        text += f" What arrives last rises from {less} to {more}."
    return text
