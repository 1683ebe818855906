"""The grid of a plan: what each route carries, and each line's total against its limit."""

from collections.abc import Callable
from dataclasses import replace
from math import isnan

import numpy as np
from PySide6.QtCore import QObject

from tmtp_desktop.gui.grid.cells import Address, Grid, LineAddress, Part
from tmtp_desktop.gui.grid.editing.runner import RevisionRunner
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan, line_key
from tmtp_desktop.gui.grid.view.look import Look, Mark, Style
from tmtp_desktop.gui.grid.view.model import NO_ROUTE, GridModel, amount_text
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import duration, number


class PlanModel(GridModel):
    """The best plan is read-only. The planner's own is read from the problem, and edited."""

    def __init__(
        self, plan: ShownPlan, runner: RevisionRunner, parent: QObject | None = None
    ) -> None:
        super().__init__(Grid(plan.problem, Table.PLAN), runner, parent)
        self.plan = plan
        self.read_only = True

    def show_best(self, plan: ShownPlan) -> None:
        self.plan, self.read_only = plan, True
        self.show_grid(replace(self.grid, problem=plan.problem))

    def show_own(self, problem: Problem, plan: ShownPlan) -> None:
        """`plan` gives totals and marks. On a large table it may lag an edit behind `problem`."""
        self.plan, self.read_only = plan, False
        self.show_grid(replace(self.grid, problem=problem))

    def is_lit(self, cell: Address) -> bool:
        """The proof is about the best plan, and would only distract from the planner's own."""
        return self.read_only and super().is_lit(cell)

    def values(self) -> Floats:
        amounts = self.plan.amounts
        return np.append(amounts[:: 1 + len(amounts) // 1000], amounts.max(initial=0))

    def snapshot(self) -> Callable[[], Grid]:
        if not self.read_only:
            return super().snapshot()
        plan, grid = self.plan, self.grid
        return lambda: replace(grid, problem=plan.as_problem())

    def _route_look(self, route: tuple[int, int]) -> Look:
        problem = self.grid.problem
        if self.read_only:
            amount = self.plan.amount(route)
        else:
            amount = 0 if problem.plan is None else problem.plan.item(route)
        if not amount:
            return Look(NO_ROUTE if isnan(problem.times.item(route)) else "", Style.FAINT)
        if route in self.plan.breaches:
            return Look(number(amount), mark=Mark.BROKEN)
        return Look(number(amount), mark=Mark.SLOWEST if self.plan.is_slowest(route) else Mark.USED)

    def _line_look(self, at: LineAddress) -> Look:
        if at.field is Part.TOTAL:
            mark = Mark.BROKEN if line_key(at.side, at.line) in self.plan.breaches else Mark.NONE
            return Look(number(self.plan.totals[at.side].item(at.line)), mark=mark)
        if at.field is Part.LIMIT:
            lines = self.grid.problem.lines(at.side)
            relation, amount = lines.relations[at.line], amount_text(lines, at.line)
            is_range = relation is Relation.BETWEEN
            return Look(amount if is_range else f"{relation.symbol} {amount}", Style.FAINT)
        return super()._line_look(at)

    def _describe(self, cell: Address) -> str:
        problem, at = self.grid.problem, self.grid.line_at(cell)
        lines = [super()._describe(cell)]
        if route := self.grid.route_at(cell):
            if not isnan(time := problem.times.item(route)):
                lines.append(f"Travel time: {duration(time, problem.time_unit)}")
            lines.append(self.plan.breaches.get(route, ""))
        elif at and at.field is Part.TOTAL:
            lines.append(self.plan.breaches.get(line_key(at.side, at.line), ""))
        return "\n".join(filter(None, lines))
