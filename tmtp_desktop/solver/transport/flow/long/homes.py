"""What each place would take at given prices of the depots, and how near it is to a change."""

from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.transport.flow.arcs import Arcs
from tmtp_desktop.solver.transport.flow.weights import Weights
from tmtp_desktop.solver.transport.instance import LARGEST_PATH_COST, Intervals

NEVER = 4 * LARGEST_PATH_COST
"""More than any price."""


class LongTable:
    """`depots`, `places` and `costs` are the arcs'. The hub counts as a last depot, at price 0."""

    def __init__(self, supply: Intervals, demand: Intervals, arcs: Arcs, weights: Weights) -> None:
        self.supply, self.demand, self.arcs = supply, demand, arcs
        self.depots, self.places = arcs.sources.astype(int), arcs.destinations.astype(int)
        self.costs, self.cost_of_owing = weights.of(arcs), weights.cost_of_owing
        self.hub = len(supply.lower)
        # At a higher price than this, a place would rather go without.
        self.ceilings = np.where(demand.lower > 0, self.cost_of_owing or NEVER, 0)

    def bounded(self, prices: Ints) -> Ints:
        """With the hub's price added, and none at which an unlimited line would move for ever."""
        prices = np.where(np.isinf(self.supply.upper), np.maximum(prices, 0), prices)
        if (is_unlimited := np.isinf(self.demand.upper)).any():
            arcs = np.flatnonzero(is_unlimited[self.places])
            if self.arcs.capacities is not None:
                arcs = arcs[np.isinf(self.arcs.capacities[arcs])]
            np.minimum.at(prices, self.depots[arcs], self.costs[arcs])
        return np.append(prices, 0)


class Homes(NamedTuple):
    """For each place: its price, its home, the arc from there and the units on that arc.

    Before that arc, it fills those that are cheaper, which are in `full`. A place that takes no
    more after them has the hub for its home, and -1 for its arc.
    """

    prices: Ints
    depots: Ints
    arcs: Ints
    units: Ints
    full: Ints


class Moves(NamedTuple):
    """Each move's pair of depots, and its gap: what a unit would lose by it at these prices.

    A pair is the depot that would send less, times the count of depots, plus the other. The first
    moves are the arcs, in order. The rest are to or from the hub, at `slack_places`.
    """

    pairs: Ints
    gaps: Ints
    slack_places: Ints


def settle(table: LongTable, prices: Ints, should_stop: ShouldStop | None) -> tuple[Homes, Moves]:
    offers = table.costs - prices[table.depots]
    homes, tops = _fill(table, offers, should_stop)
    hub, is_served = table.hub, homes.arcs >= 0

    gaps = offers - homes.prices[table.places]
    gaps[homes.arcs[is_served]] = NEVER
    pairs = (homes.depots * (hub + 1))[table.places] + table.depots
    gaps[homes.full] *= -1
    home, other = np.divmod(pairs[homes.full], hub + 1)
    pairs[homes.full] = other * (hub + 1) + home

    has_slack = table.demand.upper > table.demand.lower
    tops[has_slack & (homes.prices < 0)] = 0
    may_fall = np.flatnonzero(is_served & (tops < NEVER))
    may_rise = np.flatnonzero(is_served & has_slack & (homes.prices >= 0))
    to_hub = homes.depots[may_fall] * (hub + 1) + hub
    from_hub = hub * (hub + 1) + homes.depots[may_rise]
    return homes, Moves(
        np.concatenate([pairs, to_hub, from_hub]),
        np.concatenate([gaps, (tops - homes.prices)[may_fall], homes.prices[may_rise]]),
        np.concatenate([may_fall, may_rise]),
    )


def _fill(table: LongTable, offers: Ints, should_stop: ShouldStop | None) -> tuple[Homes, Ints]:
    """Each place takes its cheapest offers. Also gives the prices at which they would take less."""
    (lower, upper), capacities = table.demand, table.arcs.capacities
    tops, prices = table.ceilings.copy(), table.ceilings.copy()
    arcs, taken = np.full(len(lower), -1), np.zeros(len(lower))
    is_full, among = np.zeros(len(offers), dtype=bool), None
    while True:
        raise_if_stopped(should_stop)
        places = table.places if among is None else table.places[among]
        own = offers if among is None else offers[among]
        np.minimum.at(prices, places, own)
        # Ties fall at random, or one depot would be every place's home.
        best = np.random.default_rng(0).permutation(np.flatnonzero(own == prices[places]))
        arcs[places[best]] = best if among is None else among[best]
        units = np.maximum(np.where(prices < 0, upper, lower) - taken, 0)
        served = np.flatnonzero(arcs >= 0)
        if (
            capacities is None
            or not (short := served[units[served] > capacities[arcs[served]]]).size
        ):
            break
        is_full[arcs[short]] = True
        taken[short] += capacities[arcs[short]]
        tops[taken >= lower] = 0
        prices[short], arcs[short] = tops[short], -1
        is_short = np.bincount(short, minlength=len(lower)) > 0
        among = np.flatnonzero(is_short[table.places] & ~is_full)
    depots = np.full(len(lower), table.hub)
    depots[served] = table.depots[arcs[served]]
    units = np.where(arcs >= 0, units, 0).astype(np.int64)
    return Homes(prices, depots, arcs, units, np.flatnonzero(is_full)), tops
