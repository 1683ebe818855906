from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest

from tests.gui.results.solving_moves import (
    at_first_step,
    long_table,
    many_steps,
    paper,
    set_time,
    settle,
    solve_problem,
)
from tests.gui.user import click
from tmtp_desktop.gui import solving
from tmtp_desktop.gui.solving import SolveController, State
from tmtp_desktop.gui.window.deadline_dialog import DeadlineDialog
from tmtp_desktop.gui.window.solve_menu import SolveMenu
from tmtp_desktop.model.edits import SetLines, SetProblem, SetTable
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Start
from tmtp_desktop.solver.solve import solve


@pytest.fixture
def live(controller):
    controller.set_as_i_type(True)
    return controller


@pytest.fixture
def menu(controller):
    menu = SolveMenu(controller)
    menu.as_i_type.setChecked(False)
    return menu


def heard(signal):
    values = []
    signal.connect(lambda *value: values.append(value[0] if value else None))
    return values


def test_every_step_is_signalled_in_order(qtbot, controller):
    steps, running = heard(controller.stepped), heard(controller.running_changed)
    solution = solve_problem(qtbot, controller, many_steps())
    assert steps == list(solution.steps)
    assert running == [True, False]


def test_solve_action_finds_the_papers_answer(qtbot, controller, menu):
    menu.solve.trigger()
    assert menu.stop.isEnabled()
    solution = settle(qtbot, controller)
    assert (solution.time, solution.load, solution.total) == (9, 80, 2320)
    assert not menu.stop.isEnabled()


def test_what_is_being_typed_counts(qtbot, document, controller):
    controller.about_to_solve.connect(lambda: set_time(document, 2, 4, 8))
    controller.solve()
    assert settle(qtbot, controller).time == 8


def test_stop_keeps_the_earlier_answer_and_silences_the_run(qtbot, controller, menu):
    earlier = solve_problem(qtbot, controller, many_steps())
    steps = heard(controller.stepped)
    at_first_step(controller, menu.stop.trigger)
    controller.solve()
    assert settle(qtbot, controller) is earlier
    assert (controller.state, len(steps)) == (State.STOPPED, 1)


def test_solving_again_in_mid_solve_gives_only_the_second_answer(qtbot, controller):
    controller.document.replace(many_steps(), name="Test")
    solutions = heard(controller.solution_changed)
    at_first_step(controller, lambda: controller.solve(deadline=500))
    controller.solve()
    settle(qtbot, controller)
    assert [each.deadline for each in solutions] == [500]


def test_an_edit_in_mid_solve_outdates_the_answer_on_arrival(qtbot, document, controller):
    problem = many_steps()
    at_first_step(controller, lambda: set_time(document, 0, 0, 0))
    assert solve_problem(qtbot, controller, problem).problem is problem
    assert controller.is_outdated


def test_opening_another_problem_in_mid_solve_drops_the_run(qtbot, document, controller):
    at_first_step(controller, lambda: document.replace(paper(), name="Other"))
    assert solve_problem(qtbot, controller, many_steps()) is None


def test_nothing_runs_after_shutting_down_in_mid_solve(qtbot, document, live):
    at_first_step(live, live.shut_down)
    assert solve_problem(qtbot, live, many_steps()) is None
    set_time(document, 0, 0, 0)
    live.solve()
    assert live.state is State.CLOSED


def test_undoing_an_edit_makes_the_answer_current_again(qtbot, document, controller):
    solve_problem(qtbot, controller, paper())
    marks = heard(controller.outdated_changed)
    set_time(document, 0, 0, 1)
    set_time(document, 0, 0, 2)
    document.undo_stack.setIndex(0)
    assert marks == [True, False]


@pytest.mark.parametrize(("start", "is_outdated"), [("auto", False), ("plan", True)])
def test_the_own_plan_outdates_only_an_answer_that_began_from_it(
    qtbot, document, controller, start, is_outdated
):
    solve_problem(qtbot, controller, replace(paper(), plan=np.ones((3, 5))), start=start)
    document.apply("Edit", SetTable(Table.PLAN, np.zeros((3, 5))))
    assert controller.is_outdated == is_outdated


def test_a_burst_of_edits_is_solved_once_without_ending_the_typing(qtbot, document, live):
    starts, interruptions = heard(live.started), heard(live.about_to_solve)
    for time in (20, 15, 8):
        set_time(document, 2, 4, time)
    assert settle(qtbot, live).time == 8
    assert (len(starts), interruptions) == (1, [])


@pytest.mark.parametrize(
    ("problem", "chosen", "used"),
    [
        (many_steps(40), Start.AUTO, Start.PAPER),
        (many_steps(40), Start.PREVIOUS, Start.PREVIOUS),
        (long_table(2500), Start.AUTO, Start.PREVIOUS),
    ],
)
def test_the_start_after_an_edit(qtbot, document, live, problem, chosen, used):
    live.set_start(chosen)
    shipment = solve_problem(qtbot, live, problem).shipments[0]
    set_time(document, shipment.source, shipment.destination, 5000)
    again, afresh = settle(qtbot, live), solve(document.problem)
    assert again.start is used
    assert (again.time, again.load, again.total) == (afresh.time, afresh.load, afresh.total)


def test_solving_as_i_type_ends_on_the_latest_edit(qtbot, document, live):
    document.replace(many_steps(), name="Test")
    at_first_step(live, lambda: set_time(document, 0, 0, 0))
    assert settle(qtbot, live).problem is document.problem


def test_solving_as_i_type_keeps_the_deadline_until_another_problem_opens(qtbot, document, live):
    solve_problem(qtbot, live, paper(), deadline=11)
    set_time(document, 0, 0, 1)
    assert settle(qtbot, live).deadline == 11
    document.replace(paper(), name="Other")
    assert settle(qtbot, live).deadline is None


