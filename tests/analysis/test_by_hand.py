import random
from contextlib import suppress
from dataclasses import replace
from functools import reduce

import pytest

from tests import oracle
from tests.analysis.test_frames import TABLE_5_5, TABLE_5_7, TABLE_5_8
from tests.random_problems import CASES, random_problem
from tmtp_desktop import InputError, Problem, load, solve
from tmtp_desktop.analysis.appraisal import appraise
from tmtp_desktop.analysis.by_hand import Position, Sketch
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.analysis.own_plan import review_plan
from tmtp_desktop.model.edits import SetTable
from tmtp_desktop.model.problem import Table
from tmtp_desktop.solver.step import crossings

BEST = [[40, 0, 0, 0, 0], [0, 40, 0, 80, 0], [0, 0, 60, 0, 80]]


def with_plan(problem, plan):
    return SetTable(Table.PLAN, plan).apply(problem)[0]


def paper(plan):
    return with_plan(load(CASES / "paper.tmtp"), plan)


def drawn(problem, *cells):
    """Cells are counted from 1, as in the paper."""
    routes = [(row - 1, column - 1) for row, column in cells]
    return reduce(Sketch.toggled, routes, Sketch(Position.of(problem)))


def signs(sketch):
    signed = sketch.frame(None).step.path
    return {(i + 1, j + 1): sign for i, j, sign in crossings(signed)}


def words(sketch):
    return " ".join(sketch.frame(None).sentences())


@pytest.mark.parametrize("arms", [((3, 5), (2, 1)), ((2, 1), (3, 5))])
def test_the_papers_two_loops_lead_to_its_tables(arms):
    first = drawn(paper(TABLE_5_5), (3, 1), *arms)
    assert signs(first) == {(3, 1): -1, (3, 5): 1, (2, 1): 1}
    assert words(first).startswith("The time falls from 11 to 9, and the load is then 120.")
    assert "case 1(d)" in " ".join(first.frame(None).terms())
    assert (first.most, first.shifted().position.table().tolist()) == (40, TABLE_5_7)
    second = first.shifted().toggled((1, 0)).toggled((0, 0))
    assert words(second).startswith("The time stays at 9, and the load falls from 120 to 80.")
    assert second.shifted().position.table().tolist() == TABLE_5_8
    assert first.position.table().tolist() == TABLE_5_5


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        (
            [(3, 1)],
            "O3 sends exactly 140, so the arm cannot end here. Go on to a + cell in its row",
        ),
        ([(3, 1), (3, 3)], "D3 takes exactly 60, so the arm cannot end here. No − cell in its"),
        ([(3, 1), (3, 4)], "D4 takes at most 80 and has no room, so the arm cannot end here. Go"),
        ([(2, 2)], "D2 must take at least 40 and has no surplus, so the arm cannot end here."),
    ],
)
def test_an_arm_that_may_not_end_says_why(cells, told):
    sketch = drawn(paper(TABLE_5_5), *cells)
    assert sketch.most == 0
    assert told in words(sketch)


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ([(1, 1)], "O1 → D1 carries nothing, so a loop cannot start there."),
        ([(3, 1), (2, 2)], "The next cell must lie in row O3 or in column D1."),
        ([(3, 1), (1, 1), (1, 2)], "O1 → D2 would be a − cell, but it carries nothing"),
        ([(3, 1), (2, 1), (2, 2), (1, 2), (1, 1)], "already passes through column D1"),
        ([(3, 1), (2, 1), (2, 5), (3, 5), (3, 3)], "The loop is closed."),
    ],
)
def test_a_cell_that_cannot_come_next_is_refused_with_the_reason(cells, told):
    with pytest.raises(InputError) as refusal:
        drawn(paper(TABLE_5_5), *cells)
    assert told in str(refusal.value)


def test_a_missing_route_or_a_full_one_cannot_gain():
    lines = [5, 5, 5], [7], ["<="] * 3
    problem = Problem.from_arrays(
        [[9], [None], [1]], *lines, capacities=[[None], [None], [2]], plan=[[5], [0], [2]]
    )
    with pytest.raises(InputError, match="no such route"):
        drawn(problem, (1, 1), (2, 1))
    with pytest.raises(InputError, match="capacity"):
        drawn(problem, (1, 1), (3, 1))


def test_a_loop_closes_and_opens_again_and_a_second_click_cuts_an_arm():
    closed = drawn(paper(TABLE_5_5), (3, 1), (2, 1), (2, 5), (3, 5))
    assert signs(closed) == {(3, 1): -1, (2, 1): 1, (2, 5): -1, (3, 5): 1}
    assert (closed.most, closed.step.ends) == (40, ())
    opened = closed.toggled((1, 4))
    assert signs(opened) == {(3, 1): -1, (2, 1): 1, (3, 5): 1}
    assert signs(drawn(paper(TABLE_5_5), (3, 1), (2, 1), (2, 5), (2, 1))) == {(3, 1): -1}
    assert signs(opened.toggled((2, 4))) == {(3, 1): -1, (2, 1): 1}
    assert opened.toggled((2, 0)).step is None


