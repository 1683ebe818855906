"""Find the groups that block a long table from its depots' prices, with no loops.

In a flow that may owe, a depot that cannot send enough has a high price, and one that cannot meet
its places' needs a low one. So a blocking group lies on one side of some price. Each is tried on
the whole table, which is why rough prices from a sample can never give a wrong bound.
"""

from dataclasses import replace

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.flow.arcs import Arcs, arcs_by
from tmtp_desktop.solver.flow.long_table import sample_of
from tmtp_desktop.solver.flow.min_cost import cheapest_flow
from tmtp_desktop.solver.flow.weights import TOTAL
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.proof.groups import Group
from tmtp_desktop.solver.proof.lower_bound import Bound
from tmtp_desktop.solver.solution import Prices

_SAMPLED_PER_DEPOT = 8
_FEWEST_SAMPLED = 300


def raise_by_sample(instance: Instance, bound: Bound, should_stop: ShouldStop | None) -> None:
    """Raise the bound while flows on a sample of the places show a reason."""
    sample = _sample(instance)
    while True:
        arcs = Arcs.joined(list(arcs_by(sample, bound.deadline, None)))
        owing = int(arcs.costs.max(initial=0)) * min(instance.shape) // 2 + 1
        weights = TOTAL._replace(cost_of_owing=owing)
        flow = cheapest_flow(sample.intervals, arcs, weights, should_stop)
        if not raise_by_prices(instance, bound, flow.prices, should_stop):
            return


def raise_by_prices(
    instance: Instance, bound: Bound, prices: Prices, should_stop: ShouldStop | None
) -> bool:
    """Raise the bound until no group that the prices suggest is short. Say whether any was."""
    side = _depot_side(instance)
    order = np.argsort(-prices[side], kind="stable")
    from_last = (len(order) - np.argsort(order)).astype(np.min_scalar_type(len(order)))
    routes, before = instance.routes_from(side), bound.deadline
    supply, demand = instance.intervals[side], instance.intervals[side.other]
    while True:
        raise_if_stopped(should_stop)
        # Cut the order before each depot. A place belongs to the first depot that reaches it.
        firsts = len(order) - (routes.in_time(bound.deadline) * from_last[:, None]).max(axis=0)
        may_take, must_take = (
            np.bincount(firsts, limits, len(order) + 1) for limits in (demand.upper, demand.lower)
        )
        unsent = supply.lower[order].cumsum() - may_take[:-1].cumsum()
        unmet = _sums_from(must_take) - _sums_from(np.append(supply.upper[order], 0))
        if unsent.max() >= max(1, unmet.max()):
            group = Group(instance, side, np.sort(order[: unsent.argmax() + 1]))
        elif unmet.max() > 0:
            cut = int(unmet.argmax())
            # All of them first, because a part would understate a shortage that cannot be mended.
            bound.raise_to_fit(Group(instance, side.other, _needing(firsts >= cut, demand.lower)))
            group = _last_to_be_reached(instance, order[:cut], supply.upper[order[cut:]].sum())
        else:
            return bound.deadline is not before
        if not group.can_finish_by(bound.deadline):
            bound.raise_to_fit(group)


def _last_to_be_reached(instance: Instance, depots: Ints, others_have: float) -> Group:
    """The places farthest from `depots`, just so many that the other depots cannot serve them."""
    side = _depot_side(instance)
    lower, arrivals = instance.intervals[side.other].lower, instance.routes_from(side)[depots]
    reached = np.fmin.reduce(arrivals.first_arrivals, axis=0, initial=np.inf)
    order = np.argsort(-reached)
    last = order[np.searchsorted(lower[order].cumsum(), others_have, side="right")]
    return Group(instance, side.other, _needing(reached >= reached[last], lower))


def _needing(chosen: Bools, lower: Floats) -> Ints:
    return np.flatnonzero(chosen & (lower > 0))


def _sums_from(values: Ints | Floats) -> Floats:
    return values[::-1].cumsum()[::-1]


def _depot_side(instance: Instance) -> Side:
    return min(Side, key=instance.shape.__getitem__)


def _sample(instance: Instance) -> Instance:
    side = _depot_side(instance)
    depots, places = sorted(instance.shape)
    arrivals = instance.routes_from(side).first_arrivals
    distance = np.fmin.reduce(arrivals, axis=0)
    nearest = (arrivals == distance).argmax(axis=0)
    step = max(1, places // max(_FEWEST_SAMPLED, _SAMPLED_PER_DEPOT * depots))
    chosen, demand = sample_of(instance.intervals[side.other], nearest, distance, step)
    supply = instance.intervals[side]
    cells = np.s_[:, chosen] if side is Side.SOURCES else np.s_[chosen, :]
    intervals = (supply, demand) if side is Side.SOURCES else (demand, supply)
    routes, costs = instance.routes[cells], instance.costs[cells]
    return replace(instance, intervals=intervals, routes=routes, timetable=routes, costs=costs)
