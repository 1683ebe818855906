from itertools import product

import pytest

from tests.solver.shuttle.brute_force import every_plan, tiny_problem
from tmtp_desktop import Problem, solve
from tmtp_desktop.analysis.advice import fleet as fleet_advice
from tmtp_desktop.analysis.advice.fleet import advise_fleet
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import Stopped
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.side import Side


@pytest.fixture(autouse=True)
def _no_hurry(monkeypatch):
    monkeypatch.setattr(fleet_advice, "TRIAL_SECONDS", 60)


def two_valleys(vehicles=(1, 3), loads=(10, 10), **more):
    """North has four trips of 10 min each way, and South has one."""
    return Problem.from_arrays(
        [[10, None], [None, 10]],
        [40, 10],
        [40, 10],
        source_names=["North", "South"],
        vehicle_loads=loads,
        vehicles=vehicles,
        time_unit="min",
        **more,
    )


def told(advice):
    return [(each.text, each.outcome) for each in advice.suggestions]


def test_an_idle_vehicle_is_moved_before_one_is_added():
    advice = advise_fleet(solve(two_valleys()))
    assert advice.summary == "One more vehicle helps most at North."
    assert told(advice) == [
        ("Move a vehicle from South to North", "done in 30 min"),
        ("Add a vehicle at North", "done in 30 min"),
    ]
    edited = [each.edit.apply(two_valleys())[0] for each in advice.suggestions]
    assert [each.sources[VEHICLES].tolist() for each in edited] == [[2, 2], [2, 3]]


def test_a_vehicle_is_not_moved_to_a_source_whose_vehicles_carry_more():
    advice = advise_fleet(solve(two_valleys(loads=(10, 5))))
    assert told(advice) == [("Add a vehicle at North", "done in 30 min")]


def test_it_says_when_one_vehicle_or_any_number_is_no_help():
    one = advise_fleet(solve(two_valleys(vehicles=(2, 1))))
    assert one == ("One more vehicle does not help with one stop a trip, at any one source.", ())
    any_number = advise_fleet(solve(two_valleys(vehicles=(4, 1))))
    assert any_number == ("More vehicles would not help, even one for every trip.", ())


def test_a_deadline_that_is_met_shows_the_vehicles_to_spare():
    advice = advise_fleet(solve(two_valleys(vehicles=(4, 3)), deadline=30))
    assert advice.summary.startswith("It takes 3 vehicles to meet the deadline")
    assert told(advice) == [
        ("Use 3 vehicles: 2 at North instead of 4 and 1 at South instead of 3", "done in 30 min")
    ]


def test_due_times_that_are_missed_show_the_vehicles_that_they_take():
    solution = solve(two_valleys(vehicles=(1, 1), due=[15, None]))
    assert solution.status == "infeasible"
    advice = advise_fleet(solution)
    assert "It takes 5 vehicles to meet the due times" in advice.summary
    assert told(advice) == [("Use 5 vehicles: 4 at North instead of 1", "done in 10 min")]


def test_a_vehicle_that_makes_the_shares_fairer_helps():
    problem = two_valleys(vehicles=(1, 1), due=[15, None], shortage="share")
    problem, _ = SetLines(Side.SOURCES, [0, 1], relations=["<="] * 2).apply(problem)
    text, outcome = told(advise_fleet(solve(problem)))[0]
    assert text == "Add a vehicle at North"
    assert "50%" in outcome


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 6, 7, 9])
def test_no_smaller_fleets_meet_the_deadline(seed, monkeypatch):
    monkeypatch.setattr(fleet_advice, "_MOST_REMOVALS_TRIED", 20 * (seed % 2))
    problem = tiny_problem(seed, ("ready", "turnaround"))
    sources = range(problem.shape[0])

    def with_fleets(counts):
        return SetLines(Side.SOURCES, sources, fields={VEHICLES: counts}).apply(problem)[0]

    deadline = min(plan.time for plan in every_plan(with_fleets([2] * len(sources))))
    fleets = sorted(product([1, 2, 3], repeat=len(sources)), key=sum)
    fewest = next(sum(each) for each in fleets if every_plan(with_fleets(each), deadline))
    advice = advise_fleet(solve(with_fleets([3] * len(sources)), deadline=deadline))
    assert advice.summary.startswith(f"It takes {fewest} vehicle")
    assert every_plan(advice.suggestions[0].edit.apply(problem)[0], deadline)


def test_advice_can_be_stopped():
    with pytest.raises(Stopped):
        advise_fleet(solve(two_valleys(), deadline=100), should_stop=lambda: True)
