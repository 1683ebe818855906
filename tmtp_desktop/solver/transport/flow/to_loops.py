"""Split the change from one plan to a better one into loops, so that it replays like the rest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.step import (
    Cause,
    Limit,
    Path,
    Phase,
    Route,
    Step,
    along,
    crossings,
    line_at,
)
from tmtp_desktop.solver.transport.flow.refine import Target
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.loops.shifting import room_along
from tmtp_desktop.solver.transport.plan import Plan

_HUB = 1 << 62  # stands for all slack; no line has this number
_MOST_LINKS_COMPARED = 64
_Links = defaultdict[int, dict[int, int]]


def loops_towards(plan: Plan, target: Target) -> Iterator[Step]:
    """Every cell only moves towards its target, so the plan stays feasible all the way."""
    links = _difference(plan, target.amounts)
    cost_of = _costs(plan.instance, links).__getitem__
    for path, units, settled in _cycles(links):
        if sum(map(cost_of, pairwise(path))) or _changes_lateness(plan, target, path, units):
            limit = _limit_met(plan, path, units, target.on_time) or _settled(*settled)
            yield plan.shift(Phase.REFINE, path, units, limit)


def loops_between(plan: Plan, amounts: Mapping[Route, int], phase: Phase) -> Iterator[Step]:
    """All the loops that turn `plan` into `amounts`, whether they gain or not."""
    for path, units, settled in _cycles(_difference(plan, amounts)):
        limit = _limit_met(plan, path, units, WHENEVER) or _settled(*settled)
        yield plan.shift(phase, path, units, limit)


def _difference(plan: Plan, amounts: Mapping[Route, int]) -> _Links:
    """The units that must pass from line to line, as a `Path` numbers and orders them."""
    links: _Links = defaultdict(dict)
    surplus: defaultdict[int, int] = defaultdict(int)
    for route in sorted({route for route, _ in plan.amounts.items() ^ amounts.items()}):
        change = amounts.get(route, 0) - plan.amounts.get(route, 0)
        here, there = along(route, change)
        links[here][there] = abs(change)
        surplus[here] -= abs(change)
        surplus[there] += abs(change)
    for line, units in surplus.items():
        if units > 0:
            links[line][_HUB] = units
        elif units < 0:
            links[_HUB][line] = -units
    return links


def _cycles(links: _Links) -> Iterator[tuple[Path, int, tuple[int, int]]]:
    """Walk the links and cut off each cycle: its path, its units and a link that it uses up."""
    for origin in [_HUB, *links]:
        walk, position = [origin], {origin: 0}
        while onward := links[walk[-1]]:
            # The widest link gives a third fewer loops. The hub has too many to compare each time.
            there = next(reversed(onward))
            if 1 < len(onward) <= _MOST_LINKS_COMPARED:
                there = max(onward, key=onward.__getitem__)
            if there not in position:
                position[there] = len(walk)
                walk.append(there)
                continue
            cycle = [*walk[position[there] :], there]
            amounts = [links[here][there] for here, there in pairwise(cycle)]
            units = min(amounts)
            for (here, there), amount in zip(pairwise(cycle), amounts, strict=True):
                if amount == units:
                    del links[here][there]
                else:
                    links[here][there] = amount - units
            cut = amounts.index(units)
            path = cycle[1:-1] if cycle[0] == _HUB else cycle
            yield tuple(path), units, (cycle[cut], cycle[cut + 1])
            for line in cycle[cut + 1 : -1]:
                del position[line]
            del walk[len(position) :]


def _costs(instance: Instance, links: _Links) -> dict[tuple[int, int], int]:
    """What a unit along each link adds to the total."""
    cost, scale = instance.costs.item, instance.cost_scale
    return {
        (here, there): sign * round(scale * cost(source, destination))
        for here, onward in links.items()
        for there in onward
        if here != _HUB != there
        for source, destination, sign in crossings((here, there))
    }


def _changes_lateness(plan: Plan, target: Target, path: Path, units: int) -> bool:
    lateness = 0.0
    for source, destination, sign in crossings(path):
        in_time = plan.instance.routes.carry_on(source, destination, target.on_time)
        late = plan.amounts.get((source, destination), 0) - in_time
        lateness += max(late + sign * units, 0) - max(late, 0)
    return lateness != 0


def _limit_met(plan: Plan, path: Path, units: int, on_time: Deadline) -> Limit | None:
    """What would make one more unit along the path impossible, or late."""
    for room, limit in room_along(plan, path, WHENEVER):
        if room == units and limit.cause is not Cause.FULL:  # a route's limits come last, below
            return limit
    if (routes := plan.instance.routes).are_limited:
        deadlines = on_time, Deadline(on_time.time)
        for source, destination, sign in crossings(path):
            after = plan.amounts.get((source, destination), 0) + sign * units
            if any(after == routes.carry_on(source, destination, each) for each in deadlines):
                return Limit(Cause.FULL if sign > 0 else Cause.RELIEVED, source, destination)
    return None


def _settled(here: int, there: int) -> Limit:
    if _HUB in (here, there):
        return Limit.at_line(Cause.SETTLED, *line_at(there if here == _HUB else here))
    ((source, destination, _),) = crossings((here, there))
    return Limit(Cause.SETTLED, source, destination)
