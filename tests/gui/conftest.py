"""Each test has its own settings, data folder and clipboard, and must end its threads."""

import shutil
import threading

import pytest
import shiboken6
from PySide6.QtCore import QEvent, QObject, QSettings

from tests.gui.user import User
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.storage import HOME_VARIABLE
from tmtp_desktop.gui.tasks import Task
from tmtp_desktop.resources import PAPER_EXAMPLE


@pytest.fixture(autouse=True)
def home(qapp, tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv(HOME_VARIABLE, str(folder))
    # Qt's own dialogs keep settings too.
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    qapp.setOrganizationName("tests")
    yield folder
    qapp.clipboard().clear()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(autouse=True)
def no_thread_outlives_its_test(home, monkeypatch):
    threads_before = set(threading.enumerate())
    running = set()
    start, run = Task.start, Task.run

    def watched_start(task):
        running.add(task)
        start(task)

    def watched_run(task):
        try:
            run(task)
        finally:
            running.discard(task)

    monkeypatch.setattr(Task, "start", watched_start)
    monkeypatch.setattr(Task, "run", watched_run)
    yield
    tasks = list(running)
    for task in tasks:
        task.stop()
        task.wait()
    threads = [each for each in set(threading.enumerate()) - threads_before if not each.daemon]
    assert not tasks + threads, "A thread was still running. Shut down what the test started."


@pytest.fixture(autouse=True)
def documents_are_deleted_as_by_a_window(home, monkeypatch):
    """Before 6.12, PySide crashes when it collects a document that has a history and no parent."""
    owner, create = QObject(), Document.__init__
    monkeypatch.setattr(
        Document, "__init__", lambda self, problem, parent=owner: create(self, problem, parent)
    )
    yield
    shiboken6.delete(owner)


@pytest.fixture
def user(home):
    user = User()
    yield user
    user.leave()
    assert not user.surprises, "A dialog opened that the test did not expect."
    assert not user.replies, "A dialog that the test expected never opened."


@pytest.fixture
def path(tmp_path):
    """A copy of the paper's example. Its first time is 8."""
    return shutil.copyfile(PAPER_EXAMPLE, tmp_path / "plan.tmtp")
