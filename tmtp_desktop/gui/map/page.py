"""The map as a tab and as a picture. The rest of it is not loaded until one is first needed."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSizeF, QTimer, Signal
from PySide6.QtGui import QFont, QHideEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.pens import Picture
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.roads_edits import has_places
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Solution

if TYPE_CHECKING:
    from tmtp_desktop.gui.map.panel import MapPanel

_MOST_LANDMARKS_FOUND = 50


def map_pictures(
    solution: Solution, font: QFont, size: QSizeF, should_stop: ShouldStop | None = None
) -> Iterator[Picture]:
    """The map of an answer for a page, if it has places."""
    if has_places(solution.problem):
        from tmtp_desktop.gui.map.atlas import Atlas
        from tmtp_desktop.gui.map.picture import MapPicture
        from tmtp_desktop.roads.landmarks import open_gazetteer

        gazetteer = None
        if roads := solution.problem.roads:
            with suppress(InputError):  # a problem is printed without its roads file too
                gazetteer = open_gazetteer(roads.travel, should_stop)
        scene = Atlas().scene(solution.problem, solution, should_stop, gazetteer=gazetteer)
        yield MapPicture(scene, font, size)


class MapPage(QWidget):
    """It does no work while out of sight. Call `shut_down` before the window goes away."""

    message = Signal(str)
    table_requested = Signal(object, int)
    """Carries the side and the line to show."""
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

    def show_line(self, side: Side, line: int) -> None:
        from tmtp_desktop.gui.map.scene import Place

        if self.panel is not None:
            self.panel.view.show_place(Place(side, line))

    def search(self, text: str) -> list[tuple[str, Callable[[], None]]]:
        """The landmarks whose names hold `text`: each in words, and what shows it."""
        if self.panel is None:
            return []
        view = self.panel.view
        view.show_landmark(None)
        if view.scene is None or view.scene.basemap is None:
            return []
        found = view.scene.basemap.gazetteer.containing(text, _MOST_LANDMARKS_FOUND)
        return [(each.label, partial(view.show_landmark, each)) for each in found]

    def shut_down(self) -> None:
        self._is_shut_down = True
        if self.panel is not None:
            self.panel.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        self.shown.emit(True)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.shown.emit(False)
        if self.panel is not None:
            self.panel.view.show_landmark(None)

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
            self.panel.landmarks_read.connect(self._refresh)
            self.panel.view.message.connect(self.message)
            self.panel.view.tools.table_requested.connect(self.table_requested)
            self._column.addWidget(self.panel)
            self.setFocusProxy(self.panel.view)
        self.panel.refresh(self._frame, milliseconds)
