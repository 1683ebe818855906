import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPalette, QTextDocument

from tmtp_desktop.gui.widgets.icons import app_icon, icon
from tmtp_desktop.gui.widgets.plain_text import PlainLabel, plain_menu_text, plain_tooltip
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.resources import RESOURCES

LIGHT, DARK = QColor("#efefef"), QColor("#303030")


def ink(drawn, mode=QIcon.Mode.Normal):
    image = drawn.pixmap(QSize(48, 48), mode).toImage()
    pixels = (image.pixelColor(x, y) for x in range(48) for y in range(48))
    return {pixel.lightness() for pixel in pixels if pixel.alpha() == 255}


def contrast(*colours):
    def luminance(colour):
        red, green, blue = (((part + 0.055) / 1.055) ** 2.4 for part in colour.getRgbF()[:3])
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    return max(map(luminance, colours)) / min(map(luminance, colours))


def test_every_icon_draws_something():
    names = [path.stem for path in (RESOURCES / "icons").glob("*.svg")]
    assert "solve" in names
    assert [name for name in names if not ink(icon(name))] == []
    assert ink(app_icon())


def test_an_icon_follows_the_palette(qapp):
    drawn, original = icon("stop"), qapp.palette()
    try:
        qapp.setPalette(QPalette(LIGHT))
        assert max(ink(drawn)) < 80 < min(ink(drawn, QIcon.Mode.Disabled))
        qapp.setPalette(QPalette(DARK))
        assert min(ink(drawn)) > 180
    finally:
        qapp.setPalette(original)


def test_an_icon_has_all_the_pixels_of_a_dense_screen():
    assert icon("save").pixmap(QSize(20, 20), 2.0).size() == QSize(40, 40)


@pytest.mark.parametrize("background", [LIGHT, DARK], ids=["light", "dark"])
def test_colours_with_a_meaning_can_be_read_as_text(background):
    palette = QPalette(background)
    colours = Colours.of(palette)
    for name in ("accent", "gain", "loss", "slowest", "proof", "muted"):
        assert contrast(getattr(colours, name), palette.base().color()) >= 4.5, name


def test_markup_in_a_name_stays_text():
    name = "<b>A & B</b>"
    tooltip = QTextDocument()
    tooltip.setHtml(plain_tooltip(name))
    assert tooltip.toPlainText() == name
    assert PlainLabel(name).textFormat() == Qt.TextFormat.PlainText
    assert plain_menu_text(name) == "<b>A && B</b>"
