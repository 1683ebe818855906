"""Start from the planner's own plan, or from the answer to an earlier version of the problem."""

from collections.abc import Mapping

import numpy as np

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, number
from tmtp_desktop.solver.claims import Certificate, Prices
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route

# Only a plan's cells are limited, and not its total, which the steps add up in 64 bits.
_MOST_UNITS = 2**62


def own_amounts(problem: Problem) -> tuple[dict[Route, int], tuple[str, ...]]:
    """The units in the problem's plan, and a notice of what was left out."""
    if problem.plan is None:
        raise InputError("There is no plan to start from. Add one, or choose another start.")
    sources, destinations = np.nonzero(problem.plan)
    routes = zip(sources.tolist(), destinations.tolist(), strict=True)
    given = dict(zip(routes, problem.plan[sources, destinations].tolist(), strict=True))
    amounts = _on_existing_routes(problem, given)
    if (units := sum(amounts.values())) > _MOST_UNITS:
        raise InputError(
            f"The plan adds up to {number(units / problem.scale)}, which is too much to start "
            "from. Correct its amounts, or choose another start."
        )
    if missing := [problem.route_name(*route) for route in given if route not in amounts]:
        return amounts, (f"Left out of the plan, because there is no route: {listed(missing)}.",)
    return amounts, ()


class WarmStart:
    """An earlier solution, with its lines found again by name."""

    def __init__(self, solution: Solution, problem: Problem) -> None:
        self._solution = solution
        self._problem = problem
        self._now: list[dict[int, int]] = []
        for side in Side:
            index = {name: line for line, name in enumerate(problem.lines(side).names)}
            names = solution.problem.lines(side).names
            self._now.append({old: index[name] for old, name in enumerate(names) if name in index})

    def amounts(self) -> dict[Route, int]:
        sources, destinations = self._now
        given = {
            (sources[each.source], destinations[each.destination]): each.amount
            for each in self._solution.shipments
            if each.source in sources and each.destination in destinations
        }
        return _on_existing_routes(self._problem, given)

    def proof_group(self) -> tuple[Side, list[int]] | None:
        if (proof := self._solution.proof) is None:
            return None
        now = self._now[proof.side]
        return proof.side, [now[member] for member in proof.members if member in now]

    def certificate(self) -> Certificate | None:
        """The earlier prices, with 0 for a new line."""
        if (certificate := self._solution.certificate) is None:
            return None
        load_prices, total_prices, cost_scale = certificate
        return Certificate(
            load_prices and self._moved(load_prices), self._moved(total_prices), cost_scale
        )

    def _moved(self, old: Prices) -> Prices:
        prices = [np.zeros(count, dtype=np.int64) for count in self._problem.shape]
        for side, now in enumerate(self._now):
            prices[side][list(now.values())] = old[side][list(now)]
        return prices[0], prices[1]


def _on_existing_routes(problem: Problem, given: Mapping[Route, float]) -> dict[Route, int]:
    scale, time = problem.scale, problem.times.item
    return {
        route: units
        for route, amount in given.items()
        if time(route) >= 0 and (units := round(amount * scale))
    }
