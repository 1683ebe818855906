"""Check a plan that is only a point of the trade-off: it has no steps, and no route has a limit."""

import numpy as np

from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker.routes import RouteAudit, require
from tmtp_desktop.solver.claims import Prices


class CheapestAudit:
    """What all the points share is worked out once, because there can be thousands."""

    def __init__(self, problem: Problem, cost_scale: int) -> None:
        routes = RouteAudit(problem)
        is_open = routes.carry(np.arange(problem.times.size), None).reshape(problem.shape) > 0
        self._arrivals = np.where(is_open, routes.first_arrivals, np.nan)
        self._costs = np.rint(np.nan_to_num(problem.unit_costs) * cost_scale).astype(np.int64)
        self._offers = np.empty_like(self._costs)
        self._least = [routes.units(problem.lines(side).lower) for side in Side]
        self._most = [routes.units(problem.lines(side).upper) for side in Side]

    def check(self, cells: tuple[Ints, Ints], units: Ints, prices: Prices, latest: float) -> None:
        """Raise `WrongAnswer` unless the plan is the cheapest of those done by `latest`."""
        require((units > 0).all(), "A shipment is not positive.")
        require((self._arrivals[cells] <= latest).all(), "A shipment is late.")
        for lines, price, least, most in zip(cells, prices, self._least, self._most, strict=True):
            totals = np.bincount(lines, units, len(price))
            require(((least <= totals) & (totals <= most)).all(), "A line breaks its limit.")
            require((totals <= least)[price > 0].all(), "A line could move less.")
            require((totals >= most)[price < 0].all(), "A line could move more.")
        offers = np.subtract(self._costs, prices[0][:, None], out=self._offers)
        require((offers[cells] <= prices[1][cells[1]]).all(), "A route could carry less.")
        gains = (offers < prices[1]) & (self._arrivals <= latest)
        require(not gains.any(), "A route could carry more.")
