"""A tab that follows the solution."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.labels import TonedLabel


class Page(QStackedWidget):
    """Shows its `content` or a sentence in its place, and does no work while out of sight."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__()
        self._controller = controller
        self._is_behind = True
        self._followed = controller.solution, controller.is_outdated
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.placeholder = TonedLabel()
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setContentsMargins(32, 8, 32, 8)
        self.content = QWidget()
        self.addWidget(self.placeholder)
        self.addWidget(self.content)
        controller.solution_changed.connect(self._follow)
        controller.outdated_changed.connect(self._follow)

    def refresh(self) -> None:
        """Show the controller's solution, which may be the same one, outdated or not."""
        raise NotImplementedError

    def drop_stale_work(self) -> None:
        """Called at each change of the solution, in sight or not."""

    def show_placeholder(self, text: str) -> None:
        self.placeholder.say(text)
        self.setCurrentWidget(self.placeholder)

    def show_content(self) -> None:
        self.setCurrentWidget(self.content)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _follow(self) -> None:
        now = self._controller.solution, self._controller.is_outdated
        if now != self._followed:
            self._followed, self._is_behind = now, True
            self.drop_stale_work()
            self._catch_up()

    def _catch_up(self) -> None:
        if self._is_behind and self.isVisible():
            self._is_behind = False
            self.refresh()
