"""A search over trips in the window: the best so far, Stop, and what cannot honour a fleet."""

import threading
import time
from fractions import Fraction

import pytest

from tests.gui.user import click, menu_item, pick
from tests.solver.answers import claiming
from tmtp_desktop import Problem, solve
from tmtp_desktop.gui import solving
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import raise_if_stopped
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver import dispatch
from tmtp_desktop.worker import WorkerDied

# The one truck goes to the near place and back, and then to the far one: 1 + 1 + 2.
ONE_TRUCK = Problem.from_arrays(
    [[1, 2]], [20], [10, 10], vehicle_loads=[10], vehicles=[1], time_unit="h"
)


@pytest.fixture
def dies():
    return threading.Event()


@pytest.fixture
def searching(window, monkeypatch, qtbot, dies):
    """In a search that has a timetable of 4 h and a bound of 3 h, and never ends by itself."""
    found = solve(ONE_TRUCK)
    best = claiming(found, "time", bound=Fraction(3), evidence=None)

    def search(_problem, request):
        request.on_best(best)
        while not dies.is_set():
            raise_if_stopped(request.should_stop)
            time.sleep(0.005)
        raise WorkerDied

    monkeypatch.setattr(dispatch, "answer", search)
    window.document.replace(ONE_TRUCK, name="One truck")
    qtbot.waitUntil(window.headline.progress.isVisible)
    qtbot.waitUntil(lambda: "Searching" in window.headline.details.text())
    return window


def test_the_best_so_far_is_shown_against_the_bound(searching):
    assert "4 h" in searching.headline.title.text()
    assert "No plan can beat 3 h" in searching.headline.details.text()


def test_stop_keeps_the_best_and_does_not_call_it_proven(searching, qtbot):
    click(searching.headline, "Stop")
    assert searching.solver.state is solving.State.IDLE
    assert (searching.solver.solution.time, searching.solver.is_outdated) == (4, False)
    assert "at most 1 h can be gained" in searching.headline.title.text()
    assert searching.headline.icon_name != "check"
    assert searching.trace.playhead.frames.solution is searching.solver.solution


def test_a_dead_worker_leaves_the_best_so_far_and_says_why(searching, qtbot, dies):
    dies.set()
    qtbot.waitUntil(lambda: "lack of memory" in searching.headline.details.text())
    assert searching.headline.title.text().startswith("Everything arrives within 4 h")
    assert searching.headline.button.text() == "Solve"


def test_a_fleet_with_no_plan_is_advised_unasked(window, answer, qtbot):
    too_soon = SetLines(Side.DESTINATIONS, [0, 1], fields={DUE: [2, 2]}).apply(ONE_TRUCK)[0]
    window.document.replace(too_soon, name="One truck")
    assert answer(window).status == "infeasible"
    qtbot.waitUntil(lambda: bool(window.results.why.advice.cards), timeout=30_000)


def test_the_trade_off_says_that_it_cannot_honour_a_fleet(window, answer, qtbot):
    window.document.replace(ONE_TRUCK, name="One truck")
    assert answer(window).time == 4
    window.results.setCurrentWidget(page := window.results.tradeoff)
    qtbot.waitUntil(lambda: "vehicle" in page.placeholder.text(), timeout=30_000)
    assert page.placeholder.isVisible()


def test_fewest_trips_is_asked_for_and_ends_with_its_problem(window, answer):
    assert answer(window).timetable is None
    pick(window, "Solve", "Make Fewest Trips")
    assert answer(window).timetable is not None
    pick(window, "File", "New")
    assert not window.solve_menu.fewest_trips.isChecked()


def test_the_timeline_has_a_tab_only_with_a_fleet(window, answer):
    assert not menu_item(window, "View", "Timeline").isVisible()
    window.document.replace(ONE_TRUCK, name="One truck")
    answer(window)
    pick(window, "View", "Timeline")
    assert window.timeline.view.isVisible()


def test_fewer_trips_are_offered_with_their_price_and_can_be_given_up(window, answer, qtbot):
    """O1 is nearer to D1 but one short of its need, and O2 could bring all of it."""
    split = Problem.from_arrays([[1, 9], [2, 5]], [9, 20], [10, 10], ["<="] * 2)
    window.document.replace(split, name="Split")
    assert (len(answer(window).shipments), answer(window).total) == (3, 61)
    part = window.results.why.fewer_trips
    qtbot.waitUntil(part.offered.isVisible, timeout=30_000)
    assert part.offered.label.text() == "1 fewer shipment, for 15% more in total."
    click(part, "Use This Plan")
    assert (len(answer(window).shipments), answer(window).total) == (2, 70)
    click(part, "Go Back")
    assert answer(window).total == 61
