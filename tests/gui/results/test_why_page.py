import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.results.solving_moves import paper, set_time, settle, solve_problem
from tests.gui.user import click
from tmtp_desktop.gui import solving
from tmtp_desktop.model.problem import Problem

SHORT = Problem.from_arrays([[1, 2]], [10], [8, 7], ["<="], destination_names=["Ash", "Elm"])


def wait_for_advice(qtbot, panel):
    """Wait until the page has finished its work, and give the cards."""
    rows = panel.why.reason_work, panel.why.advice.work, panel.why.delivery_work
    qtbot.waitUntil(lambda: not any(row.is_running for row in rows), timeout=30_000)
    return panel.why.advice.cards


def test_the_proof_is_told_and_lit_until_an_edit(qtbot, document, controller, panel):
    lit = []
    panel.highlight_requested.connect(lambda *proof: lit.append(proof))
    solve_problem(qtbot, controller, paper())
    wait_for_advice(qtbot, panel)
    assert panel.why.reason.text().startswith("O3 must send 140")
    assert not lit
    QTest.keyClick(panel.why.light_button, Qt.Key.Key_Space)
    sources, destinations, routes = lit[-1]
    assert (list(sources), list(destinations)) == ([2], [])
    assert np.argwhere(routes).tolist() == [[2, 2]]
    set_time(document, 0, 0, 1)
    assert lit[-1][2] is None
    assert panel.outdated_mark.text() == "Out of date"


@pytest.mark.parametrize("problem", [paper(), SHORT], ids=["faster", "mended"])
def test_each_suggestion_gives_its_time_in_one_click_and_undoes_in_one(
    qtbot, document, controller, panel, problem
):
    before = solve_problem(qtbot, controller, problem).time
    count = len(wait_for_advice(qtbot, panel))
    assert count > 1
    for place in range(count):
        card = wait_for_advice(qtbot, panel)[place]
        promise = card.figure.text().split()[-1 - bool(problem.time_unit)]
        click(card, "Apply")
        assert settle(qtbot, controller).time == float(promise)
        click(panel.why.advice.applied, "Undo")
        assert settle(qtbot, controller).time == before
        assert document.problem == problem


def test_suggestions_cannot_be_applied_after_an_edit(qtbot, document, controller, panel):
    solve_problem(qtbot, controller, paper())
    card = wait_for_advice(qtbot, panel)[0]
    set_time(document, 0, 0, 1)
    click(card, "Apply")
    assert document.undo_stack.count() == 1


def test_undo_is_offered_only_while_it_would_undo_the_suggestion(
    qtbot, document, controller, panel
):
    solve_problem(qtbot, controller, paper())
    click(wait_for_advice(qtbot, panel)[0], "Apply")
    assert panel.why.advice.applied.isVisible()
    set_time(document, 0, 0, 1)
    assert not panel.why.advice.applied.isVisible()


def test_with_no_plan_the_most_that_can_go_is_told_listed_and_shown(qtbot, controller, panel):
    solve_problem(qtbot, controller, SHORT)
    wait_for_advice(qtbot, panel)
    assert "5 too little" in panel.why.reason.text()
    assert "10 of the 15" in panel.why.delivery_text.text()
    with qtbot.waitSignal(panel.partial_plan_requested) as request:
        click(panel.why, "Show This Plan")
    assert sum(request.args[0].values()) == 10
    panel.setCurrentWidget(panel.shipments)
    assert panel.shipments.view.listing.rowCount() == len(request.args[0])
    assert "Only the most" in panel.shipments.caption.text()


def test_where_solving_is_slow_advice_waits_to_be_asked_for(qtbot, controller, panel, monkeypatch):
    monkeypatch.setattr(solving, "_QUICK_SECONDS", -1)
    solve_problem(qtbot, controller, paper())
    assert not wait_for_advice(qtbot, panel)
    click(panel.why, "Find Changes")
    assert wait_for_advice(qtbot, panel)


def test_a_page_out_of_sight_works_only_once_it_is_shown(qtbot, controller, panel):
    panel.hide()
    solve_problem(qtbot, controller, paper())
    assert not wait_for_advice(qtbot, panel)
    panel.show()
    assert wait_for_advice(qtbot, panel)


def test_another_problem_shows_nothing_of_the_last_one(qtbot, document, controller, panel):
    solve_problem(qtbot, controller, paper())
    wait_for_advice(qtbot, panel)
    document.replace(SHORT, name="Other")
    assert panel.why.placeholder.isVisible()
    texts = []
    controller.solution_changed.connect(lambda: texts.append(panel.why.reason.text()))
    controller.solve()
    settle(qtbot, controller)
    assert texts == [""]
