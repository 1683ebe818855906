import re
from dataclasses import replace
from datetime import datetime

import pytest

from tests.random_problems import random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.narration import conclude, narrate, sentences, step_title
from tmtp_desktop.analysis.narration.start import Opening, opening_sentences
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import number
from tmtp_desktop.resources import PAPER_EXAMPLE
from tmtp_desktop.solver.solution import Start
from tmtp_desktop.solver.step import Cause, Phase, Step

PAPER = load(PAPER_EXAMPLE)


def told(problem, start="paper", deadline=None, phase=None):
    solution = solve(problem, start, deadline)
    return [
        narrate(problem, solution.steps, index, solution.start)
        for index, step in enumerate(solution.steps)
        if phase in (None, step.phase)
    ]


def test_a_start_step_names_the_zero_the_penalty_and_the_limit():
    assert told(PAPER)[0] == (
        "Send 80 on O2 → D4 (6 h). It is a zero of the reduced table, and D4 has the highest "
        "penalty, 5 h: the most to lose by a slower route. "
        "θ is 80 because D4 then receives the 80 that it may at most."
    )


def test_a_choice_between_equal_penalties_of_zero_is_not_put_down_to_a_penalty():
    assert "no penalty favours another" in told(PAPER)[5]


def test_an_open_loop_tells_why_what_moved_what_limited_it_and_the_gain():
    assert sentences(PAPER, solve(PAPER).steps, 6, Start.PAPER) == [
        "O3 → D1 is slowest, at 11 h.",
        "Take 40 off it, and add 40 to O3 → D5 and O2 → D1.",
        "So O2 sends 40 more, and D5 receives 40 more.",
        "θ is 40 because that empties O3 → D1.",
        "The time falls to 9 h.",
    ]


def test_a_loop_that_keeps_the_time_tells_of_the_load():
    assert told(PAPER)[7].endswith("The load arriving at 9 h falls from 120 to 80.")


def test_refining_tells_what_it_saves():
    (text,) = told(PAPER, phase=Phase.REFINE)
    assert text.startswith("Each unit taken off this route saves 7 h of travel. Take 40 off O2")
    assert "θ is 40 because that empties O2 → D5." in text
    assert text.endswith("The total of time × amount falls by 280.")


def test_a_closed_loop_changes_no_total():
    problem = Problem.from_arrays([[9, 1], [1, 9]], [5, 5], [5, 5], plan=[[5, 0], [0, 5]])
    (text,) = told(problem, "plan", phase=Phase.IMPROVE)
    assert "The loop closes, so no supply or demand is touched." in text


def test_titles_name_the_route():
    titles = [step_title(PAPER, step) for step in solve(PAPER).steps]
    assert [titles[0], titles[6], titles[8]] == [
        "O2 → D4: send 80",
        "O3 → D1: reroute 40",
        "O2 → D5: take off 40",
    ]


@pytest.mark.parametrize(
    ("plan", "capacity", "fault"),
    [
        (2, None, "O1 does not yet send all that it must."),
        (9, None, "O1 sends more than it may."),
        (9, 5, "O1 → D1 carries more than its capacity."),
    ],
)
def test_a_repair_names_the_broken_limit(plan, capacity, fault):
    problem = Problem.from_arrays(
        [[1]], [5], [0], ["="], [">="], plan=[[plan]], capacities=[[capacity]]
    )
    first, repair = told(problem, "plan")
    assert "your own plan" in first
    assert repair.startswith(fault)


def test_a_line_with_no_upper_limit_is_never_said_to_pass_it():
    problem = Problem.from_arrays([[1, 9]], [5], [0, 0], ["<="], [">=", ">="], plan=[[5, 2]])
    problem_past = Problem.from_arrays([[1, 9]], [4], [0, 0], ["<="], [">=", ">="], plan=[[5, 2]])
    assert told(problem, "plan", phase=Phase.REPAIR)[0].startswith("O1 sends more than it may.")
    assert "takes O1 past its limit" in told(problem_past, "plan", phase=Phase.REPAIR)[0]


def test_a_line_that_is_said_to_be_short_or_over_really_is():
    claims = 0
    for seed in range(150):
        problem = random_problem(seed, capacities=seed % 2, ranges=seed % 3 == 0)
        steps = solve(problem, "plan").steps
        replay = Replay(problem, steps)
        for index in range(len(steps)):
            why = sentences(problem, steps, index, Start.PLAN)[0]
            if claim := re.match(r"([OD])(\d) (does not yet|\w+ more than it may)", why):
                side, line = Side("OD".index(claim[1])), int(claim[2]) - 1
                lines, claims = problem.lines(side), claims + 1
                moved = replay.totals(index, side)[line] / replay.problem.scale
                if claim[3] == "does not yet":
                    assert moved < lines.lower[line]
                else:
                    assert moved > lines.upper[line]
    assert claims > 100


