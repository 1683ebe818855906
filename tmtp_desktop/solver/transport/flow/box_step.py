"""The cheapest flow by one deadline after another, each from the prices of the one before.

This is the boxstep method. No row's price may move by more than a margin, so a column whose best
row wins by twice that is settled, and a flow needs only the others. Arcs to and from the hub hold
the prices in. A flow that uses none of them is the best of all, and any other gives the prices for
a round with a wider margin. No route may have a limit.
"""

from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Bools, Ints, sums_by
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.claims import Prices
from tmtp_desktop.solver.transport.flow.graph import min_cost_flow_near
from tmtp_desktop.solver.transport.flow.min_cost import graph_of
from tmtp_desktop.solver.transport.instance import LARGEST_PATH_COST, Instance, Intervals

_NEVER = 6 * LARGEST_PATH_COST


class PricedPlan(NamedTuple):
    """`units` on the routes at `cells`, and the prices that prove them cheapest."""

    cells: tuple[Ints, Ints]
    units: Ints
    prices: Prices


class BoxStep:
    """The rows are the side with fewer lines."""

    def __init__(self, instance: Instance, should_stop: ShouldStop | None) -> None:
        self._should_stop = should_stop
        self._order = slice(None, None, 1 if instance.shape[0] <= instance.shape[1] else -1)
        self._rows, self._columns = list(instance.intervals)[self._order]
        costs = np.rint(np.nan_to_num(instance.costs) * instance.cost_scale).astype(np.int64)
        self._unit = max(1, int(np.gcd.reduce(costs, axis=None)))
        self._costs, self._times = (
            np.ascontiguousarray(table.transpose((0, 1)[self._order]))
            for table in (costs // self._unit, instance.routes.first_arrivals)
        )
        self._offers = np.empty_like(self._costs)  # a new table each round would take longer
        self._margin = 1.0

    def cheapest(self, latest: float, later: PricedPlan | None) -> PricedPlan:
        """On the routes that arrive by `latest`, where a plan must exist.

        `later` is the cheapest plan by some later time.
        """
        is_late = ~(self._times <= latest)
        prices = np.zeros(len(is_late), dtype=np.int64)
        if later is not None:
            prices = later.prices[self._order][0] // self._unit
        margin, plan = self._margin, None
        while plan is None:
            raise_if_stopped(self._should_stop)
            prices, plan = self._round(is_late, prices, min(round(margin), LARGEST_PATH_COST))
            margin *= 2
        # A wide margin makes a large flow, and a narrow one many. Aim between one round and two.
        self._margin = max(1, self._margin * (0.8 if margin <= 2 * self._margin else 1.2))
        return plan

    def _round(self, is_late: Bools, prices: Ints, margin: int) -> tuple[Ints, PricedPlan | None]:
        hub, costs, (lower, upper) = len(prices), self._costs, self._columns
        offers = np.subtract(costs, prices[:, None], out=self._offers)
        np.putmask(offers, is_late, _NEVER)
        best = offers.min(axis=0)
        is_idle = (upper == 0) | ((lower == 0) & (best > margin))
        near = np.flatnonzero(offers <= np.where(is_idle, -_NEVER, best + 2 * margin))
        rows, columns = np.divmod(near, len(best))
        is_free = np.bincount(columns, minlength=len(best)) > 1
        is_free |= (upper > lower) & (np.abs(best) <= margin)
        free = is_free[columns]
        units = np.where(free, 0, np.where(best < 0, upper, lower)[columns]).astype(np.int64)

        lines, arcs = np.arange(hub), int(np.count_nonzero(free))
        graph = graph_of(
            (self._rows, Intervals(lower[is_free], upper[is_free])),
            None,
            (rows[free], hub + is_free.cumsum()[columns[free]], np.inf, costs.take(near[free])),
            (lines, hub, np.inf, margin + prices),
            (hub, lines, np.inf, margin - prices),
        )
        graph.supplies[:hub] -= sums_by(rows, units, hub)
        graph.supplies[hub] += units.sum()
        guess, walls = np.concatenate([-prices, [0], best[is_free]]), slice(arcs, arcs + 2 * hub)
        flows, potentials = min_cost_flow_near(graph, guess, walls, 2, self._should_stop)
        prices = potentials[hub] - potentials[:hub]
        if flows[walls].any():
            return prices, None

        units[free] = flows[:arcs]
        # At a higher price than this, a column would rather go without.
        column_prices = np.where(lower > 0, _NEVER, 0)
        np.minimum.at(column_prices, columns, costs.take(near) - prices[rows])
        column_prices[upper == 0] = np.minimum(best[upper == 0] - margin, 0)
        used, order = units > 0, self._order
        (sources, destinations), (supply, demand) = (
            (rows[used], columns[used])[order],
            (prices * self._unit, column_prices * self._unit)[order],
        )
        return prices, PricedPlan((sources, destinations), units[used], (supply, demand))
