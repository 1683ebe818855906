"""Whether a plan without a fleet could do with fewer trips, and at what price."""

from contextlib import suppress
from typing import NamedTuple

from tmtp_desktop.model.errors import InputError, ShouldStop, Stopped, raise_if_stopped
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.text import duration, number, percent, quantity
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve

_SECONDS = 2.0


class FewerTripsPlan(NamedTuple):
    """`text` is as in `5 fewer trips, for 1% more in total.`"""

    text: str
    solution: Solution


def fewer_trips(solution: Solution, should_stop: ShouldStop | None = None) -> FewerTripsPlan | None:
    """None if the trips are already planned, or a short search gains none, or there are too many.

    Raises `Stopped` once `should_stop()` is true.
    """
    if solution.is_searched or not solution.shipments:
        return None
    found = [solution]

    def is_in_vain() -> bool:
        return Criterion.TRIPS in found[-1].proven and found[-1].trip_count == solution.trip_count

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
    return (
        FewerTripsPlan(_price(solution, fewer), fewer)
        if fewer.trip_count < solution.trip_count
        else None
    )


def _price(before: Solution, after: Solution) -> str:
    assert before.total is not None
    assert after.total is not None
    gained, extra = before.trip_count - after.trip_count, after.total - before.total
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
