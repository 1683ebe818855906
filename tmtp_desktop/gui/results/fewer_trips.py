"""The offer of a plan with fewer trips, with its price, and the way back from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.results.advice import Card
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import Heading
from tmtp_desktop.solver.solution import Solution

if TYPE_CHECKING:
    from tmtp_desktop.analysis.advice.fewer_trips import FewerTripsPlan


class FewerTrips(QWidget):
    """Out of sight unless there is something to gain. Call `shut_down` before it goes away."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__()
        self._controller = controller
        self._offer: FewerTripsPlan | None = None
        self.offered = Card("", "", "Use This Plan")
        self.taken = Card("Plans now make as few trips as can be found.", "", "Go Back")
        column(Heading("Fewer trips"), self.offered, self.taken, into=self, spacing=4)
        self._runner = TaskRunner(self)
        self._runner.succeeded.connect(self._show)
        self.offered.button.clicked.connect(self._take)
        self.taken.button.clicked.connect(lambda: controller.set_fewest_trips(False))
        self._show(None)

    def look_for(self, solution: Solution) -> None:
        from tmtp_desktop.analysis.advice.fewer_trips import fewer_trips  # not needed at start-up

        if self._controller.is_quick:
            self._runner.start(lambda task: fewer_trips(solution, task.should_stop))

    def withdraw(self) -> None:
        self._runner.stop()
        self._show(None)

    def shut_down(self) -> None:
        self._runner.close()

    def _show(self, offer: FewerTripsPlan | None) -> None:
        self._offer = offer
        self.offered.label.say(offer.text if offer else "")
        self.offered.setVisible(offer is not None)
        self.taken.setVisible(self._controller.fewest_trips)
        self.setVisible(offer is not None or self._controller.fewest_trips)

    def _take(self) -> None:
        self._controller.about_to_solve.emit()  # an entry that is being typed withdraws the offer
        if self._offer is not None:
            self._controller.take_fewer_trips(self._offer.solution)
