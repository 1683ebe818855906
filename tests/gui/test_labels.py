from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QTextDocument
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tmtp_desktop.gui.widgets.labels import OneLine, TonedLabel
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.text import isolated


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


def test_a_sentence_that_begins_with_an_arabic_name_still_runs_from_the_left():
    label = PlainLabel(f"First line.\n{isolated('قرية')} gets nothing.")
    paragraph = (document := QTextDocument(label.text())).lastBlock()
    assert (document.blockCount(), paragraph.textDirection()) == (2, Qt.LayoutDirection.LeftToRight)
