"""The frames of a replay, and what they say in the terms of Agarwal and Sharma's paper."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.test_replay import added_up
from tests.random_problems import CASES, random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.frame import PlanFrame
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.solver.solution import Start

TABLE_5_5 = [[0, 0, 0, 0, 0], [0, 40, 0, 80, 40], [40, 0, 60, 0, 40]]
TABLE_5_7 = [[0, 0, 0, 0, 0], [40, 40, 0, 80, 40], [0, 0, 60, 0, 80]]
TABLE_5_8 = [[40, 0, 0, 0, 0], [0, 40, 0, 80, 40], [0, 0, 60, 0, 80]]


@pytest.fixture(scope="module")
def paper():
    return Frames.of(solve(load(CASES / "paper.tmtp")))


def terms(frame):
    return " ".join(frame.terms())


def found(pattern, frames):
    return [match for frame in frames for match in re.findall(pattern, terms(frame))]


def first_loop(problem, plan):
    frames = Frames.of(solve(Problem.from_arrays(*problem, plan=plan), "plan"))
    return next(each for each in frames if each.step and each.step.phase == "improve")


def test_the_papers_three_plans_each_have_a_frame_with_their_z(paper):
    plans = [frame for frame in paper if isinstance(frame, PlanFrame)]
    tables = [each.replay.used(each.done).as_table(each.problem).tolist() for each in plans]
    assert tables == [TABLE_5_5, TABLE_5_7, TABLE_5_8]
    assert found(r"Z\S+ = \d+, with Σx = \d+", paper) == [
        "Z⁽⁰⁾ = 11, with Σx = 40",
        "Z⁽¹⁾ = 9, with Σx = 120",
        "Z⁽²⁾ = 9, with Σx = 80",
    ]


def test_the_examples_allocations_name_their_rows_of_table_3_1(paper):
    assert found(r"Table 3.1, row (\d \(., .\))", paper) == [
        *("5 (≥, ≤)", "3 (≥, ≥)", "2 (=, ≥)", "6 (=, =)", "6 (=, =)", "3 (≥, ≥)"),
    ]
    assert found(r"min\((\d+), (\d+)\)", paper)[:3] == [("120", "80"), ("40", "80"), ("140", "40")]


def test_a_tie_among_zeros_is_told_with_its_rule(paper):
    """In Table 5.4, column 5 has the highest penalty and two zeros, and the paper takes row 2."""
    assert terms(paper[paper.index_of(1)]).endswith(
        "The zero at O3 → D5 ties with it. The paper leaves that open; here a ≥ row wins."
    )
    assert terms(paper[paper.index_of(0)]).endswith("would assign 0 to the zero at O1 → D4.")


def test_the_examples_loops_name_their_cases_and_terminal_cells(paper):
    assert found(r"case (\S+):", paper) == ["1(d)", "1(c)"]
    assert found(r"Terminal cells?: (.*?\))\.", paper) == [
        "O2 → D1 (2, 1) and O3 → D5 (3, 5)",
        "O1 → D1 (1, 1)",
    ]


def test_only_the_second_loop_of_the_example_has_a_tie_among_slowest_cells(paper):
    assert [each.done for each in paper if "just as slow" in terms(each)] == [7]


def test_the_example_ends_by_condition_iv_beside_the_proof(paper):
    ends = [each for each in paper if "optimality condition (iv) holds for O3 → D5" in terms(each)]
    assert [each.counter for each in ends] == ["After step 8", "Result"]
    assert "O3 must send 140" in ends[1].sentences()[0]


def test_a_change_of_one_cell_is_no_loop_and_refining_is_beyond_the_paper(paper):
    assert paper[-2].heading == "Fine-tuning: one route"
    assert "loop" not in " ".join([*paper[-2].sentences(), terms(paper[-2])])
    assert [each.done for each in paper if terms(each).startswith("Beyond the paper")] == [8]


@pytest.mark.parametrize(
    ("case", "supply", "demand"),
    [
        ("1(a)", (">=", 5), (">=", 5)),
        ("1(b)", ("=", 10), (">=", 5)),
        ("1(c)", (">=", 5), ("=", 10)),
        ("1(d)", (">=", 10), (">=", 10)),
        ("2(a)", (">=", 5), ("<=", 10)),
        ("2(b)", ("=", 10), ("<=", 20)),
        ("3(a)", ("<=", 10), (">=", 5)),
        ("3(b)", ("<=", 20), ("=", 10)),
        ("4", ("<=", 10), ("<=", 10)),
    ],
)
def test_each_case_of_table_3_2(case, supply, demand):
    lines = [supply[1], 50], [demand[1], 50], [supply[0], "<="], [demand[0], "<="]
    loop = first_loop(([[9, 1], [1, 1]], *lines), [[10, 0], [0, 0]])
    assert f"Table 3.2, case {case}:" in terms(loop)


def test_a_closed_loop_has_no_terminal_cell():
    loop = first_loop(([[9, 1], [1, 2]], [5, 5], [5, 5]), [[5, 0], [0, 5]])
    assert "closed and has no terminal cell" in terms(loop)


@pytest.mark.parametrize(
    ("condition", "times"),
    [
        ("(i)", [[5, 5], [5, 1]]),
        ("(ii)", [[5, 1], [6, 1]]),
        ("(iii)", [[5, 6], [1, 1]]),
        ("(iv)", [[5, 1], [1, 1]]),
    ],
)
def test_each_optimality_condition(condition, times):
    answer = Frames.of(solve(Problem.from_arrays(times, [9, 1], [9, 1])))[-1]
    assert f"condition {condition} holds for O1 → D1" in terms(answer)


def test_no_optimality_condition_is_claimed_of_a_plan_for_a_deadline(paper):
    assert not found("optimality", Frames.of(solve(paper.problem, deadline=11)))


def test_a_plan_on_the_way_claims_neither_a_fleets_time_nor_that_it_meets_a_deadline(paper):
    lines = [[1, 3]], [20], [10, 10]
    fleet = Problem.from_arrays(*lines, ["<="], [">="] * 2, vehicle_loads=[10], vehicles=[1])
    plan = PlanFrame(Frames.of(solve(fleet)).replay, 2, before=None)
    assert plan.sentences()[0] == "With a vehicle for each trip, this plan would be done at 3."
    late = next(each for each in Frames.of(solve(paper.problem, deadline=9)) if each.is_finished)
    assert late.sentences()[0] == "This plan is done at 11."


def test_a_flow_is_not_passed_off_as_the_method(paper):
    frames = Frames.of(solve(paper.problem, "quick"))
    assert "not the open-loop method" in " ".join(frames[0].sentences())
    assert "A min-cost flow" in frames[-1].sentences()[0]
    assert "flow" not in paper[-1].sentences()[0]
    assert terms(frames[0]).startswith("Beyond the paper")


@pytest.mark.parametrize("seed", [43, 232, 271])
def test_the_two_halves_of_a_loop_that_rounds_shares_have_no_plan_between_them(seed):
    random = np.random.default_rng(seed)
    lines = random.integers(1, 30, (3, 7)), [5, 6, 2], random.integers(2, 9, 7), ["<="] * 3
    solution = solve(Problem.from_arrays(*lines, shortage="share"), deadline=12)
    loops = [each for each in Frames.of(solution) if each.step and each.step.phase == "improve"]
    whole = sum(each.amount for each in solution.shipments)
    is_whole = [sum(added_up(solution.steps[: each.done]).values()) == whole for each in loops]
    assert not all(is_whole)
    assert [each.rank is not None for each in loops] == is_whole
    assert [each.is_finished for each in loops] == is_whole


def any_problem(seed):
    problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0)
    return replace(problem, shortage="share") if seed % 4 == 1 else problem


@pytest.mark.parametrize("seed", range(60))
def test_frames_only_grow_at_the_end_and_every_one_has_words(seed):
    solution = solve(any_problem(seed), ("paper", "plan", "quick")[seed % 5 % 3])
    whole, live = Frames.of(solution), Frames(solution.problem, Start.AUTO)
    kinds = [(type(each), each.done, each.rank) for each in whole]
    for step in solution.steps:
        live.replay.append(step)
        assert [(type(each), each.done, each.rank) for each in live] == kinds[: len(live)]
    assert [each.step for each in whole if each.step] == list(solution.steps)
    assert whole.done_at(np.arange(len(whole))).tolist() == [done for _, done, _ in kinds]
    assert all(each.title and each.heading and each.sentences() for each in whole)
    assert all(each.terms() or not solution.shipments for each in whole)


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_that_is_called_finished_keeps_every_limit(seed):
    solution = solve(any_problem(seed), ("paper", "plan")[seed % 3 == 1])
    problem = solution.shares.ranged if solution.shares else solution.problem
    for frame in filter(lambda each: each.is_finished, Frames.of(solution)):
        table = np.zeros(problem.shape)
        for route, units in added_up(solution.steps[: frame.done]).items():
            table[route] = units / solution.problem.scale
        for lines, totals in (problem.sources, table.sum(1)), (problem.destinations, table.sum(0)):
            assert (lines.lower - 1e-9 <= totals).all()
            assert (totals <= lines.upper + 1e-9).all()
