from datetime import datetime
from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPalette

from tmtp_desktop import Problem, solve
from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.timeline.chart import Chart
from tmtp_desktop.gui.timeline.page import TimelinePage, timeline_pictures
from tmtp_desktop.model.edits import RemoveLines, SetLines
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.side import Side

# Yard's one truck leaves at 20, reaches Near at 30, is back at 40, leaves at 50, reaches Far at 80.
FLEET = Problem.from_arrays(
    [[10, 30, None], [None, None, 15]],
    [15, 5],
    [10, 5, 5],
    source_names=["Yard", "Port"],
    destination_names=["Near", "<b>Far</b>", "Isle"],
    vehicle_loads=[10, 10],
    vehicles=[1, 4],
    ready=[20, None],
    turnaround=[10, None],
    due=[60, None, None],
    time_unit="min",
    goods_unit="bags",
    starts_at=datetime(2027, 3, 1, 6, 10),
)


@pytest.fixture
def solver(qtbot):
    solver = SolveController(Document(FLEET))
    solver.solve()
    qtbot.waitUntil(lambda: solver.solution is not None and not solver.is_running, timeout=20_000)
    yield solver
    solver.shut_down()


@pytest.fixture
def page(qtbot, solver):
    page = TimelinePage(solver)
    qtbot.addWidget(page)
    page.resize(800, 300)
    page.show()
    qtbot.waitExposed(page)
    return page


def point(page, row, time, ems=1.7):
    drawing = page.view.drawing
    y = drawing.axis_height + (row + ems / 2.6) * drawing.row_height
    return QPoint(round(drawing.x(time)), int(y))


def test_every_vehicle_has_a_row_and_those_not_needed_share_one():
    rows = Chart(solve(FLEET)).rows
    assert [(row.source, row.vehicles, len(row.trips)) for row in rows] == [
        (0, "1", 2),
        (1, "1", 1),
        (1, "2–4", 0),
    ]


def test_the_axis_is_marked_at_round_times_on_the_clock():
    assert Chart(solve(FLEET)).marks(20, 0, 80) == [20, 50, 80]  # 06:30, 07:00 and 07:30


@pytest.mark.parametrize(("paper", "ink"), [("white", "black"), ("#202020", "white")])
def test_driving_returning_and_waiting_differ_in_shape_and_a_due_time_is_marked(page, paper, ink):
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Base, QColor(paper))
    palette.setColor(QPalette.ColorRole.Text, QColor(ink))
    page.setPalette(palette)
    image = page.view.viewport().grab().toImage()

    def inked(first, last, ems=1.7):
        start, end = point(page, 0, first, ems), point(page, 0, last, ems)
        pixels = [image.pixelColor(x, start.y()) for x in range(start.x(), end.x())]
        marks = [abs(each.lightness() - QColor(paper).lightness()) > 50 for each in pixels]
        return sum(marks) / len(marks)

    assert inked(22, 28) == 1
    assert 0.3 < inked(32, 38) < 0.9
    assert inked(42, 48) == inked(2, 18) == 0
    assert max(inked(42, 48, ems) for ems in (1.4, 1.45, 1.5, 1.55)) == 1
    assert inked(59.9, 60.2, ems=2.25) > 0 == inked(64, 66, ems=2.25)


def test_a_click_selects_the_route_and_tells_the_trip(qtbot, page, solver):
    qtbot.mouseClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=point(page, 0, 25))
    assert solver.document.selection == Selection(routes=frozenset([(0, 0)]))
    assert page.line.text() == (
        "Yard, vehicle 1: 10 bags to Near. Leaves 06:30, arrives 06:40 (due 07:10), back 06:50."
    )
    name = QPoint(5, point(page, 1, 0).y())
    qtbot.mouseClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=name)
    assert solver.document.selection == Selection(sources=frozenset([1]))


def test_the_keyboard_reaches_every_trip(qtbot, page, solver):
    visited = []
    for key in Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Down, Qt.Key.Key_Down:
        qtbot.keyClick(page.view, key)
        visited += solver.document.selection.routes
    assert visited == [(0, 0), (0, 1), (1, 2), (1, 2)]
    assert page.view.accessibleDescription().startswith("Port, vehicle 1: 5 bags to Isle.")
    qtbot.keyClick(page.view, Qt.Key.Key_Escape)
    assert solver.document.selection == Selection()


def test_a_selection_made_elsewhere_is_shown_and_brought_into_sight(qtbot, page, solver):
    for _ in range(6):
        qtbot.keyClick(page.view, Qt.Key.Key_Plus)
    assert page.view.drawing.x(50) > page.width()
    solver.document.select(Selection(destinations=frozenset([1])))
    assert [page.view.is_selected(trip) for trip in solver.solution.trips()] == [0, 1, 0]
    assert 0 < page.view.drawing.x(50) < page.width()


def test_an_old_timetable_says_so_and_selects_nothing_in_a_changed_table(qtbot, page, solver):
    solver.document.apply("Remove", RemoveLines(Side.DESTINATIONS, [0]))
    qtbot.keyClick(page.view, Qt.Key.Key_Right)
    assert "has changed" in page.line.text()
    assert solver.document.selection == Selection()


def test_the_tab_goes_with_the_last_fleet(qtbot, page, solver):
    assert page.is_relevant
    with qtbot.waitSignal(page.relevance_changed):
        solver.document.apply(
            "Clear", SetLines(Side.SOURCES, [0, 1], fields={VEHICLES: [None] * 2})
        )
    assert not page.is_relevant


def test_a_long_fleet_takes_several_pictures_and_no_fleet_takes_none():
    long = Problem.from_arrays([[5]], [30], [30], vehicle_loads=[1], vehicles=[30])
    size, font = QSizeF(600, 400), QFont("Sans", 10)
    pictures = list(timeline_pictures(solve(long), font, size))
    assert len(pictures) == 3
    for picture in pictures:
        assert picture.height <= size.height()
        image = QImage(600, 400, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        with QPainter(image) as painter:
            picture.paint(painter)
        column = [image.pixelColor(300, y).hslSaturation() > 100 for y in range(400)]
        assert sum(now and not before for before, now in pairwise(column)) >= 10
    assert not list(timeline_pictures(solve(Problem.from_arrays([[5]], [3], [3])), font, size))
