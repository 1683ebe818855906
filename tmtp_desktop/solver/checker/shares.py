"""Check that shares are max-min fair, and that the ordinary problem asks for just those shares."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker.routes import RouteAudit, require
from tmtp_desktop.solver.solution import Level, Shares, Solution


def check_shares(solution: Solution, shares: Shares) -> None:
    """The pools' flows deliver the exact shares. And the levels up to each one use all that can
    reach them, so none of their shares can rise unless one that is no larger falls.
    """
    audit, levels = _ShareAudit(solution), shares.levels
    if solution.time is None and not levels:  # then only the ranges may have been asked for
        least = np.nan_to_num(solution.problem.destinations[LEAST])
        require((shares.ranged.destinations.lower == least).all(), "More than the least is asked.")
        return
    lines = sorted(line for level in levels for line in level.destinations)
    require(lines == np.flatnonzero(audit.needs).tolist(), "A need has no level, or has two.")
    rising = [Fraction(-1), *(level.share for level in levels)]
    require(all(a < b <= 1 and b >= 0 for a, b in pairwise(rising)), "The levels do not rise.")
    for level in levels:
        audit.add(level, is_all_that_reaches=level.share < 1 and not shares.by_vehicles)
    audit.roundings(shares)


class _ShareAudit:
    def __init__(self, solution: Solution) -> None:
        self._solution, self._problem = solution, solution.problem
        self._routes = routes = RouteAudit(self._problem)
        sources, destinations = self._problem.sources, self._problem.destinations
        self.needs = routes.units(destinations.amounts).astype(np.int64).tolist()
        self._least = routes.units(np.nan_to_num(destinations[LEAST])).astype(np.int64).tolist()
        self._stock = routes.units(sources.upper)
        self._sent = [Fraction()] * len(sources)
        self._carried = np.zeros(len(sources))
        self._down, self._up = np.zeros((2, len(destinations)))

    def add(self, level: Level, *, is_all_that_reaches: bool) -> None:
        parts, whole = level.share.as_integer_ratio()
        sent, deadline = [0] * len(self._sent), self._solution.deadline
        places, flows = [], []
        for lines, units in level.pools:
            exact = [max(parts * self.needs[at], whole * self._least[at]) for at in lines]
            require(sum(units.values()) == sum(exact), "A pool is not met.")
            up = [-(-amount // whole) for amount in exact]
            self._down[list(lines)] = [amount // whole for amount in exact]
            self._up[list(lines)] = up
            places.append(np.add.outer(np.fromiter(units, np.int64) * len(self.needs), lines))
            flows.append(np.minimum.outer([-(-each // whole) for each in units.values()], up))
            for source, amount in units.items():
                require(amount > 0, "A pool's flow is not positive.")
                sent[source] += amount
        room = self._routes.carry(np.concatenate(places, axis=None), deadline)
        is_carried = np.concatenate(flows, axis=None) <= room
        require(is_carried.all(), "A share is more than its route can carry.")
        for source in np.flatnonzero(np.array(sent, dtype=object)).tolist():
            self._sent[source] += Fraction(sent[source], whole)
            require(self._sent[source] <= self._stock.item(source), "A source gives too much.")
        if is_all_that_reaches:
            members = np.array(level.destinations)
            self._carried += self._routes.carried(Side.DESTINATIONS, members, deadline)
            reaching = np.minimum(self._carried, self._stock).sum().item()
            require(sum(self._sent) == reaching, "A share could be larger.")

    def roundings(self, shares: Shares) -> None:
        problem, ordinary, units = self._problem, shares.ordinary.problem, self._routes.units
        most = np.where(self._down == self.needs, units(problem.destinations.upper), self._up)
        for lines, least in (
            (shares.ranged.destinations, self._down),
            (ordinary.destinations, self._up),
        ):
            bounds = units(lines.lower), units(lines.upper)
            require(np.array_equal(bounds, (least, most)), "The amounts are not the shares.")
        own, spare = problem.shape[0], int(self._up.sum()) - sum(self._sent)
        dummy_source = ordinary.sources.lower[own:], ordinary.sources.upper[own:]
        require(all(units(each).sum() == spare for each in dummy_source), "Something is held back.")
        if spare:
            places = np.arange(ordinary.times.size)[problem.times.size :]
            offered = RouteAudit(ordinary).carry(places, Fraction(0))
            require((offered == self._up - self._down).all(), "A rounding is not by one unit.")
        if self._solution.time is not None:
            received = units(np.array([each.receives for each in self._solution.receipts], float))
            rounded_down = np.maximum(self._up - received, 0).sum()
            require(rounded_down <= spare, "More shares are rounded down than must be.")
        self._proof(most, int(spare))

    def _proof(self, most: Floats, spare: int) -> None:
        """Whichever way the shares are rounded, `spare` of them are rounded down."""
        solution, units = self._solution, self._routes.units
        if solution.proof is None:
            return
        side, members = solution.proof.side, np.array(solution.proof.members)
        carried = self._routes.carried(side, members, solution.exact_time, before=True)
        if side is Side.DESTINATIONS:
            up = self._up[members].sum()
            required = max(self._down[members].sum(), up - spare)
            claims = [np.minimum(carried, self._stock).sum()]
        else:
            required = units(self._problem.sources.lower)[members].sum()
            if_rounded_up = np.minimum(carried + self._up - self._down, most).sum() - spare
            claims = [np.minimum(carried, most).sum(), if_rounded_up]
        told, possible = units(np.array([solution.proof.required, solution.proof.possible]))
        require(told == required > possible and possible in claims, "The proof does not hold.")
