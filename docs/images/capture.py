"""Take the README's map and animation from the real window. Needs Pillow, but no display.

Usage: python docs/images/capture.py [FOLDER]
"""

import io
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QBuffer, QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.display import start_qt
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.storage import HOME_VARIABLE
from tmtp_desktop.gui.window.main_window import MainWindow
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.roads_edits import SetTravel, is_out_of_date
from tmtp_desktop.resources import EXAMPLES, PAPER_EXAMPLE

SCREENSHOT_SIZE = 1366, 768
PICTURE_MS = 50
START_HOLD_MS, LOOP_HOLD_MS = 700, 2600
ADVICE_MS = 4000  # the advice beside the table arrives after the answer
MILL_BRIDGE = Closure(((-7.8847, 64.0908),), name="Mill Bridge")


def main(folder: Path) -> None:
    start_qt(display_needed=False)
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home  # a first run's layout, and the user's own left alone
        window = MainWindow()
        window.showNormal()
        window.resize(*SCREENSHOT_SIZE)
        try:
            window.files.open_example(PAPER_EXAMPLE)
            solved(window)
            save_animation(window.trace, folder / "replay.gif")
            save_map(window, folder / "map.png")
        finally:
            window.close()


def solved(window: MainWindow) -> None:
    """Wait for the times from the roads, and then for their answer."""
    while (
        (solution := window.solver.solution) is None
        or solution.problem is not window.document.problem
        or is_out_of_date(solution.problem)
    ):
        wait(20)
    wait(200)


def save_map(window: MainWindow, path: Path) -> None:
    window.files.open_example(EXAMPLES / "river_towns.tmtp")
    solved(window)
    before = window.document.problem
    assert before.roads is not None
    window.document.apply("Close Road", SetTravel(before.roads.travel.with_closure(MILL_BRIDGE)))
    solved(window)
    wait(ADVICE_MS)
    picture_of(window).save(path, optimize=True)
    window.document.replace(before, name=before.title)  # so that closing asks nothing


def save_animation(panel: ReplayPanel, path: Path) -> None:
    pictures, durations = zip(*replayed(panel), strict=True)
    # With one palette and no dithering, a picture is stored as its few changed pixels.
    held = [each for each, ms in zip(pictures, durations, strict=True) if ms > PICTURE_MS]
    strip = Image.new("RGB", (held[0].width, held[0].height * len(held)))
    for at, picture in enumerate(held):
        strip.paste(picture, (0, at * picture.height))
    palette = strip.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)
    first.save(path, save_all=True, append_images=rest, duration=list(durations), loop=0)


def replayed(panel: ReplayPanel) -> Iterator[tuple[Image.Image, int]]:
    """Each picture and its milliseconds. Time is set by hand, so a busy machine drops none."""
    playhead, drawing = panel.playhead, panel.stage.drawing
    playhead.go_to_row(0)
    for index, frame in enumerate(playhead.frames or ()):
        is_start = not frame.is_finished
        playhead.step(index - playhead.index)
        if frame.step is not None:
            drawing.pause()
            count = 4 if is_start else 16
            for moment in range(count):
                drawing.setCurrentTime(drawing.duration() * moment // count)
                yield picture_of(panel), PICTURE_MS
        drawing.stop()
        yield picture_of(panel), START_HOLD_MS if is_start else LOOP_HOLD_MS


def picture_of(widget: QWidget) -> Image.Image:
    wait(10)
    buffer = QBuffer()
    widget.grab().save(buffer, "BMP")
    return Image.open(io.BytesIO(buffer.data().data())).convert("RGB")


def wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
