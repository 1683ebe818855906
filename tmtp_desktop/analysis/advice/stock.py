"""In a shortage: where more stock helps most."""

from contextlib import suppress

import numpy as np

from tmtp_desktop.analysis.advice.shortfall import least_gaps
from tmtp_desktop.analysis.advice.trials import Remedy, allowance, answer_with
from tmtp_desktop.analysis.changes import Change, Lever
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.shortage import left_out, lower_bounds, outcome
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.solution import Solution

_MOST_SOURCES_NAMED = 2
_MOST_TRIED_WITH_A_FLEET = 3


def more_stock(solution: Solution, should_stop: ShouldStop | None) -> list[Remedy]:
    """The sources whose extra stock does the most for those who go without, the best first.

    Each gets just as much as it can deliver. Where there is no plan and no one source can make
    one, several together may.
    """
    if solution.time is not None and not going_without(solution):
        return []
    with suppress(InputError):  # the stock would take the problem past its limits
        return _Restocking(solution, should_stop).remedies()
    return []


class _Restocking:
    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        self._solution, self._should_stop = solution, should_stop
        self._problem = problem = solution.problem
        self._needs = problem.destinations.amounts
        if solution.time is None:
            self._needs = lower_bounds(problem, Side.DESTINATIONS)

    def remedies(self) -> list[Remedy]:
        stock, ranked = self._problem.sources.upper, []
        lack = self._lack(stock)
        sources = self._likeliest(lack) if lack.any() else []
        hardship = _hardship(self._solution) if self._solution.time is not None else np.inf
        for source in sources:
            change = self._useful_extra(source, stock, lack)
            answer = self._answer([change]) if change else None
            if change and answer and (left := _hardship(answer)) < hardship:
                told = outcome(answer, after_shortage=self._solution.time is not None)
                ranked.append(
                    (left, Remedy.of([change], answer, self._solution)._replace(outcome=told))
                )
        if ranked or self._solution.time is not None:
            ranked.sort(key=lambda each: (each[0], each[1].time))
            return [remedy for _, remedy in ranked[:_MOST_SOURCES_NAMED]]
        return self._together(sources, stock.copy(), lack)

    def _together(self, sources: list[int], stock: Floats, lack: Floats) -> list[Remedy]:
        changes = []
        for source in sources:
            if lack.any() and (change := self._useful_extra(source, stock, lack)):
                changes.append(change)
                stock[source] = change.new
                lack = self._lack(stock)
        answer = self._answer(changes) if changes and not lack.any() else None
        return [Remedy.of(changes, answer, self._solution)] if answer else []

    def _likeliest(self, lack: Floats) -> list[int]:
        """The sources to try: those that reach the most of what is lacking, then the nearest."""
        problem = self._problem
        if self._solution.time is not None:
            lack = self._needs - [each.receives for each in self._solution.receipts]
        short, sources = np.flatnonzero(lack > 0), np.flatnonzero(problem.sources.upper < np.inf)
        routes = RouteTable.usable(problem, np.ix_(sources, short))
        carried = routes.carry(Deadline(self._solution.deadline)) / problem.scale
        reach = np.minimum(carried, lack[short])
        distance = (np.nan_to_num(routes.first_arrivals) * reach).sum(axis=1)
        order = np.lexsort((distance, -reach.sum(axis=1)))
        most = _MOST_TRIED_WITH_A_FLEET if problem.has_fleet else allowance(problem) // 4
        return list(sources[order[:most]].tolist())

    def _useful_extra(self, source: int, stock: Floats, lack: Floats) -> Change | None:
        endless, scale = stock.copy(), self._problem.scale
        endless[source] = np.inf
        units = int(np.rint(lack * scale).sum() - np.rint(self._lack(endless) * scale).sum())
        old = stock.item(source)
        new = plain(exact(old) + exact(units) / scale)
        return Change(Lever.SUPPLY, (source,), old, new) if units else None

    def _lack(self, stock: Floats) -> Floats:
        """What each destination still lacks when as much of `stock` as can be is delivered."""
        bounds = (np.zeros(len(stock)), stock), (self._needs, self._needs)
        gaps = least_gaps(self._problem, bounds, self._solution.deadline, self._should_stop)
        return np.zeros(len(self._needs)) if gaps is None else gaps[Side.DESTINATIONS]

    def _answer(self, changes: list[Change]) -> Solution | None:
        """None unless it has a plan, and one that leaves no more places with nothing."""
        answer = answer_with(self._solution, changes, self._should_stop)
        is_worse = self._solution.time is not None and left_out(answer) > left_out(self._solution)
        return None if answer.time is None or is_worse else answer


def _hardship(solution: Solution) -> float:
    """Squares count most those who get least. Rounding keeps single units from deciding."""
    lacking = [(1 - each.share) ** 2 for each in going_without(solution)]
    return float(f"{sum(lacking):.2g}")
