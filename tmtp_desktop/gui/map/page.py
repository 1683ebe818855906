"""The map as a tab and as a picture. The rest of it is not loaded until one is first needed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtCore import QSizeF, QTimer, Signal
from PySide6.QtGui import QFont, QHideEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.pens import Picture
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.roads_edits import has_places
from tmtp_desktop.solver.solution import Solution

if TYPE_CHECKING:
    from tmtp_desktop.gui.map.panel import MapPanel


def map_pictures(
    solution: Solution, font: QFont, size: QSizeF, should_stop: ShouldStop | None = None
) -> Iterator[Picture]:
    """The map of an answer for a page, if it has places."""
    if has_places(solution.problem):
        from tmtp_desktop.gui.map.atlas import Atlas
        from tmtp_desktop.gui.map.picture import MapPicture

        yield MapPicture(Atlas().scene(solution.problem, solution, should_stop), font, size)


class MapPage(QWidget):
    """It does no work while out of sight. Call `shut_down` before the window goes away."""

    message = Signal(str)
    relevance_changed = Signal()
    shown = Signal(bool)
    """The tab came to the front, or left it."""

    def __init__(self, solver: SolveController) -> None:
        super().__init__()
        self.panel: MapPanel | None = None
        self.is_relevant = has_places(solver.document.problem)
        self._solver, self._document = solver, solver.document
        self._frame: Frame | None = None
        self._milliseconds = 0
        self._is_shut_down = False
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        # An edit sends several of these signals, and one scene answers them all.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        self._document.replaced.connect(self._start_over)
        self._document.selected.connect(self._show_selection)
        for signal in (self._document.changed, solver.solution_changed, solver.outdated_changed):
            signal.connect(self._follow)

    def show_frame(self, frame: Frame | None, milliseconds: int) -> None:
        """Follow the replay, which takes `milliseconds` to draw this frame's loop."""
        if frame is None or frame.solution is not None or not self._solver.is_running:
            self._frame, self._milliseconds = frame, milliseconds
            self._soon.start()

    def shut_down(self) -> None:
        self._is_shut_down = True
        if self.panel is not None:
            self.panel.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        self.shown.emit(True)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.shown.emit(False)

    def _start_over(self) -> None:
        if self.panel is not None:
            self.panel.start_over()
        self._follow()

    def _follow(self) -> None:
        if has_places(self._document.problem) != self.is_relevant:
            self.is_relevant = not self.is_relevant
            self.relevance_changed.emit()
        self._soon.start()

    def _show_selection(self, selection: Selection, by: object) -> None:
        if self.panel is not None and self.isVisible():
            self.panel.view.show_selection(selection)
            if by is not self.panel.view:
                self.panel.view.reveal_selected_place()

    def _refresh(self) -> None:
        milliseconds, self._milliseconds = self._milliseconds, 0
        if self._is_shut_down or not (self.is_relevant and self.isVisible()):
            return
        if self.panel is None:
            from tmtp_desktop.gui.map.panel import MapPanel

            self.panel = MapPanel(self._solver)
            self.panel.view.changes.message.connect(self.message)
            self._column.addWidget(self.panel)
            self.setFocusProxy(self.panel.view)
        self.panel.refresh(self._frame, milliseconds)
