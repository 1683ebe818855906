"""Which plan the Plan tab shows, and how."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QRadioButton, QWidget


class PlanControls(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.best_button = QRadioButton("Best plan")
        self.best_button.setToolTip("The plan that was solved for")
        self.own_button = QRadioButton("My plan")
        self.own_button.setToolTip("A plan that you type or paste")
        self.used_only = QAction("&Used Routes Only", self, checkable=True)
        self.used_only.setIconText("Used only")
        self.used_only.setToolTip("List only the routes that carry something")
        self.heat_map = QAction("&Heat Map", self, checkable=True, checked=True)
        self.heat_map.setIconText("Heat map")
        self.heat_map.setToolTip("Show the whole plan beside the grid")
        self.used_only_box, self.heat_map_box = map(_check_box, (self.used_only, self.heat_map))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        for widget in (self.best_button, self.own_button, self.used_only_box, self.heat_map_box):
            layout.addWidget(widget)
        for switch in (self.own_button, self.used_only, self.heat_map):
            switch.toggled.connect(self.changed)

    @property
    def shows_own(self) -> bool:
        return self.own_button.isChecked()

    @property
    def shows_list(self) -> bool:
        return self.used_only.isEnabled() and self.used_only.isChecked()

    @property
    def shows_heat_map(self) -> bool:
        return self.heat_map.isEnabled() and self.heat_map.isChecked()

    def choose(self, *, own: bool) -> None:
        (self.own_button if own else self.best_button).setChecked(True)

    def offer(self, *, has_plan: bool, is_large: bool) -> None:
        self.used_only.setEnabled(has_plan)
        self.heat_map.setEnabled(has_plan and is_large and not self.shows_list)
        self.heat_map_box.setVisible(is_large)


def _check_box(action: QAction) -> QCheckBox:
    """A box that follows `action`. A pressed button is hard to tell from another in the dark."""
    box = QCheckBox(action.iconText())
    box.setToolTip(action.toolTip())
    box.setChecked(action.isChecked())
    box.toggled.connect(action.setChecked)
    action.toggled.connect(box.setChecked)
    action.enabledChanged.connect(box.setEnabled)
    return box