def test_a_capacity_that_limits_theta_is_given():
    problem = Problem.from_arrays([[1], [2]], [9, 9], [9], ["<=", "<="], capacities=[[4], [None]])
    assert "θ is 4 because O1 → D1 then carries its capacity of 4." in " ".join(told(problem))


def test_trips_are_counted_exactly():
    problem = Problem.from_arrays(
        [[0.1], [0.2]], [1, 1], [0.3], ["<=", "<="], vehicle_loads=[0.1, None], plan=[[0.3], [0]]
    )
    start, loop, *_ = told(problem, "plan")
    assert "(time 0.1 each way, 3 trips)" in start
    assert "the last of its 3 trips arrives at 0.5." in loop
    assert "θ is 0.2 because the trips left on O1 → D1 arrive early enough." in loop


def test_costs_are_told_where_there_are_any():
    problem = Problem.from_arrays(
        [[9], [1]], [5, 5], [5], ["<=", "<="], costs=[[1], [3]], plan=[[5], [0]]
    )
    start, loop = told(problem, "plan")
    assert "at a cost of 1 each" in start
    assert loop.endswith("The time falls to 1. The total cost rises by 10.")


def test_a_slower_plan_is_put_down_to_the_deadline():
    problem = Problem.from_arrays(
        [[9], [1]], [5, 5], [5], ["<=", "<="], costs=[[1], [3]], plan=[[0], [5]]
    )
    assert told(problem, "plan", deadline=9)[-1].startswith(
        "The deadline leaves room for a slower plan"
    )


def test_a_long_loop_counts_its_routes_and_does_not_list_them():
    problem = Problem.from_arrays([[1] * 5] * 5, [1] * 5, [1] * 5)
    step = Step(Phase.REFINE, 1, 5, (0, ~0, 1, ~1, 2, ~2, 3, ~3, 4, ~4, 0), 1, 1)
    assert "Take 1 off 5 routes, and add 1 to 5 others." in narrate(problem, [step], 0, Start.QUICK)
    assert step_title(problem, step) == "Shift 1 over 10 routes"


@pytest.mark.parametrize(
    ("start", "words"), [(Start.QUICK, "quick start"), (Start.PREVIOUS, "the last answer")]
)
def test_an_allocation_says_which_start_made_it(start, words):
    step = Step(Phase.START, 8, 40, (~0, 0), 40, 1)
    assert words in narrate(PAPER, [step], 0, start)


def test_the_conclusion_gives_the_measures_and_the_proof():
    text = conclude(solve(PAPER))
    assert all(part in text for part in ("9 h", "80", "2320"))
    assert text.endswith("No loop can help: O3 must send 140, and can send only 60 before 9 h.")


def test_the_conclusion_of_a_missed_deadline_says_who_is_short():
    assert re.search(
        r"can (send|receive) nothing in that time\.$", conclude(solve(PAPER, deadline=1))
    )


@pytest.mark.parametrize("start", ["paper", "quick", "plan"])
def test_every_step_of_every_kind_of_problem_is_told_in_whole_sentences(start):
    for seed in range(80):
        limits = dict.fromkeys(("ranges", "ready", "turnaround", "due"), seed % 4 == 1)
        problem = random_problem(
            seed, costs=seed % 2, capacities=seed % 3 == 0, vehicles=seed % 5 < 2, **limits
        )
        problem = replace(problem, shortage="share" * (seed % 8 > 4))
        solution = solve(problem, start, deadline=25 if seed % 7 == 0 else None)
        texts = [conclude(solution)]
        for index, step in enumerate(solution.steps):
            texts.append(narrate(problem, solution.steps, index, solution.start))
            assert step_title(problem, step)
            assert f" {number(step.theta)} " in texts[-1]
            assert ("θ is" in texts[-1]) == (step.limit is not None)
        for text in texts:
            assert re.fullmatch(r"[A-Z0-9].*\.", text), text
            assert not re.search(r"None|nan|inf|  | [.,]|\d{9}", text), text


