"""The window where room is short, and the way through it by keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.gui.user import pick, press
from tmtp_desktop.gui.window import panes
from tmtp_desktop.model.problem import Problem


def open_chart(qtbot, window):
    page = window.results.tradeoff
    window.results.setCurrentWidget(page)
    qtbot.waitUntil(lambda: page.chart is not None and page.chart.isVisible(), timeout=30_000)
    return page.chart


def test_on_a_low_screen_the_replay_waits_until_it_is_asked_for(windows, path, answer, monkeypatch):
    monkeypatch.setattr(panes, "_screen_height", lambda _: 540)
    window = windows.add()
    windows.start(window, path)
    answer(window)
    assert not window.trace.isVisible()
    pick(window, "Replay", "Play")
    assert window.trace.isVisible()


def test_the_lowest_window_still_shows_the_demand(window, answer):
    answer(window)
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(960, 1)
    window.panes.setSizes([1, 10_000])
    QApplication.processEvents()
    view = window.editor.tabs.view
    rows = view.axes[0]
    assert sum(rows.span(rows.last)) <= view.viewport().height()


def test_tab_goes_from_the_results_tabs_to_the_chart(qtbot, window, answer):
    answer(window)
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)  # wide enough for the tabs to need no scroll buttons
    chart = open_chart(qtbot, window)
    window.results.tabBar().setFocus()
    press(window, "Tab")
    assert window.focusWidget() is chart


def test_on_a_laptop_a_long_table_has_the_replays_room(window, windows, path, monkeypatch):
    monkeypatch.setattr(panes, "_screen_height", lambda _: 768)
    villages = Problem.from_arrays([[1] * 25] * 5, [5] * 5, [1] * 25)
    window.document.replace(villages, name="Villages")
    assert not window.trace.isVisible()
    window.files.open(path)
    assert window.trace.isVisible()
    window.document.replace(villages, name="Villages")
    window.close()
    assert windows.add().trace.isVisible()


def test_zoom_enlarges_the_replay_too(window):
    before = window.trace.caption.fontMetrics().height()
    for _ in range(3):
        pick(window, "View", "Zoom In")
    assert window.trace.caption.fontMetrics().height() > before