def test_a_slow_solve_is_not_repeated_unasked(qtbot, document, live, monkeypatch):
    monkeypatch.setattr(solving, "_QUICK_SECONDS", -1)
    solve_problem(qtbot, live, paper())
    set_time(document, 0, 0, 1)
    assert (live.state, live.is_outdated) == (State.IDLE, True)


def test_a_large_table_is_not_solved_on_opening(document, live):
    document.replace(many_steps(600), name="Test")
    assert live.state is State.IDLE


def test_solving_as_i_type_is_on_at_first_and_remembered(document):
    first = SolveMenu(SolveController(document, document)).as_i_type
    assert first.isChecked()
    first.trigger()
    assert not SolveMenu(SolveController(document, document)).as_i_type.isChecked()


def test_a_draft_is_refused_aloud_only_when_the_user_asks(qtbot, document, live):
    document.apply("Edit", SetLines(Side.SOURCES, [1], amounts=[np.nan]))
    settle(qtbot, live)
    assert live.state is State.NOT_READY
    live.solve()
    settle(qtbot, live)
    assert live.state is State.REFUSED
    assert "O2" in live.reason


def test_a_chosen_start_takes_effect_at_once_and_keeps_the_plan(qtbot, controller, menu):
    all_tied = Problem.from_arrays(np.ones((6, 6)), [1, 2, 3, 4, 5, 6], [6, 5, 4, 3, 2, 1])
    assert solve(all_tied, "quick").shipments != solve(all_tied, "paper").shipments
    first = solve_problem(qtbot, controller, all_tied)
    next(each for each in menu.starts.actions() if "Quick" in each.text()).trigger()
    again = settle(qtbot, controller)
    assert (first.start, again.start) == (Start.PAPER, Start.QUICK)
    assert again.shipments == first.shipments


def test_choosing_a_start_does_not_solve_what_is_unsolved(document, controller):
    document.replace(paper(), name="Test")
    controller.set_start(Start.QUICK)
    assert not controller.is_running


def test_improving_needs_an_own_plan_and_tells_the_gain(qtbot, document, controller, menu):
    assert not menu.improve.isEnabled()
    plan = [[0, 0, 0, 0, 0], [0, 40, 0, 80, 40], [40, 0, 60, 0, 40]]
    document.apply("Edit", SetTable(Table.PLAN, plan))
    menu.improve.trigger()
    settle(qtbot, controller)
    assert "from 11 h to 9 h" in document.answer.gain


def test_a_deadline_is_typed_like_any_time_and_a_bad_one_says_why(qtbot, controller, menu, user):
    remarks = []

    def reply(dialog):
        for text in ("soon", "-", "10:30"):
            QTest.keyClicks(dialog.field, text)
            QTest.keyClick(dialog.field, Qt.Key.Key_Return)
            remarks.append(dialog.remark.text())

    user.will(DeadlineDialog, reply)
    menu.deadline.trigger()
    assert settle(qtbot, controller).deadline == 10.5
    assert remarks[0] == '"soon" is not a deadline. Write a time, such as 12 or 90 min.'
    assert remarks[1].startswith('"-" is not a deadline')


def test_the_offered_deadline_reads_back_where_decimals_follow_a_comma(
    qtbot, controller, menu, user, request
):
    usual = QLocale()
    request.addfinalizer(lambda: QLocale.setDefault(usual))
    QLocale.setDefault(QLocale("de_DE"))
    solve_problem(qtbot, controller, paper(), deadline=9.125)
    user.will_click("Solve", DeadlineDialog)
    menu.deadline.trigger()
    assert settle(qtbot, controller).deadline == 9.125


def test_with_a_start_a_deadline_is_offered_and_typed_on_the_clock(qtbot, controller, menu, user):
    offered = []

    def reply(dialog):
        offered.append(dialog.field.text())
        QTest.keyClicks(dialog.field, "16:30\r")

    solve_problem(qtbot, controller, replace(paper(), starts_at=datetime(2027, 3, 1, 6)))
    user.will(DeadlineDialog, reply)
    menu.deadline.trigger()
    assert (offered, settle(qtbot, controller).deadline) == (["15:00"], 10.5)


def test_the_offered_deadline_is_not_rounded_below_the_plans_time(qtbot, controller, menu, user):
    solve_problem(qtbot, controller, Problem.from_arrays([[1.0001]], [1], [1], time_unit="h"))
    user.will_click("Solve", DeadlineDialog)
    menu.deadline.trigger()
    assert settle(qtbot, controller).time == 1.0001


def test_cancelling_the_deadline_solves_nothing(controller, menu, user):
    user.will(DeadlineDialog, lambda dialog: click(dialog, "Cancel"))
    menu.deadline.trigger()
    assert controller.state is State.IDLE


def test_a_deadline_in_hours_does_not_become_one_in_minutes(qtbot, document, live):
    live.solve(deadline=10)
    settle(qtbot, live)
    document.apply("Unit", SetProblem(replace(paper(), times=paper().times * 60, time_unit="min")))
    solution = settle(qtbot, live)
    assert (solution.deadline, solution.time) == (None, 9 * 60)


def test_an_old_plan_with_decimals_does_not_hinder_huge_new_amounts(qtbot, document, controller):
    problem = Problem.from_arrays([[1]], [1], [1])
    solve_problem(qtbot, controller, replace(problem, plan=np.array([[0.000001]])))
    document.apply("Remove", SetTable(Table.PLAN, None))
    document.apply("Raise", SetLines(Side.SOURCES, [0], amounts=[10**11]))
    assert controller.is_outdated
