"""The program's icons: line drawings that take the palette's colour and are sharp at any scale."""

from functools import cache

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer

from tmtp_desktop.gui.widgets.theme import mix
from tmtp_desktop.resources import APP_ICON, RESOURCES


def icon(name: str) -> QIcon:
    """The drawing `resources/icons/NAME.svg`. It follows a change between light and dark."""
    return QIcon(_TintedEngine(_drawing(name)))


def app_icon() -> QIcon:
    drawing, result = APP_ICON.read_bytes(), QIcon()
    for side in (16, 32, 48, 128, 256):
        result.addPixmap(_rendered(drawing, QSize(side, side)))
    return result


@cache
def _drawing(name: str) -> bytes:
    return (RESOURCES / "icons" / f"{name}.svg").read_bytes()


def _rendered(drawing: bytes, size: QSize) -> QPixmap:
    pixmap = QPixmap(size)
    pixmap.fill(Qt.GlobalColor.transparent)
    if not pixmap.isNull():
        with QPainter(pixmap) as painter:
            QSvgRenderer(drawing).render(painter, QRectF(pixmap.rect()))
    return pixmap


class _TintedEngine(QIconEngine):
    def __init__(self, drawing: bytes) -> None:
        super().__init__()
        self._drawing = drawing

    def clone(self) -> QIconEngine:
        return _TintedEngine(self._drawing)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        return _rendered(self._tinted(mode), size)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        QSvgRenderer(self._tinted(mode)).render(painter, QRectF(rect))

    def _tinted(self, mode: QIcon.Mode) -> bytes:
        palette = QGuiApplication.palette()
        if mode is QIcon.Mode.Selected:
            colour = palette.color(QPalette.ColorRole.HighlightedText)
        else:
            strength = 0.3 if mode is QIcon.Mode.Disabled else 0.82
            colour = mix(palette.window().color(), palette.windowText().color(), strength)
        return self._drawing.replace(b"currentColor", colour.name().encode())
