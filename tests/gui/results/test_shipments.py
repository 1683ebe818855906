import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QAbstractItemModelTester, QTest

from tests.gui.results.solving_moves import solve_problem
from tests.roads.islands import islands
from tmtp_desktop.model.problem import Problem

FROM, TO, AMOUNT, TRIPS, ARRIVES = range(5)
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
    QAbstractItemModelTester(panel.shipments.view.listing, mode, panel)
    solve_problem(qtbot, controller, shuttle())
    panel.setCurrentWidget(panel.shipments)
    return panel.shipments


def column(page, which):
    return [
        page.view.listing.index(row, which).data() for row in range(page.view.listing.rowCount())
    ]


def click_heading(page, which):
    header = page.view.horizontalHeader()
    place = QPoint(header.sectionViewportPosition(which) + 20, 8)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_trips_and_arrivals_are_listed_with_the_last_marked(page):
    assert column(page, TRIPS) == ["3", "1", "1"]
    assert column(page, ARRIVES) == ["10 h", "◆ 30 h", "4 h"]
    tooltip = page.view.listing.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "100 in 3 trips of 2 h, all there at 10 h" in tooltip
    assert "&lt;b&gt;Depot" in tooltip


def test_headings_sort_numbers_as_numbers_both_ways_and_back(page):
    orders = []
    for _ in range(3):
        click_heading(page, AMOUNT)
        orders.append(column(page, AMOUNT))
    assert orders == [["20", "25", "100"], ["100", "25", "20"], ["100", "20", "25"]]


def test_the_keyboard_sorts_names_with_their_numbers_in_order(page):
    page.view.setCurrentIndex(page.view.listing.index(0, TO))
    QTest.keyClick(page.view, Qt.Key.Key_Space)
    assert column(page, TO) == ["=SUM(A1)", "stop 2", "Stop 10"]


def test_a_new_answer_keeps_the_order_and_hides_trips_it_has_not(qtbot, controller, panel, page):
    click_heading(page, AMOUNT)
    solve_problem(qtbot, controller, shuttle(vehicle_load=None))
    panel.setCurrentWidget(page)
    assert column(page, AMOUNT) == ["25", "100", "12,000"]
    assert "Trips" not in [each.heading for each in page.view.listing.columns]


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
    assert page.view.listing.rowCount() == 0


def test_a_picked_shipment_is_selected_for_the_other_views(document, page):
    click_heading(page, AMOUNT)
    page.view.selectRow(0)
    assert document.selection.routes == {(0, 1)}


def test_ferries_have_a_column_and_stand_in_full_on_the_why_tab(qtbot, controller, panel, tmp_path):
    solve_problem(qtbot, controller, islands(tmp_path))
    assert "a ferry (Outer), whose time is a guess" in panel.why.cautions.text()
    panel.setCurrentWidget(panel.shipments)
    assert column(panel.shipments, 2) == ["", "yes", "yes"]
    tip = panel.shipments.view.listing.index(1, 2).data(Qt.ItemDataRole.ToolTipRole)
    assert "By ferry: Sound (timetabled)." in tip
