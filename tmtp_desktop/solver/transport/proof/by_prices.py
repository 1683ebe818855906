"""Find the groups that block a long table from its depots' prices, with no loops.

In a flow that may owe, a depot that cannot send enough has a high price, and one that cannot meet
its places' needs a low one. So a blocking group lies on one side of some price. Each is tried on
the whole table, which is why rough prices from a sample can never give a wrong bound.
"""

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Prices
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.transport.flow.arcs import Arcs, arcs_by
from tmtp_desktop.solver.transport.flow.long.flow import Sample
from tmtp_desktop.solver.transport.flow.min_cost import cheapest_flow
from tmtp_desktop.solver.transport.flow.weights import TOTAL
from tmtp_desktop.solver.transport.instance import Instance, Intervals
from tmtp_desktop.solver.transport.proof.groups import Group
from tmtp_desktop.solver.transport.proof.lower_bound import Bound

_SAMPLED_PER_DEPOT = 8
_FEWEST_SAMPLED = 300


def raise_by_sample(instance: Instance, bound: Bound, should_stop: ShouldStop | None) -> None:
    """Raise the bound while flows on a sample of the places show a reason."""
    sample, smaller = _sample(instance)
    while True:
        arcs = sample.widened(Arcs.joined(list(arcs_by(smaller, bound.deadline, None))))
        owing = int(arcs.costs.max(initial=0)) * min(instance.shape) // 2 + 1
        weights = TOTAL._replace(cost_of_owing=owing)
        flow = cheapest_flow(smaller.intervals, arcs, weights, should_stop)
        if not raise_by_prices(instance, bound, flow.prices, should_stop):
            return


def raise_by_prices(
    instance: Instance, bound: Bound, prices: Prices, should_stop: ShouldStop | None
) -> bool:
    """Raise the bound until no group that the prices suggest is short. Say whether any was."""
    side = _depot_side(instance)
    order, before = np.argsort(-prices[side], kind="stable"), bound.deadline
    supply, demand = instance.intervals[side], instance.intervals[side.other]
    # Entry k of each is about a cut after the first k depots.
    must_send = np.append(0, supply.lower[order].cumsum())
    others_have = np.append(supply.upper[order][::-1].cumsum()[::-1], 0)
    while True:
        raise_if_stopped(should_stop)
        may_send, lacking = _cuts(instance.routes_from(side), order, demand, bound.deadline)
        unsent, unmet = must_send - may_send, lacking - others_have
        if unsent.max() >= max(1, unmet.max()):
            bound.raise_to_fit(Group(instance, side, np.sort(order[: unsent.argmax()])))
        elif unmet.max() > 0:
            cut = unmet.argmax()
            _wait_for_places(Group(instance, side, order[:cut]), others_have[cut], bound)
        else:
            return bound.deadline is not before


def _cuts(
    routes: RouteTable, order: Ints, demand: Intervals, deadline: Deadline
) -> tuple[Floats, Floats]:
    """For the first 0, 1, 2… depots: the most that they can send, and what the places then lack."""
    if routes.are_limited:
        carried = np.zeros(len(demand.lower))
        sums = [(0.0, demand.lower.sum())]
        for depot in order:
            carried += routes[depot].carry(deadline)
            lacking = np.maximum(demand.lower - carried, 0)
            sums.append((np.minimum(carried, demand.upper).sum(), lacking.sum()))
        return np.array(sums)[:, 0], np.array(sums)[:, 1]
    # With no limits, all that counts is the first depot that reaches a place.
    from_last = (len(order) - np.argsort(order)).astype(np.min_scalar_type(len(order)))
    firsts = len(order) - (routes.in_time(deadline) * from_last[:, None]).max(axis=0)
    lower, upper = (np.bincount(firsts, amounts, len(order) + 1) for amounts in demand)
    return np.append(0, upper[:-1].cumsum()), lower[::-1].cumsum()[::-1].astype(float)


def _wait_for_places(depots: Group, others_have: float, bound: Bound) -> None:
    """The places that `depots` leave short in time need more than the other depots have."""
    instance, side, deadline = depots.instance, depots.side.other, bound.deadline
    lacking = instance.intervals[side].lower - depots.carried(deadline)
    places = np.flatnonzero(lacking > 0)
    # All of them first, because a part would understate a shortage that cannot be mended.
    bound.raise_to_fit(Group(instance, side, places))
    # They can finish once a single one is within reach. The farthest give a longer stride.
    arrivals = instance.routes_from(depots.side).first_arrivals[np.ix_(depots.members, places)]
    reached = np.min(arrivals, axis=0, where=arrivals > deadline.latest, initial=np.inf)
    order = np.argsort(-reached)
    last = order[np.searchsorted(lacking[places[order]].cumsum(), others_have, side="right")]
    farthest = Group(instance, side, places[reached >= reached[last]])
    if not farthest.can_finish_by(bound.deadline):
        bound.raise_to_fit(farthest)


def _depot_side(instance: Instance) -> Side:
    return min(Side, key=instance.shape.__getitem__)


def _sample(instance: Instance) -> tuple[Sample, Instance]:
    side = _depot_side(instance)
    supply, demand = instance.intervals[side], instance.intervals[side.other]
    arrivals = instance.routes_from(side).first_arrivals
    distance = np.fmin.reduce(arrivals, axis=0)
    step = max(1, len(distance) // max(_FEWEST_SAMPLED, _SAMPLED_PER_DEPOT * len(arrivals)))
    sample = Sample.of(demand, (arrivals == distance).argmax(axis=0), distance, step)
    demand = sample.intervals(demand)
    cells = np.s_[:, sample.places] if side is Side.SOURCES else np.s_[sample.places, :]
    intervals = (supply, demand) if side is Side.SOURCES else (demand, supply)
    routes, costs = instance.routes[cells], instance.costs[cells]
    return sample, Instance(intervals, routes, routes, costs, instance.scale)
