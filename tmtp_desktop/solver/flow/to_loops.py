"""Split the change from one plan to a better one into loops, so that it replays like the rest."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from tmtp_desktop.solver.flow.refine import Target
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.plan import Plan
from tmtp_desktop.solver.step import Cause, Limit, Path, Phase, Step, along, crossings, line_at

_HUB = 1 << 62  # stands for all slack; no line has this number
_MOST_LINKS_COMPARED = 64
_Links = defaultdict[int, dict[int, int]]


def loops_towards(plan: Plan, target: Target) -> Iterator[Step]:
    """Every cell only moves towards its target, so the plan stays feasible all the way."""
    links = _difference(plan, target)
    cost_of = _costs(plan.instance, links).__getitem__
    for path, units, settled in _cycles(links):
        if sum(map(cost_of, pairwise(path))) or _changes_lateness(plan, target, path, units):
            yield plan.shift(Phase.REFINE, path, units, _limit(plan, *settled, units))


def _difference(plan: Plan, target: Target) -> _Links:
    """The units that must pass from line to line, as a `Path` numbers and orders them."""
    links: _Links = defaultdict(dict)
    surplus: defaultdict[int, int] = defaultdict(int)
    for route in sorted({route for route, _ in plan.amounts.items() ^ target.amounts.items()}):
        change = target.amounts.get(route, 0) - plan.amounts.get(route, 0)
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


def _limit(plan: Plan, here: int, there: int, units: int) -> Limit:
    if _HUB in (here, there):
        return Limit.at_line(Cause.SETTLED, *line_at(there if here == _HUB else here))
    ((source, destination, sign),) = crossings((here, there))
    emptied = sign < 0 and plan.amounts[source, destination] == units
    return Limit(Cause.EMPTIED if emptied else Cause.SETTLED, source, destination)
