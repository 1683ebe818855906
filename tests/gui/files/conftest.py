from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.files import load
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.controller import FileController, blank_problem
from tmtp_desktop.model.edits import SetCells
from tmtp_desktop.model.problem import Table


@pytest.fixture
def new_desk(qtbot, user):
    """Makes a document with its file controller, as a window has them."""
    desks = []

    def make():
        window, document, notices = QWidget(), Document(blank_problem()), []
        qtbot.addWidget(window)
        document.noticed.connect(notices.append)
        files = FileController(document, window, lambda: None, load)
        desk = SimpleNamespace(window=window, document=document, files=files, notices=notices)
        desk.edit = lambda time: document.apply("Edit", SetCells(Table.TIMES, [0], [0], time))
        desks.append(desk)
        return desk

    yield make
    for desk in desks:
        desk.files.autosave.shut_down()


@pytest.fixture
def desk(new_desk, path):
    """With the paper's example open from `path`. Its first time is 8."""
    desk = new_desk()
    assert desk.files.open(path)
    return desk


@pytest.fixture
def first_time():
    return lambda path: load(path).times[0, 0]