def test_the_opening_tells_what_is_subtracted_and_who_has_the_highest_penalty():
    problem = Problem.from_arrays([[3, 9], [5, 7]], [1, 1], [1, 1], time_unit="h")
    first = solve(problem, "paper").steps[0]
    rows, columns, penalties = (" ".join(opening_sentences(problem, first, at)) for at in Opening)
    assert "whole row: 3 h from O1 and 5 h from O2." in rows
    assert "whole column: 2 h from D2." in columns
    assert "O1 has the highest, 4 h," in penalties


def test_a_later_reduction_is_told_too():
    problem = Problem.from_arrays([[1, 5], [2, 4]], [2, 0], [1, 1])
    assert "again" not in " ".join(told(problem))
    problem = Problem.from_arrays([[1, 5], [1, 2]], [2, 1], [1, 2])
    assert "To give each line a zero again, subtract 3 from O1." in " ".join(told(problem))


def test_the_limit_of_a_refining_step_really_stops_its_loop():
    causes = set()
    for seed in range(150):
        problem = random_problem(seed, costs=True, capacities=seed % 2, ranges=seed % 3 == 0)
        steps = solve(problem, "plan").steps
        replay = Replay(problem, steps)
        for done, step in enumerate(steps, start=1):
            if step.phase is not Phase.REFINE:
                continue
            (cause, *place), scale = step.limit, problem.scale
            amounts = replay.amounts(done, *map(range, problem.shape))
            causes.add(cause)
            if cause is Cause.EMPTIED:
                assert tuple(place) not in amounts
            elif cause is Cause.FULL:
                assert amounts[tuple(place)] / scale == problem.capacities[tuple(place)]
            elif cause is not Cause.SETTLED:
                side = Side(place[0] is None)
                lines, moved = problem.lines(side), replay.totals(done, side) / scale
                bounds = lines.upper if cause is Cause.AT_UPPER else lines.lower
                assert moved[place[side]] == bounds[place[side]]
    assert causes >= {Cause.EMPTIED, Cause.FULL, Cause.AT_LOWER, Cause.AT_UPPER}


def test_waits_and_turnarounds_explain_why_a_route_is_slowest():
    def first_loop(**fields):
        problem = Problem.from_arrays(
            [[1], [2]], [8, 8], [8], ["<=", "<="], plan=[[8], [0]], time_unit="h", **fields
        )
        return told(problem, "plan", phase=Phase.IMPROVE)[0]

    assert first_loop(ready=[2.25, None], starts_at=datetime(2027, 3, 1, 6)).startswith(
        "O1 → D1 is slowest, at 09:15, since it cannot leave until 08:15."
    )
    assert first_loop(vehicle_loads=[3, None], turnaround=[0.5, None]).startswith(
        "O1 → D1 is slowest: the last of its 3 trips arrives at 6 h, with 30 min of turnaround"
    )


def test_a_repair_names_the_due_time_that_is_missed():
    problem = Problem.from_arrays([[5], [1]], [4, 4], [4], ["<=", "<="], due=[3], plan=[[4], [0]])
    assert "O1 → D1 carries more than can arrive by its due time, 3." in told(problem, "plan")[1]


def test_a_destination_stops_at_its_fair_share_and_not_at_its_demand():
    problem = Problem.from_arrays([[1, 2]], [10], [10, 10], shortage="share", goods_unit="bags")
    text = " ".join(told(problem))
    assert "Send 5 bags on" in text
    assert "then receives its fair share" in text


def test_names_that_run_from_right_to_left_are_isolated_wherever_they_appear():
    names = {"source_names": ["حلب", "حمص", "درعا"], "destination_names": list("אבגדה")}
    problem = Problem.from_arrays(PAPER.times, [120, 160, 140], [84] * 5, **names)
    steps = solve(problem).steps
    texts = told(problem) + [step_title(problem, step) for step in steps]
    texts += [" ".join(opening_sentences(problem, steps[0], at)) for at in Opening]
    assert not re.search("[\u0590-\u06ff]", re.sub("\u2068.*?\u2069", "", " ".join(texts)))


@pytest.mark.parametrize(
    ("vehicles", "why"), [(1, "The loops assumed a vehicle"), (None, "Other amounts take fewer")]
)
def test_a_loop_towards_the_planned_trips_claims_no_time(vehicles, why):
    problem = Problem.from_arrays([[1, 9]], [5], [5, 5], vehicle_loads=[2], vehicles=[vehicles])
    steps = [Step(Phase.START, 1, 5, (~0, 0), 5, 1), Step(Phase.FLEET, 9, 1, (~1, 0, ~0), 1, 1)]
    text = narrate(problem, steps, 1, Start.PAPER)
    assert text.startswith(why)
    assert text.endswith("The total of time × amount rises by 8.")
