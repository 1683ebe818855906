"""A plan with its empty cells filtered out: one row for each route that carries something."""

from math import isnan
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from tmtp_desktop.gui.grid.find_box import matching_lines
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index, ReadOnlyTable
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration_form, quantity
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.step import Route

_DISPLAY = Qt.ItemDataRole.DisplayRole
_TOOLTIP = Qt.ItemDataRole.ToolTipRole
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_HEADINGS = ("Source", "Destination", "Amount", "Travel time", "Note")
_ALIGNMENTS = (_LEFT, _LEFT, _RIGHT, _RIGHT, Qt.AlignmentFlag.AlignCenter)


class UsedRoutesModel(QAbstractTableModel):
    def __init__(self, plan: ShownPlan, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.show_plan(plan, "")

    def show_plan(self, plan: ShownPlan, name: str) -> None:
        """List the routes of `plan` that have `name` in the name of either end."""
        self.beginResetModel()
        self._plan, self._listed = plan, np.arange(len(plan.used))
        self._time_text = duration_form(plan.problem.times.take(plan.used), plan.problem.time_unit)
        if name.strip():
            named = [np.zeros(count, dtype=bool) for count in plan.problem.shape]
            for side, line in matching_lines(plan.problem, name):
                named[side][line] = True
            by_source, by_destination = (named[side][plan.ends[side]] for side in Side)
            self._listed = np.flatnonzero(by_source | by_destination)
        self.endResetModel()

    def route(self, row: int) -> Route:
        return divmod(self._plan.used.item(self._listed[row]), self._plan.problem.shape[1])

    def texts(self, row: int) -> list[str]:
        plan, problem, route = self._plan, self._plan.problem, self.route(row)
        time, amount = problem.times.item(route), plan.amounts.item(self._listed[row])
        count = Vehicle.of(problem, route[0]).trips_for(amount)
        trips = f", {counted(count, 'trip')}" if count > 1 else ""
        return [
            problem.sources.names[route[0]],
            problem.destinations.names[route[1]],
            quantity(amount, problem.goods_unit),
            "no route" if isnan(time) else self._time_text(time) + trips,
            plan.breaches.get(route, "◆ slowest" if plan.is_slowest(route) else ""),
        ]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._listed)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADINGS)

    @contained
    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and index.isValid():
            return self.texts(index.row())[index.column()]
        if role == _TOOLTIP and index.isValid():  # long names and notes are cut
            return plain_tooltip(self.texts(index.row())[index.column()])
        return _ALIGNMENTS[index.column()] if role == _ALIGNMENT and index.isValid() else None

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation is not Qt.Orientation.Horizontal:
            return None
        if role == _ALIGNMENT:
            return _ALIGNMENTS[section]
        return _HEADINGS[section] if role == _DISPLAY else None


class UsedRoutesView(ReadOnlyTable):
    route_chosen = Signal(object)

    def __init__(self, plan: ShownPlan) -> None:
        routes = UsedRoutesModel(plan)
        super().__init__(routes, "Used routes")
        routes.setParent(self)
        self.routes = routes
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.activated.connect(self._choose)

    def _choose(self, index: Index) -> None:
        self.route_chosen.emit(self.routes.route(index.row()))
