"""Ask HiGHS for the smallest fleets that meet every due time."""

import math
from dataclasses import replace
from typing import NamedTuple

from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.shuttle.exact import Exact, is_small
from tmtp_desktop.solver.shuttle.instance import FleetInstance


class Sizing(NamedTuple):
    """`vehicles` for each source with a fleet, if fewer were found. It is not yet verified."""

    vehicles: dict[int, int] | None
    is_proven: bool


def fewer_vehicles(
    instance: FleetInstance, count: int, seconds: float, should_stop: ShouldStop | None
) -> Sizing:
    """Can fewer than `count` vehicles in all do the work? Each fleet keeps at least one."""
    fleets = [source for source, vehicles in enumerate(instance.vehicles) if vehicles]
    if (spare := count - 1 - len(fleets)) < 0:
        return Sizing(None, True)
    instance = replace(instance, vehicles=[each and 1 + spare for each in instance.vehicles])
    if not is_small(instance):
        return Sizing(None, False)
    exact = Exact(instance, instance.horizon)
    program, more = exact.program, {}
    for source in fleets:
        more[source] = program.column(spare, whole=True)
        program.row([*exact.vehicles_used(source), (more[source], -1)], most=1)
    program.minimise(all_more := [(column, 1.0) for column in more.values()])
    program.row(all_more, most=spare)
    bound, values, is_settled = exact.program.solve(seconds, should_stop)
    if values is None:
        return Sizing(None, bound == math.inf)
    vehicles = {source: 1 + round(values[column]) for source, column in more.items()}
    return Sizing(vehicles, is_settled)
