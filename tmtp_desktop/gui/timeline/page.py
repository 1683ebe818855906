"""The timeline as a tab and as pictures."""

from collections.abc import Iterator

from PySide6.QtCore import QSizeF, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QVBoxLayout

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.timeline.chart import Chart
from tmtp_desktop.gui.timeline.drawing import TimelinePicture
from tmtp_desktop.gui.timeline.view import TimelineView
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.gui.widgets.pens import Picture
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.solution import Solution

_HINT = "Click a trip or use the arrow keys. + and − stretch the time."


def timeline_pictures(
    solution: Solution, font: QFont, size: QSizeF, should_stop: ShouldStop | None = None
) -> Iterator[Picture]:
    """A fleet's timeline for as many pages as it needs, or nothing without one."""
    if solution.problem.has_fleet and solution.shipments:
        yield from TimelinePicture.all_of(Chart(solution), font, size)


class TimelinePage(Page):
    relevance_changed = Signal()

    def __init__(self, solver: SolveController) -> None:
        super().__init__(solver)
        self._document = document = solver.document
        self.is_relevant = document.problem.has_fleet
        self.view, self.line = TimelineView(), OneLine()
        foot = QVBoxLayout()
        foot.setContentsMargins(8, 0, 8, 0)
        foot.addWidget(self.line)
        column = QVBoxLayout(self.content)
        column.setContentsMargins(0, 0, 0, 4)
        column.setSpacing(2)
        column.addWidget(self.view)
        column.addLayout(foot)
        self.setFocusProxy(self.view)
        self.view.chosen.connect(self._choose)
        document.selected.connect(self._follow_selection)
        document.changed.connect(self._follow_problem)
        document.replaced.connect(self._follow_problem)

    def refresh(self) -> None:
        solution = self._controller.solution
        if solution is None or not solution.problem.has_fleet:
            self.show_placeholder("Solve to see where each vehicle goes, and when.")
        elif not solution.shipments:
            self.show_placeholder(
                "There is no timetable." if solution.time is None else "Nothing has to move."
            )
        else:
            self.view.show_chart(Chart(solution))
            self._follow_selection()
            self.show_content()

    def _fits_the_table(self) -> bool:
        """Whether a position in the timetable still means the same line in the table."""
        solution, problem = self._controller.solution, self._document.problem
        return solution is not None and solution.problem.shape == problem.shape

    def _choose(self, selection: Selection) -> None:
        if self._fits_the_table():
            self._document.select(selection, by=self)
        self._tell()

    def _follow_selection(self, _: object = None, by: object = None) -> None:
        if by is not self:
            self.view.show_selection(
                self._document.selection if self._fits_the_table() else Selection()
            )
            self._tell()

    def _tell(self) -> None:
        drawing, trip = self.view.drawing, self.view.current
        if self._controller.is_outdated:
            self.line.say("The problem has changed since this timetable was made.", "slowest")
        elif drawing is not None and trip is not None:
            self.line.say(drawing.chart.describe(trip), "plain")
        else:
            self.line.say(_HINT, "muted")

    def _follow_problem(self) -> None:
        if self._document.problem.has_fleet != self.is_relevant:
            self.is_relevant = not self.is_relevant
            self.relevance_changed.emit()
