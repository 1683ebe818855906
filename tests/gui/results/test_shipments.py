import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QAbstractItemModelTester, QTest

from tests.gui.results.solving_moves import solve_problem
from tmtp_desktop.gui.results.shipments_model import Column
from tmtp_desktop.model.problem import Problem

NAMES = ["Stop 10", "=SUM(A1)", "stop 2"]


def shuttle(vehicle_load=40):
    return Problem.from_arrays(
        [[2, 30, 4]],
        [12_125],
        [100, 12_000 if vehicle_load is None else 20, 25],
        ["<="],
        source_names=["<b>Depot</b>"],
        destination_names=NAMES,
        vehicle_loads=[vehicle_load],
        time_unit="h",
    )


@pytest.fixture
def page(qtbot, controller, panel):
    mode = QAbstractItemModelTester.FailureReportingMode.Fatal
    QAbstractItemModelTester(panel.shipments.model, mode, panel)
    solve_problem(qtbot, controller, shuttle())
    panel.setCurrentWidget(panel.shipments)
    return panel.shipments


def column(page, which):
    return [page.model.index(row, which).data() for row in range(page.model.rowCount())]


def click_heading(page, which):
    header = page.view.horizontalHeader()
    place = QPoint(header.sectionViewportPosition(which) + 20, 8)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_trips_and_arrivals_are_listed_with_the_last_marked(page):
    assert column(page, Column.TRIPS) == ["3", "1", "1"]
    assert column(page, Column.ARRIVES) == ["10 h", "◆ 30 h", "4 h"]
    tooltip = page.model.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "The first arrives at 2 h, and the last at 10 h" in tooltip
    assert "&lt;b&gt;Depot" in tooltip


def test_headings_sort_numbers_as_numbers_both_ways_and_back(page):
    orders = []
    for _ in range(3):
        click_heading(page, Column.AMOUNT)
        orders.append(column(page, Column.AMOUNT))
    assert orders == [["20", "25", "100"], ["100", "25", "20"], ["100", "20", "25"]]


def test_the_keyboard_sorts_names_with_their_numbers_in_order(page):
    page.view.setCurrentIndex(page.model.index(0, Column.TO))
    QTest.keyClick(page.view, Qt.Key.Key_Space)
    assert column(page, Column.TO) == ["=SUM(A1)", "stop 2", "Stop 10"]


def test_a_new_answer_keeps_the_order_and_hides_trips_it_has_not(qtbot, controller, panel, page):
    click_heading(page, Column.AMOUNT)
    solve_problem(qtbot, controller, shuttle(vehicle_load=None))
    panel.setCurrentWidget(page)
    assert column(page, Column.AMOUNT) == ["25", "100", "12,000"]
    assert page.view.isColumnHidden(Column.TRIPS)


def test_copied_rows_have_bare_numbers_and_no_formulas(qapp, page):
    page.view.selectRow(1)
    QTest.keySequence(page.view, QKeySequence.StandardKey.Copy)
    assert qapp.clipboard().text().splitlines() == [
        "From\tTo\tAmount\tTrips\tArrives",
        "<b>Depot</b>\t'=SUM(A1)\t20\t1\t30",
    ]


def test_no_shipments_are_explained(qtbot, controller, panel, page):
    solve_problem(qtbot, controller, Problem.from_arrays([[1]], [0], [0]))
    panel.setCurrentWidget(page)
    assert page.placeholder.text().startswith("Nothing has to move")
    assert page.model.rowCount() == 0