def test_less_than_the_most_can_be_shifted():
    sketch = replace(drawn(paper(TABLE_5_5), (3, 1), (3, 5), (2, 1)), wanted=15)
    assert "The time stays at 11, and the load falls from 40 to 25." in words(sketch)
    assert "θ may be up to 40." in words(sketch)


def test_a_slower_route_may_be_tried_although_the_method_blocks_it():
    sketch = drawn(paper(TABLE_5_8), (3, 5), (3, 2))
    assert words(sketch).startswith("The time rises from 9 to 10")
    assert "The method would block O3 → D2" in words(sketch)


@pytest.mark.parametrize(
    ("plan", "told"),
    [
        (TABLE_5_5, "Loops can make it faster."),
        (TABLE_5_7, "No plan is faster. Less could still arrive last. O3 must send 140"),
        (TABLE_5_8, "No plan is faster. The total of time × amount could still be lower. O3"),
        (BEST, "This is the best plan. No plan is faster. O3 must send 140"),
    ],
)
def test_a_plan_is_called_the_best_only_when_it_is(plan, told):
    appraisal = appraise(paper(plan))
    assert appraisal.text.startswith(told)
    assert (appraisal.hint is None) == (plan is BEST)


@pytest.mark.parametrize(
    ("options", "claim"),
    [
        ({"shortage": "share"}, "No plan with the same shares is faster."),
        ({"vehicle_loads": [5], "vehicles": [1]}, "If each trip had a vehicle of its own, no plan"),
    ],
)
def test_an_unfair_plan_or_a_fleets_is_never_called_the_best(options, claim):
    problem = Problem.from_arrays(
        [[1, 3]], [10], [10, 10], None, ["<="] * 2, plan=[[10, 0]], **options
    )
    appraisal = appraise(problem)
    frame = drawn(problem).frame(appraisal)
    assert claim in appraisal.text
    assert "best" not in " ".join([frame.heading, *frame.sentences()])


def test_under_fair_shares_the_demands_stay_in_sight_beside_what_each_is_held_to():
    problem = Problem.from_arrays([[1, 3]], [15], [10, 10], shortage="share", plan=[[8, 7]])
    sketch = drawn(problem, (1, 2))
    shown = {title: lines.amounts.tolist() for title, lines in sketch.frame(None).demands.items()}
    assert shown == {"Demand": [10, 10], "Held to": [8, 7]}
    assert "D2 is held to its share of 7, so the arm cannot end here." in words(sketch)


def test_z_counts_on_from_the_replays_plan_while_the_shifts_are_the_papers():
    second = Sketch(Position.of(paper(TABLE_5_7), 1)).toggled((1, 0)).toggled((0, 0)).shifted()
    beyond = second.toggled((1, 4)).shifted()
    assert [each.frame(None).z_value for each in (second, beyond)] == ["Z⁽²⁾ = 9", ""]


def poor_plans(count):
    """Problems whose own plan is the paper's start, where that keeps every limit."""
    for seed in range(count):
        problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0)
        frames = Frames.of(solve(problem, "paper"))
        if (first := next((each for each in frames if each.is_finished), None)) and first.done:
            yield with_plan(problem, first.replay.used(first.done).as_table(problem))


def test_hints_alone_lead_to_the_optimum_of_linear_programming():
    shifts = 0
    for problem in poor_plans(100):
        sketch = Sketch(Position.of(problem))
        while hint := sketch.position.appraise().hint:
            sketch, shifts = sketch.following(hint).shifted(), shifts + 1
        reached = review_plan(with_plan(problem, sketch.position.table()))
        assert not reached.breaches
        assert (reached.time, reached.load, reached.total) == pytest.approx(
            tuple(map(float, oracle.best(problem)))
        )
    assert shifts > 50


def test_any_loop_that_is_allowed_keeps_every_limit_and_its_theta_is_the_largest():
    chance, tried = random.Random(0), 0
    for problem in poor_plans(120):
        sketch = Sketch(Position.of(problem))
        for _ in range(60):
            with suppress(InputError):
                sketch = sketch.toggled(tuple(map(chance.randrange, problem.shape)))
            if not sketch.path:
                continue
            plan, told = sketch.position.table(), sketch.step
            for units, is_allowed in (sketch.most, True), (sketch.most + 1, False):
                after = plan.copy()
                for source, destination, sign in crossings(sketch.path):
                    after[source, destination] += sign * units / problem.scale
                after = after.round(9)
                review = after.min() >= 0 and review_plan(replace(problem, plan=after))
                assert bool(review and not review.breaches) == is_allowed
                if is_allowed:
                    assert (review.time, review.load) == (told.time, told.load)
            if sketch.most and chance.random() < 0.3:
                sketch, tried = sketch.shifted(), tried + 1
    assert tried > 50
