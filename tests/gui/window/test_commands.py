"""Menus, keys and layout: what must hold for every command, whoever adds it."""

import re
from collections import Counter

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollBar,
)

from tests.gui.user import menus, pick, press
from tmtp_desktop.model.edits import SetDetails


def repeated(items):
    return [item for item, count in Counter(items).items() if count > 1]


def test_no_two_commands_share_a_key(window):
    keys = [key.toString() for each in window.findChildren(QAction) for key in each.shortcuts()]
    assert "Ctrl+S" in keys
    assert repeated(keys) == []


def test_no_two_items_of_a_menu_share_a_letter(window):
    for menu in menus(window.menuBar()):
        letters = re.findall("&([^&])", " ".join(each.text() for each in menu.actions()).lower())
        assert repeated(letters) == [], [each.text() for each in menu.actions()]


def test_every_toolbar_button_has_an_icon_and_a_tip(window):
    for action in window.toolbar.actions():
        if action.text():
            assert not action.icon().isNull(), action.text()
            assert action.toolTip() != action.iconText()


def test_every_control_has_a_name_for_a_screen_reader(window, answer):
    answer(window)
    kinds = QAbstractButton, QAbstractItemView, QAbstractSlider, QComboBox, QLineEdit
    nameless = [
        each
        for kind in kinds
        for each in window.findChildren(kind)
        if each.isVisible()
        and not isinstance(each, QHeaderView | QScrollBar)
        and not isinstance(each.parent(), QLineEdit)  # an icon inside a field
        and not each.objectName().startswith("qt_")
        and not (each.accessibleName() or (kind is QAbstractButton and each.text()))
    ]
    assert nameless == []


def test_the_window_fits_a_small_laptop(window, answer):
    answer(window)
    assert window.minimumSizeHint().width() <= 1024
    assert window.minimumSizeHint().height() <= 640


def test_f6_goes_round_the_panes(window, answer):
    answer(window)
    for pane in (window.results, window.trace, window.editor):
        press(window, "F6")
        assert pane.isAncestorOf(window.focusWidget())


def test_a_notice_can_be_dismissed_by_keyboard(window, answer):
    answer(window)
    window.document.noticed.emit("Something was assumed.")
    for keys in ("F6", "F6", "F6", "Space"):
        press(window, keys)
    assert not window.notices.isVisible()


def test_the_layout_is_remembered_and_can_be_reset(window, windows):
    def share(window):
        return window.trace.height() / window.panes.height()

    first = share(window)
    window.panes.moveSplitter(window.panes.sizes()[0] + 60, 1)
    moved = share(window)
    pick(window, "View", "Results")
    window.close()

    later = windows.add()
    assert moved < first
    assert share(later) == pytest.approx(moved, abs=0.01)
    assert not later.results.isVisible()
    pick(later, "View", "Reset Layout")
    assert later.results.isVisible()
    assert share(later) == pytest.approx(first, abs=0.01)


def test_a_hidden_replay_comes_back_when_it_is_played(window, answer):
    answer(window)
    press(window, "Ctrl+Shift+T")
    assert not window.trace.isVisible()
    press(window, "F8")
    assert window.trace.isVisible()


def test_damaged_settings_give_the_first_layout(home, windows):
    (home / "settings.ini").write_text("[layout]\nwindow=x\nwhole=@ByteArray(x)\n[files]\nrecent=7")
    window = windows.add()
    assert window.results.isVisible()
    assert window.trace.isVisible()


def test_names_stay_text_in_the_title_and_in_undo(window):
    window.document.replace(window.document.problem, name="a [*] b")
    window.document.apply("Rename A & B", SetDetails("", "h"))
    assert window.windowHandle().title() == "a [*] b*"
    assert "&Undo Rename A && B" in [each.text() for each in window.findChildren(QAction)]
