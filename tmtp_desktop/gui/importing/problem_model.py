"""The times and amounts as they were read, to check against the raw cells."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QGuiApplication

from tmtp_desktop.formats.tables.roles import SUPPLY
from tmtp_desktop.gui.importing.legend import role_colours
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import number

_DISPLAY, _BACKGROUND = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.BackgroundRole
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LONGEST_NAME = 30


class ProblemModel(QAbstractTableModel):
    """The amounts are in the first row and column, where a large table keeps them in sight."""

    _problem: Problem | None = None

    def show(self, problem: Problem | None) -> None:
        self.beginResetModel()
        self._problem = problem
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() or self._problem is None else self._problem.shape[0] + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() or self._problem is None else self._problem.shape[1] + 1

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY or self._problem is None:
            return None
        side = Side.SOURCES if orientation is Qt.Orientation.Vertical else Side.DESTINATIONS
        if section == 0:
            return side.other.amount_noun.title()
        return self._problem.lines(side).names[section - 1][:_LONGEST_NAME]

    @contained
    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if self._problem is None or not index.isValid():
            return None
        source, destination = index.row() - 1, index.column() - 1
        if role == _DISPLAY:
            return _text(self._problem, source, destination)
        if role == _BACKGROUND and (source < 0) != (destination < 0):
            return role_colours(SUPPLY, QGuiApplication.palette())[1]
        return _RIGHT if role == _ALIGNMENT else None


def _text(problem: Problem, source: int, destination: int) -> str:
    if source < 0:
        return "" if destination < 0 else _limit(problem.destinations, destination)
    if destination < 0:
        return _limit(problem.sources, source)
    time = problem.times.item(source, destination)
    return "–" if math.isnan(time) else number(time)


def _limit(lines: Lines, line: int) -> str:
    amount = lines.amounts.item(line)
    if lines.relations[line] is Relation.BETWEEN and not math.isnan(amount):
        return f"{number(lines.lower.item(line))}–{number(amount)}"
    return "?" if math.isnan(amount) else f"{lines.relations[line].symbol} {number(amount)}"
