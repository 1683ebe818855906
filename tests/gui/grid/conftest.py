import pytest
from PySide6.QtCore import QLocale
from PySide6.QtTest import QAbstractItemModelTester

from tests.gui.grid.planner import Planner, small
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.grid.editor import ProblemEditor


@pytest.fixture(autouse=True)
def english_numbers():
    QLocale.setDefault(QLocale("en_GB"))
    yield
    QLocale.setDefault(QLocale.system())


@pytest.fixture
def german_numbers(english_numbers):
    QLocale.setDefault(QLocale("de_DE"))


@pytest.fixture
def edit(qtbot):
    """Opens a problem in an editor that has the focus."""
    opened = []  # qtbot holds widgets weakly, and one must not go while its thread runs

    def open_editor(problem):
        document = Document(problem)
        editor = ProblemEditor(document)
        qtbot.addWidget(editor, before_close_func=ProblemEditor.shut_down)
        editor.resize(800, 400)
        with qtbot.waitActive(editor):
            editor.show()
            editor.activateWindow()
        editor.setFocus()
        opened.append(Planner(qtbot, document, editor))
        return opened[-1]

    return open_editor


@pytest.fixture
def planner(edit):
    return edit(small())


@pytest.fixture
def checked_planner(planner, qtlog):
    """Qt's model tester watches every model. It is too slow to be in every test."""
    models = [view.model() for view in planner.editor.tabs.views.values()]
    for model in (*models, planner.page.used_routes.model()):
        QAbstractItemModelTester(
            model, QAbstractItemModelTester.FailureReportingMode.Warning, model
        )
    yield planner
    assert not [record.message for record in qtlog.records if "FAIL" in record.message]
