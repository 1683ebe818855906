"""What the hurry costs: every efficient pair of time and total, each a click from its plan."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QVBoxLayout

from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.analysis.tradeoff import Point, tradeoff
from tmtp_desktop.gui.labels import TonedLabel
from tmtp_desktop.gui.results.page import Page
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.work_row import WorkRow
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, duration, number

if TYPE_CHECKING:
    from tmtp_desktop.gui.results.tradeoff_chart import TradeoffChart


class TradeoffPage(Page):
    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._problem: Problem | None = None
        self._is_complete = False
        self.points: list[Point] = []
        self.chart: TradeoffChart | None = None
        self.caption = TonedLabel()
        self.work = WorkRow("Finding the efficient plans…", "Draw the Chart")
        self._layout = QVBoxLayout(self.content)
        self._layout.setContentsMargins(10, 6, 10, 6)
        self._layout.setSpacing(4)
        self._layout.addWidget(self.caption)
        self._layout.addWidget(self.work)
        self.work.reported.connect(self._add)
        self.work.appeared.connect(self._draw)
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
        elif self._problem is None:
            self._find_points(solution.problem)
        else:
            self._draw()

    def drop_stale_work(self) -> None:
        solution = self._controller.solution
        if (
            self._controller.is_outdated
            or solution is None
            or solution.problem is not self._problem
        ):
            self.work.withdraw()
            self._problem = None

    def shut_down(self) -> None:
        self.work.shut_down()

    def _find_points(self, problem: Problem) -> None:
        self._problem, self.points, self._is_complete = problem, [], False
        self.work.offer(
            lambda task: tradeoff(
                problem, task.report, lambda share: task.report(float(share)), task.should_stop
            ),
            at_once=self._controller.is_quick,
        )

    def _add(self, point: Point) -> None:
        if point not in self.points:  # a search that is started again finds them again
            self.points = sorted([*self.points, point])
            if self.work.isVisible():
                self._draw()

    def _finish(self, points: list[Point]) -> None:
        self.points, self._is_complete = points, True
        self._draw()

    def _draw(self) -> None:
        solution = self._controller.solution
        if solution is None or (self._is_complete and not self.points):
            self.show_placeholder("There is no plan, so there is nothing to weigh.")
            return
        if self.chart is None:
            # Importing pyqtgraph takes as long as starting the whole program.
            from tmtp_desktop.gui.results.tradeoff_chart import TradeoffChart

            self.chart = TradeoffChart()
            self.chart.chosen.connect(self._show_plan)
            self.chart.pointed_at.connect(self._describe)
            self._layout.insertWidget(0, self.chart, 1)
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
            self.caption.say("The hurry costs nothing: no later plan has a lower total.", "muted")
        else:
            plans = counted(len(self.points), "efficient plan")
            text = f"{plans}. Click one, or use the arrow keys, to see it."
            self.caption.say(text if self.points else "", "muted")


def _comparison(point: Point, fastest: Point, problem: Problem) -> str:
    time = duration(point.time, problem.time_unit)
    if point == fastest:
        return f"Within {time}, the least {total_noun(problem)} is {number(point.total)}."
    later = duration(point.exact_time - fastest.exact_time, problem.time_unit)
    saved = number(exact(fastest.total) - exact(point.total))
    return f"Within {time}: {number(point.total)}. Waiting {later} longer saves {saved}."
