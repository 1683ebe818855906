"""The manual and the About box, and that the guide tells the truth."""

import re
import textwrap

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.user import menu_item, pick, press, type_in_cell
from tmtp_desktop.gui.help.about import AboutDialog, LicencePage
from tmtp_desktop.gui.help.manual import Manual
from tmtp_desktop.gui.help.pages import GUIDE, pages
from tmtp_desktop.version import __version__

TEXT = GUIDE.read_text("utf-8")
TABLE = GUIDE.with_name("table.md").read_text("utf-8")
MANUAL = "".join(page.read_text("utf-8") for page in pages())


def entries(kind):
    (row,) = (line for line in TABLE.splitlines() if line.startswith(f"| {kind} |"))
    return re.findall("`(.+?)`", row.partition(". A ")[0])


@pytest.fixture
def manual(window):
    press(window, "F1")
    return window.findChild(Manual)


def test_f1_opens_the_guide(manual):
    assert manual.isVisible()
    assert manual.view.toPlainText().startswith("User guide")


def test_every_page_of_the_manual_can_be_read(manual):
    for row, title in enumerate(pages().values()):
        manual.contents.setCurrentRow(row)
        assert manual.view.toPlainText().startswith(title)
        links = re.findall(r'href="(\w+\.md)', manual.view.toHtml())
        assert {GUIDE.with_name(link.partition("#")[0]) for link in links} <= set(pages())


def test_each_link_in_the_guide_turns_to_its_page(manual):
    for link in re.findall(r"\]\((.+?)\)", TEXT):
        manual.view.anchorClicked.emit(QUrl(link))
        assert (
            manual.contents.currentItem().text() == pages()[GUIDE.with_name(link.partition("#")[0])]
        )


def test_the_developers_pages_are_left_out():
    assert not {"architecture", "packaging", "performance"} & {path.stem for path in pages()}


def test_the_manual_finds_a_word_or_says_that_it_cannot(manual):
    QTest.keyClicks(manual.search, "deadline\r")
    assert manual.view.textCursor().selectedText() == "deadline"
    QTest.keyClicks(manual.search, "zzz\r")
    assert manual.not_found.isVisible()


def test_about_gives_the_version_and_the_licences(window):
    pick(window, "Help", "About")
    about = window.findChild(AboutDialog)
    assert any(__version__ in label.text() for label in about.findChildren(QLabel))
    assert "Lesser General Public" in about.findChild(LicencePage).text.toPlainText()
    about.reject()


def test_a_bundles_licence_texts_can_be_read(qtbot, tmp_path):
    (tmp_path / "Qt").mkdir()
    (tmp_path / "Qt" / "LICENSE").write_text("The terms")
    qtbot.addWidget(page := LicencePage(tmp_path))
    page.choice.setCurrentIndex(1)
    assert page.text.toPlainText() == "The terms"


def test_every_command_in_the_manual_is_in_the_menus_with_its_keys(window):
    commands = re.findall(r"\*\*([^*\n]+ > [^*\n]+)\*\*(?: \| (Ctrl\S+|Alt\S+|\S*F\d) \|)?", MANUAL)
    assert ("Solve > Solve", "F5") in commands
    for path, keys in commands:
        action = menu_item(window, *path.split(" > "))
        assert not keys or QKeySequence(keys) in action.shortcuts(), path


def test_the_guides_first_plan_gives_the_answer_that_it_promises(window, answer):
    pick(window, "File", "New")
    QApplication.clipboard().setText(textwrap.dedent(TEXT.split("```\n")[1]))
    pick(window, "Edit", "Paste")
    assert answer(window).problem.shape == (2, 2)
    assert f"*{window.headline.title.text().partition('.')[0]}*" in TEXT


def test_what_the_manual_says_to_type_is_understood(window):
    def typed(cell, text):
        type_in_cell(window, cell, "3")
        type_in_cell(window, cell, text)
        return window.document.problem

    assert {typed((1, 1), text).times[0, 0] for text in entries("a time")} == {1.5}
    assert {str(typed((1, 1), text).times[0, 0]) for text in entries("no route")} == {"nan"}
    sources = [typed((1, 7), text).sources for text in entries("an amount with its relation")]
    assert [each.relations[0] for each in sources] == ["<=", "<=", ">=", "="]
    assert {each.amounts[0] for each in sources} == {120}
