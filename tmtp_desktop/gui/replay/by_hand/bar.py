"""The bar above a drawing: θ, and what can be done with the loop."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDoubleSpinBox, QLabel, QWidget

from tmtp_desktop.gui.replay.by_hand.drawing import Drawing
from tmtp_desktop.gui.replay.commands import ReplayCommands
from tmtp_desktop.gui.widgets.actions import check_box, make_action, tool_button
from tmtp_desktop.gui.widgets.boxes import row


class DrawingBar(QWidget):
    def __init__(
        self,
        drawing: Drawing,
        commands: ReplayCommands,
        keep: Callable[[], object] | None,
        close: Callable[[], object],
    ) -> None:
        super().__init__()
        self._drawing, action = drawing, partial(make_action, self)
        self.hint = action("Hint", "Show a good next loop (H)", drawing.hint)
        self.shift = action("Shift", "Shift θ along the loop (Enter)", drawing.shift)
        self.clear = action("Clear", "Rub the loop out (Esc)", drawing.clear)
        self.undo = action("Undo", "Take back the last move", drawing.history.undo)
        tip = "Put this plan on the Plan tab, in the place of your own"
        self.keep = action("Keep as My Plan", tip, keep or close)
        self.keep.setVisible(keep is not None)
        self.done = action("Close", "Go back to the replay", close)
        self._by_key: dict[int, QAction] = {
            Qt.Key.Key_H: self.hint,
            Qt.Key.Key_Return: self.shift,
            Qt.Key.Key_Enter: self.shift,
            Qt.Key.Key_Backspace: self.undo,
        }
        self.theta = QDoubleSpinBox()
        self.theta.setAccessibleName("θ, the amount to shift")
        self.theta.setToolTip("The amount to shift. At first it is the most that the loop allows.")
        self.theta.setDecimals(drawing.sketch.position.replay.problem.decimals)
        self.theta.setMinimumWidth(6 * self.fontMetrics().height())
        self.theta.valueChanged.connect(lambda value: drawing.set_theta(round(value * self._scale)))
        button, gap = partial(tool_button, with_text=True), QWidget()
        parts: list[QWidget] = [button(self.hint), QLabel("θ", indent=6), self.theta]
        parts += map(button, (self.shift, self.clear, self.undo))
        parts += gap, button(self.keep), button(self.done)
        parts += check_box(commands.terms), tool_button(commands.fill)
        row(*parts, into=self, grow=gap, margins=(4, 2, 4, 2), spacing=6)
        drawing.changed.connect(self.follow)
        drawing.history.canUndoChanged.connect(self.undo.setEnabled)
        self.undo.setEnabled(False)

    def for_key(self, key: int) -> QAction | None:
        """Esc rubs out a loop, and closes a drawing that has nothing to lose."""
        if key == Qt.Key.Key_Escape:
            return self.clear if self.clear.isEnabled() or self.keep.isEnabled() else self.done
        return self._by_key.get(key)

    def follow(self) -> None:
        sketch, appraisal = self._drawing.sketch, self._drawing.appraisal
        most, units = sketch.most, sketch.step.units if sketch.step else 0
        # A digit more than θ can have: the box would drop it unseen, where the sketch cuts it to θ.
        limits = min(1, most) / self._scale, 10 * most / self._scale + 9
        with QSignalBlocker(self.theta):  # setting what is already set would undo the typing
            if round(self.theta.maximum() - limits[1], 6):
                self.theta.setRange(*limits)
            if round(self.theta.value() * self._scale) != units:
                self.theta.setValue(units / self._scale)
        self.theta.setEnabled(most > 0)
        self.shift.setEnabled(most > 0)
        self.clear.setEnabled(bool(sketch.path))
        self.hint.setEnabled(appraisal is None or appraisal.hint is not None)
        self.keep.setEnabled(sketch.position.shifts > 0)

    @property
    def _scale(self) -> int:
        return self._drawing.sketch.position.replay.problem.scale
