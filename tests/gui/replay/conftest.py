import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.random_problems import CASES
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.panel import ReplayPanel


@pytest.fixture(scope="session")
def paper():
    """Six start steps, two loops, one step that refines, and the answer."""
    return solve(load(CASES / "paper.tmtp"))


@pytest.fixture(scope="session")
def large():
    """Towns on a map, whose trace has long loops."""
    random = np.random.default_rng(1)
    depots, shops = random.random((60, 1, 2)) * 300, random.random((90, 2)) * 300
    demand = random.integers(10, 900, 90)
    supply = random.multinomial(demand.sum(), np.ones(60) / 60)
    times = np.linalg.norm(depots - shops, axis=2).round(1)
    return solve(Problem.from_arrays(times, supply, demand), "paper")


@pytest.fixture
def frames(paper):
    return Frames.of(paper)


@pytest.fixture
def panel(qtbot):
    panel = ReplayPanel()
    qtbot.addWidget(panel)
    panel.resize(1366, 300)
    with qtbot.waitActive(panel):
        panel.show()
        panel.activateWindow()
    yield panel
    panel.playhead.pause()
    panel.stop_drawing()


@pytest.fixture
def press(qtbot):
    return lambda *keys: qtbot.keyClick(QApplication.focusWidget(), *keys)


@pytest.fixture
def solved(panel, paper):
    panel.show_solution(paper)
    panel.setFocus()
    return panel
