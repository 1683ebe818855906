import pytest

from tests.gui.results.solving_moves import paper
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.results.panel import ResultsPanel
from tmtp_desktop.gui.solving import SolveController


@pytest.fixture
def document(home):
    return Document(paper())


@pytest.fixture
def controller(document):
    """Solves only when asked, unless a test turns "Solve as I type" back on."""
    controller = SolveController(document)
    yield controller
    controller.shut_down()


@pytest.fixture
def panel(qtbot, document, controller):
    panel = ResultsPanel(controller)
    qtbot.addWidget(panel, before_close_func=ResultsPanel.shut_down)
    panel.resize(440, 330)
    panel.show()
    return panel
