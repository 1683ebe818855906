"""Background work that is asked for faster than it can be done."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from tmtp_desktop.gui.tasks import Task, TaskRunner


class LatestRunner(TaskRunner):
    """Lets the running task finish, and then runs only the latest request.

    If each request stopped the one before, nothing would be drawn until a drag had ended.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: Callable[[Task], object] | None = None
        self.succeeded.connect(self._go_on)
        self.refused.connect(self._go_on)

    def request(self, work: Callable[[Task], object]) -> None:
        self._waiting = work
        self._go_on()

    def stop(self) -> None:
        self._waiting = None
        super().stop()

    def _go_on(self) -> None:
        if self._waiting is not None and not self.is_running:
            work, self._waiting = self._waiting, None
            self.start(work)
