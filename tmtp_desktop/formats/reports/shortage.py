"""What the reports say where no plan exists: who is short, and what can still be done."""

from dataclasses import replace

from tmtp_desktop.analysis.explanation import MOVED
from tmtp_desktop.analysis.shortfall import most_deliverable, required_of
from tmtp_desktop.formats.reports.listings import Figure, Listing, Row
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.solution import Solution

HEADING = "The most that can be delivered"


class Shortage:
    """It goes by the plan that delivers the most. A proof's group may be only a part of it."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        self._problem = problem = solution.problem
        delivery = most_deliverable(solution, should_stop)
        self.text = delivery.text
        # With the planner's own amounts, and not those that were cut to make it possible.
        self.partial_plan = delivery.plan and replace(delivery.plan, problem=problem)
        self._gaps = {side: gaps for side in reversed(Side) if (gaps := delivery.gaps(side))}

    def figures(self) -> list[Figure]:
        """For the destinations if they are short, else for the sources."""
        if not self._gaps:
            return []
        side, gaps = next(iter(self._gaps.items()))
        required, gap = required_of(self._problem.lines(side)), sum(gaps.values())
        verb = MOVED[side].lower()
        return [
            Figure(f"Must be {verb}", plain(required)),
            Figure(f"Can be {verb}", plain(required - gap)),
            Figure("Short by", plain(gap)),
        ]

    def listing(self) -> Listing:
        rows: list[Row] = []
        for side, gaps in self._gaps.items():
            lines = self._problem.lines(side)
            for line, gap in gaps.items():
                limit = f"{side.amount_noun} {lines.relations[line].words}"
                rows.append((lines.names[line], limit, lines.amounts.item(line), plain(gap)))
        return Listing("Who is short", ("Name", "Limit", "Amount", "Short by"), rows)
