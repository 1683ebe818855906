"""Problems and moves that the tests of solving and of its results share."""

import numpy as np

from tmtp_desktop.formats.files import load
from tmtp_desktop.gui.solving import State
from tmtp_desktop.model.edits import SetCells
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.resources import PAPER_EXAMPLE


def paper():
    return load(PAPER_EXAMPLE)


def many_steps(lines=150):
    """More steps than may wait for the window, so a solve is still running at its first signal."""
    times = np.random.default_rng(1).integers(1, 1000, (lines, lines))
    return Problem.from_arrays(times, [10] * lines, [10] * lines)


def long_table(destinations):
    times = np.random.default_rng(1).integers(1, 1000, (4, destinations))
    return Problem.from_arrays(times, [destinations] * 4, [4] * destinations)


def set_time(document, source, destination, time):
    document.apply("Edit", SetCells(Table.TIMES, [source], [destination], time))


def settle(qtbot, controller):
    """Wait until no solve is running or about to, and give the solution."""
    qtbot.waitUntil(
        lambda: not controller.is_running and controller.state is not State.WAITING, timeout=30_000
    )
    return controller.solution


def solve_problem(qtbot, controller, problem, **options):
    controller.document.replace(problem, name="Test")
    controller.solve(**options)
    return settle(qtbot, controller)


def at_first_step(controller, act):
    def once():
        controller.stepped.disconnect(once)
        assert controller.is_running
        act()

    controller.stepped.connect(once)
