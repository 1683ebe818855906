"""The state of a drawing: its sketch, its history, and how good each of its plans is."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tmtp_desktop.analysis.appraisal import Appraisal
from tmtp_desktop.analysis.by_hand import Position, Sketch, SketchFrame
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.solver.step import Route


class Drawing(QObject):
    """Call `shut_down` before it goes away."""

    changed = Signal()
    plan_changed = Signal()
    hinted = Signal()

    def __init__(self, position: Position, parent: QObject) -> None:
        super().__init__(parent)
        self.refusal = ""
        """Why the last move was not taken."""
        self.history = QUndoStack(self)
        self._appraisals: dict[Position, Appraisal] = {}
        self._awaits_hint = False
        self._runner = TaskRunner(self)
        self._runner.succeeded.connect(self._take_appraisal)
        self._runner.refused.connect(self._refuse)
        self.sketch = Sketch(position)
        self._appraise()

    @property
    def appraisal(self) -> Appraisal | None:
        return self._appraisals.get(self.sketch.position)

    @property
    def frame(self) -> SketchFrame:
        return self.sketch.frame(self.appraisal)

    def toggle(self, route: Route) -> None:
        try:
            self._move("Cell", self.sketch.toggled(route))
        except InputError as error:
            self._refuse(str(error))

    def set_theta(self, units: int) -> None:
        self.show(replace(self.sketch, wanted=units))

    def shift(self) -> None:
        self._move("Shift", self.sketch.shifted())

    def clear(self) -> None:
        self._move("Clear", Sketch(self.sketch.position))

    def hint(self) -> None:
        """On a large table the solver may still be at it, and then the hint comes when it ends."""
        self._awaits_hint = self.appraisal is None
        if self.appraisal and self.appraisal.hint:
            self._move("Hint", self.sketch.following(self.appraisal.hint))
            self.hinted.emit()

    def show(self, sketch: Sketch) -> None:
        is_other_plan = sketch.position is not self.sketch.position
        self.sketch, self.refusal, self._awaits_hint = sketch, "", False
        if is_other_plan:
            self._appraise()
            self.plan_changed.emit()
        self.changed.emit()

    def shut_down(self) -> None:
        self._runner.close()

    def _move(self, text: str, sketch: Sketch) -> None:
        self.history.push(_Move(self, text, sketch))

    def _refuse(self, reason: str) -> None:
        self.refusal = reason
        self.changed.emit()

    def _appraise(self) -> None:
        if (position := self.sketch.position) not in self._appraisals:
            self._runner.start(lambda task: (position, position.appraise(task.should_stop)))

    def _take_appraisal(self, result: tuple[Position, Appraisal]) -> None:
        self._appraisals.update([result])
        self.changed.emit()
        if self._awaits_hint:
            self.hint()


class _Move(QUndoCommand):
    """Holds the sketch on the other side of this move, whichever that is now."""

    def __init__(self, drawing: Drawing, text: str, sketch: Sketch) -> None:
        super().__init__(text)
        self._drawing, self._other = drawing, sketch

    def redo(self) -> None:
        sketch, self._other = self._other, self._drawing.sketch
        self._drawing.show(sketch)

    undo = redo
