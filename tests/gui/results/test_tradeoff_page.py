import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.results.solving_moves import set_time, settle, solve_problem
from tests.gui.user import click
from tmtp_desktop.analysis.tradeoff import tradeoff
from tmtp_desktop.gui import solving
from tmtp_desktop.gui.results import tradeoff_page
from tmtp_desktop.model.problem import Problem

# One unit from any of three sources: the slower, the cheaper.
CHOICE = Problem.from_arrays(
    [[1], [2], [4]], [1, 1, 1], [1], ["<="] * 3, costs=[[30], [20], [5]], time_unit="h"
)


def open_chart(qtbot, panel):
    page = panel.tradeoff
    panel.setCurrentWidget(page)
    qtbot.waitUntil(lambda: page.chart is not None, timeout=30_000)
    qtbot.waitUntil(lambda: not page.work.is_running, timeout=30_000)
    page.grab()  # the plot lays itself out when it is painted
    return page


def pairs(page):
    return [(point.time, point.total) for point in page.points]


@pytest.fixture
def page(qtbot, controller, panel):
    solve_problem(qtbot, controller, CHOICE)
    return open_chart(qtbot, panel)


def test_a_click_on_a_point_shows_its_plan_and_what_waiting_saves(qtbot, controller, page):
    assert pairs(page) == [(1, 30), (2, 20), (4, 5)]
    points = page.points
    place = page.chart.position_of(points[2]).toPoint()
    QTest.mouseClick(page.chart, Qt.MouseButton.LeftButton, pos=place)
    solution = settle(qtbot, controller)
    assert (solution.time, solution.total) == (4, 5)
    assert page.caption.text() == "Within 4 h: 5. That is 25 less than within 1 h."
    assert page.points is points


def test_keys_walk_the_points_and_stop_at_the_ends(qtbot, controller, page):
    totals = []
    for key in ("Right", "End", "Right", "Left", "Home", "Left"):
        QTest.keyClick(page.chart, Qt.Key[f"Key_{key}"])
        totals.append(settle(qtbot, controller).total)
    assert totals == [20, 5, 5, 20, 30, 30]


def test_an_edit_disables_the_chart_until_it_is_drawn_anew(
    qtbot, document, controller, panel, page
):
    ink = page.chart._axes["left"].textPen().color()
    set_time(document, 1, 0, 3)
    assert not page.chart.isEnabled()
    controller.solve()
    settle(qtbot, controller)
    assert pairs(open_chart(qtbot, panel)) == [(1, 30), (3, 20), (4, 5)]
    assert page.chart.isEnabled()
    assert page.chart._axes["left"].textPen().color() == ink
    assert page.caption.palette().windowText().color() == page.palette().text().color()


def test_a_slow_chart_is_asked_for_stopped_and_finished(qtbot, controller, panel, monkeypatch):
    monkeypatch.setattr(solving, "_QUICK_SECONDS", -1)
    solve_problem(qtbot, controller, CHOICE)
    page = open_chart(qtbot, panel)
    click(page, "Draw the Chart")
    click(page, "Stop")
    assert (page.work.is_running, page.points) == (False, [])
    click(page, "Draw the Chart")
    assert len(open_chart(qtbot, panel).points) == 3


def test_a_missed_deadline_still_shows_what_is_possible(qtbot, controller, panel):
    solve_problem(qtbot, controller, CHOICE, deadline=0.5)
    page = open_chart(qtbot, panel)
    assert (len(page.points), page.chart.current) == (3, None)


def test_no_plan_has_no_chart(qtbot, controller, panel):
    solve_problem(qtbot, controller, Problem.from_arrays([[1]], [1], [2]))
    page = panel.tradeoff
    panel.setCurrentWidget(page)
    assert page.placeholder.isVisible()
    assert "no plan" in page.placeholder.text()


def test_the_chart_library_is_not_loaded_with_the_panel():
    code = "import sys, tmtp_desktop.gui.results.panel; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_window_goes_on_while_the_chart_library_loads(qtbot, controller, panel, monkeypatch):
    loaded = threading.Event()
    monkeypatch.setattr(tradeoff_page, "import_module", lambda _: loaded.wait(10))
    solve_problem(qtbot, controller, CHOICE)
    panel.setCurrentWidget(panel.tradeoff)
    set_time(controller.document, 1, 0, 3)
    controller.solve()
    settle(qtbot, controller)
    assert panel.tradeoff.placeholder.text() == "Drawing the chart…"
    loaded.set()
    assert pairs(open_chart(qtbot, panel)) == [(1, 30), (3, 20), (4, 5)]


def test_a_low_chart_keeps_room_for_the_label_of_the_fastest_plan(panel, page):
    panel.resize(440, 210)
    page.grab()
    assert page.chart.position_of(page.points[0]).y() > 2 * page.fontMetrics().height()


def test_points_are_drawn_as_they_come(qtbot, controller, panel, monkeypatch):
    def first_and_wait(problem, on_point, _on_progress, should_stop):
        on_point(tradeoff(problem)[-1])
        while not should_stop():
            threading.Event().wait(0.005)

    monkeypatch.setattr("tmtp_desktop.analysis.tradeoff.tradeoff", first_and_wait)
    solve_problem(qtbot, controller, CHOICE)
    panel.setCurrentWidget(page := panel.tradeoff)
    qtbot.waitUntil(lambda: page.caption.text().startswith("1 efficient plan"), timeout=30_000)
    assert (pairs(page), page.work.is_running) == ([(4, 5)], True)
    assert page.chart.isVisible()
