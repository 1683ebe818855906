"""The list of what goes where, and when it arrives."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFrame, QHeaderView

from tmtp_desktop.analysis.shortfall import PartialPlan
from tmtp_desktop.gui.results.shipments_model import SLOWEST_MARK, Column, ShipmentsModel
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets import boxes
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.gui.widgets.read_only_table import ReadOnlyTable
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted
from tmtp_desktop.solver.solution import Shipment, Status


class ShipmentsPage(Page):
    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._delivery: PartialPlan | None = None
        self.model = ShipmentsModel(self)
        self.view = _ShipmentsView(self.model)
        self.caption = OneLine()
        boxes.column(self.view, self.caption, into=self.content, margins=(6, 2, 6, 3), spacing=3)

    def show_delivery(self, delivery: PartialPlan) -> None:
        """List the most that can be delivered, where there is no plan."""
        self._delivery = delivery
        self.refresh()

    def drop_stale_work(self) -> None:
        self._delivery = None

    def refresh(self) -> None:
        solution = self._controller.solution
        if solution is not None and solution.shipments:
            self._list(solution.problem, solution.shipments, f"{SLOWEST_MARK} arrives last.")
        elif solution is not None and self._delivery is not None and self._delivery.shipments:
            remark = "Only the most that can be delivered."
            self._list(solution.problem, self._delivery.shipments, remark)
        else:
            self.model.show(None, ())
            if solution is None:
                text = "Once the problem is solved, this lists what goes where and when it arrives."
            elif solution.status is Status.INFEASIBLE:
                text = "There is no plan, so there are no shipments. The Why tab has the cause."
            else:
                text = "Nothing has to move, so there are no shipments."
            self.show_placeholder(text)

    def _list(self, problem: Problem, shipments: Sequence[Shipment], remark: str) -> None:
        self.model.show(problem, shipments)
        self.view.setColumnHidden(Column.TRIPS, VEHICLE_LOAD not in problem.sources.fields)
        self.view.fit_numbers()
        self.caption.say(f"{counted(len(shipments), 'shipment')}. {remark}")
        self.show_content()


class _ShipmentsView(ReadOnlyTable):
    def __init__(self, model: ShipmentsModel) -> None:
        super().__init__(model, "Shipments")
        self._model = model
        self.setShowGrid(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # numbered names differ at the end
        self.setAlternatingRowColors(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setToolTip("Click a heading to sort, or press Space in its column")
        for column in (Column.FROM, Column.TO):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self.setSortingEnabled(True)
        header.sortIndicatorChanged.connect(self.fit_numbers)

    def fit_numbers(self) -> None:
        for column in (Column.AMOUNT, Column.TRIPS, Column.ARRIVES):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, self.columnWidth(column) + 6)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._sort_by(self.currentIndex().column())
        else:
            super().keyPressEvent(event)

    def _sort_by(self, column: int) -> None:
        header, rising = self.horizontalHeader(), Qt.SortOrder.AscendingOrder
        is_rising = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, rising)
        self.sortByColumn(column, Qt.SortOrder.DescendingOrder if is_rising else rising)
        self.setCurrentIndex(self._model.index(0, column))

    def _copy(self) -> None:
        selected = np.zeros(self._model.rowCount(), dtype=bool)
        for span in self.selected_spans():
            selected[span.top() : span.bottom() + 1] = True
        if selected.any():
            shown = [column for column in Column if not self.isColumnHidden(column)]
            text = self._model.as_text(np.flatnonzero(selected), shown, local_format())
            QGuiApplication.clipboard().setText(text)
