"""The map in the whole window, on a made-up country: its longest stalls, and its frame rate."""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QPainter
from PySide6.QtTest import QTest

from benchmarks.country import places, write_country
from benchmarks.measuring import milliseconds, print_table
from benchmarks.window import MOVES, Script, Seconds, longest_stall, pause, until
from tmtp_desktop.gui.basemap.road_painter import draw_roads
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.display import start_qt
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.map.painter import ScenePainter
from tmtp_desktop.gui.map.panel import MapPanel
from tmtp_desktop.gui.map.tools import Tool
from tmtp_desktop.gui.storage import HOME_VARIABLE
from tmtp_desktop.gui.window.main_window import MainWindow
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads_edits import SetTravel, is_out_of_date
from tmtp_desktop.roads import service

SOURCES, DESTINATIONS = 50, 1000
PANNING_SECONDS = 3


class FrameCounter(QObject):
    count = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.count += event.type() == QEvent.Type.Paint
        return False


def country_problem(path: Path) -> Problem:
    random = np.random.default_rng(2)
    (lat, lon), (to_lat, to_lon) = (places(count, random).T for count in (SOURCES, DESTINATIONS))
    problem = Problem.from_arrays(
        np.full((SOURCES, DESTINATIONS), np.nan),
        np.full(SOURCES, 60 * DESTINATIONS // SOURCES),
        random.integers(10, 90, DESTINATIONS),
        ["<="] * SOURCES,
        source_lat=lat,
        source_lon=lon,
        destination_lat=to_lat,
        destination_lon=to_lon,
        shortage="share",
    )
    return service.up_to_date(SetTravel(service.on_roads(path)).apply(problem)[0])


def panel_of(window: MainWindow) -> MapPanel:
    assert window.map.panel is not None
    return window.map.panel


def drawn(window: MainWindow) -> Script:
    """Until the map shows the answer to the problem as it stands."""

    def is_drawn() -> bool:
        panel, solution = panel_of(window), window.solver.solution
        is_solved = solution is not None and solution.problem is window.document.problem
        return is_solved and not is_out_of_date(window.document.problem) and panel.is_up_to_date

    yield from pause()
    yield from until(is_drawn)


def opening(window: MainWindow) -> Script:
    window.editor.show_page(window.map)
    yield from drawn(window)


def panning(window: MainWindow) -> Script:
    view, began = panel_of(window).view, time.perf_counter()
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=(corner := QPoint(3, 30)))
    while (angle := (time.perf_counter() - began) / PANNING_SECONDS * 2 * np.pi) < 2 * np.pi:
        QTest.mouseMove(
            view, corner + QPoint(*(150 * np.abs(np.sin([angle, angle / 2]))).astype(int))
        )
        yield
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=corner)


def zooming(window: MainWindow) -> Script:
    for _ in range(MOVES // 4):
        panel_of(window).view.zoom(1.3)
        yield from pause(0.1)
    yield from drawn(window)


def hovering(window: MainWindow, tool: Tool) -> Script:
    view = panel_of(window).view
    view.tools.choose(tool)
    for move in range(MOVES):
        QTest.mouseMove(view, view.rect().bottomRight() * (move / MOVES))
        yield from pause()
    view.tools.choose(Tool.SELECT)


def replaying(window: MainWindow) -> Script:
    window.trace.playhead.go_to(window.trace.playhead.index - MOVES // 4)
    while not window.trace.playhead.is_at_end:
        window.trace.playhead.step(1)
        yield from pause(0.5)


def closing(window: MainWindow) -> Script:
    view = panel_of(window).view
    assert view.scene is not None
    line = max((flow.line for flow in view.scene.flows), key=len)
    view.look(view.viewport.centred(*line[len(line) // 2]))
    view.tools.choose(Tool.CLOSE)
    view.tools.click(view.viewport.rect.center())
    assert window.document.is_modified
    yield from drawn(window)
    window.document.undo_stack.undo()


def rows(window: MainWindow) -> Iterator[tuple[str, ...]]:
    counter = FrameCounter()
    for name, script in (
        ("opening the tab", opening(window)),
        ("panning the whole country", panning(window)),
        ("hovering", hovering(window, Tool.SELECT)),
        ("hovering to close a road", hovering(window, Tool.CLOSE)),
        ("zooming in", zooming(window)),
        ("panning a town", panning(window)),
        ("replaying", replaying(window)),
        ("closing a used road", closing(window)),
    ):
        counter.count, began = 0, Seconds.now()
        stall = longest_stall(script)
        rate = f"{counter.count / began.elapsed().clock:.0f}" if "panning" in name else ""
        yield name, milliseconds(stall.clock), milliseconds(stall.processor), rate
        panel_of(window).view.installEventFilter(counter)


def redrawing(window: MainWindow) -> str:
    """What a frame would cost if each were drawn afresh."""
    view = panel_of(window).view
    assert view.scene is not None
    viewport, began = (
        Viewport.fitting(view.scene.extent, view.width(), view.height()),
        time.thread_time(),
    )
    image = draw_roads(view.scene.basemap, viewport, view.pens, 1)
    with QPainter(image) as painter:
        ScenePainter(view.scene, viewport, view.pens, Selection()).paint(painter)
    return milliseconds(time.thread_time() - began)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = os.environ["TMTP_CACHE"] = folder
        write_country(path := Path(folder) / "made-up.osm.pbf", buildings=0)
        start_qt()
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        window.document.replace(country_problem(path), name="Benchmark")
        window.solver.solve()
        longest_stall(until(lambda: window.solver.solution is not None))
        header = (
            f"{SOURCES}×{DESTINATIONS:,}",
            "longest stall",
            "its processor time",
            "frames a second",
        )
        print_table(header, rows(window))
        longest_stall(drawn(window))
        print(f"Drawing the whole country once takes {redrawing(window)} of processor time.\n")
        window.close()
