"""What the hurry costs: every efficient pair of time and total, each a click from its plan."""

from __future__ import annotations

from bisect import insort
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, duration, number, trimmed

if TYPE_CHECKING:
    from tmtp_desktop.analysis.tradeoff import Point
    from tmtp_desktop.gui.results.tradeoff_chart import TradeoffChart

_CHART_MODULE = "tmtp_desktop.gui.results.tradeoff_chart"
_REDRAW_MILLISECONDS = 200


class TradeoffPage(Page):
    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._problem: Problem | None = None
        self._is_complete = False
        self.points: list[Point] = []
        self.chart: TradeoffChart | None = None
        self.caption = TonedLabel()
        self.work = WorkRow("Finding the efficient plans…", "Draw the Chart")
        # Room for two lines, or the chart would move under the mouse as the caption changes.
        self.caption.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._frame = QWidget()
        parts = self._frame, self.caption, self.work
        column(*parts, into=self.content, grow=self._frame, margins=(10, 6, 10, 6), spacing=4)
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self._draw)
        self._loader = TaskRunner(self)
        self._loader.succeeded.connect(self._add_chart)
        self.work.reported.connect(self._add)
        self.work.appeared.connect(self._draw)
        self.work.refused.connect(self._explain_refusal)
        self.work.succeeded.connect(self._finish)

    def refresh(self) -> None:
        solution = self._controller.solution
        if solution is None or (self._controller.is_outdated and not self.points):
            self.show_placeholder(
                "Once the problem is solved, this shows how much a later deadline would save."
            )
        elif self._controller.is_outdated:
            self.content.setEnabled(False)
        elif solution.time is None and solution.deadline is None:
            self._finish([])
        elif self.chart is None:
            self._load_chart()
        elif self._problem is None:
            self._find_points(solution.problem)
        else:
            self._draw()

    def drop_stale_work(self) -> None:
        solution = self._controller.solution
        if self._controller.is_outdated or not solution or solution.problem is not self._problem:
            self.work.withdraw()
            self._redraw.stop()
            self._problem = None

    def shut_down(self) -> None:
        self._loader.close()
        self.work.shut_down()
        self._redraw.stop()

    def _load_chart(self) -> None:
        """Importing pyqtgraph is as slow as starting the program, so a thread does it."""
        self.show_placeholder("Drawing the chart…")
        if not self._loader.is_running:
            self._loader.start(lambda _: import_module(_CHART_MODULE))

    def _add_chart(self) -> None:
        from tmtp_desktop.gui.results.tradeoff_chart import TradeoffChart

        self.chart = TradeoffChart()
        self.chart.chosen.connect(self._show_plan)
        self.chart.pointed_at.connect(self._describe)
        column(self.chart, into=self._frame)
        self.setTabOrder(self.work.button, self.chart)  # or it would come last in the window
        self.refresh()

    def _find_points(self, problem: Problem) -> None:
        from tmtp_desktop.analysis.tradeoff import tradeoff  # not needed at start-up

        self._problem, self.points, self._is_complete = problem, [], False
        self.work.offer(
            lambda task: tradeoff(
                problem, task.report, lambda share: task.report(float(share)), task.should_stop
            ),
            at_once=self._controller.is_quick or problem.has_fleet,  # refused
        )

    def _add(self, point: Point) -> None:
        if point not in self.points:  # a search that is started again finds them again
            insort(self.points, point)
            if not self._redraw.isActive():
                self._redraw.start()

    def _finish(self, points: list[Point]) -> None:
        self._redraw.stop()
        self.points, self._is_complete = points, True
        self._draw()

    def _explain_refusal(self, reason: str) -> None:
        if not self.points:
            self._problem = None
            self.show_placeholder(reason)

    def _draw(self) -> None:
        solution = self._controller.solution
        if solution is None or (self._is_complete and not self.points):
            self.show_placeholder("There is no plan, so there is nothing to weigh.")
            return
        assert self.chart is not None
        self.chart.show_points(self.points, solution)
        self._describe(None)
        self.content.setEnabled(True)
        self.show_content()

    def _show_plan(self, point: Point) -> None:
        self._controller.solve(deadline=point.exact_time)

    def _describe(self, pointed: Point | None) -> None:
        assert self.chart is not None
        point, problem = pointed or self.chart.current, self._controller.document.problem
        if point is not None and len(self.points) > 1:
            self.caption.say(_comparison(point, self.points[0], problem), "plain")
        elif self._is_complete and len(self.points) == 1:
            self._remark("The hurry costs nothing: no later plan has a lower total.")
        elif self.points:
            plans = counted(len(self.points), "efficient plan")
            self._remark(f"{plans}. Click one, or use the arrow keys, to see it.")
        else:
            self.caption.clear()

    def _remark(self, text: str) -> None:
        assert self.chart is not None
        solution = self._controller.solution
        if self._is_complete and self.chart.current is None and solution and solution.shipments:
            text += " This plan pays more so that less arrives last."
        self.caption.say(text, "muted")


def _comparison(point: Point, fastest: Point, problem: Problem) -> str:
    time, total = duration(point.time, problem.time_unit), number(trimmed(point.total))
    if point == fastest:
        return f"Within {time}, the least {total_noun(problem)} is {total}."
    soonest = duration(fastest.time, problem.time_unit)
    saved = number(trimmed(float(exact(fastest.total) - exact(point.total))))
    return f"Within {time}: {total}. That is {saved} less than within {soonest}."
