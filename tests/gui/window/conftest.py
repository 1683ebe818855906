import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent

from tmtp_desktop.gui.window.windows import Windows
from tmtp_desktop.solver import dispatch


@pytest.fixture
def windows(qapp, user):
    windows = Windows()
    yield windows
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for window in windows.open:
        window.editor.commit_editor()
        window.document.undo_stack.setClean()
        window.close()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(windows, path):
    """With the paper's example open from `path`."""
    window = windows.add()
    windows.start(window, path)
    return window


@pytest.fixture
def answer(qtbot):
    """Waits for a window's answer to its present problem."""

    def wait(window):
        solver = window.solver
        qtbot.waitUntil(
            lambda: bool(solver.solution) and not (solver.is_running or solver.is_outdated),
            timeout=15_000,
        )
        return solver.solution

    return wait


@pytest.fixture
def gate(monkeypatch):
    """Until it is set, each solve waits on its thread after every step, or until it is stopped."""
    gate, answer = threading.Event(), dispatch.answer

    def slow_answer(problem, request):
        def step_and_wait(step):
            request.on_step(step)
            while not (gate.wait(0.005) or request.should_stop()):
                pass

        return answer(problem, replace(request, on_step=request.on_step and step_and_wait))

    monkeypatch.setattr(dispatch, "answer", slow_answer)
    return gate
