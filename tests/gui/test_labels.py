from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tmtp_desktop.gui.widgets.labels import OneLine, TonedLabel
from tmtp_desktop.gui.widgets.theme import Colours


def test_a_tone_follows_a_change_to_dark(qtbot):
    holder, label = QWidget(), TonedLabel("Saved", "gain")
    qtbot.addWidget(holder)
    QVBoxLayout(holder).addWidget(label)
    light, dark = label.palette().windowText().color(), QPalette(QColor("#303030"))
    holder.setPalette(dark)
    assert label.palette().color(label.foregroundRole()) == Colours.of(dark).gain != light


def test_one_line_asks_for_no_more_room_however_long_its_text(qtbot):
    short, long = OneLine("a"), OneLine("many\nwords " * 100)
    assert long.sizeHint() == short.sizeHint()
    assert long.toolTip().count("words") == 100
