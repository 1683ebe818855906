import numpy as np
import pytest

from tests import oracle
from tests.random_problems import CASES, EXPECTED, random_problem
from tmtp_desktop import Problem, Stopped, load, solve
from tmtp_desktop.analysis.advice import trials
from tmtp_desktop.analysis.advice.advise import MOST_SUGGESTIONS, advise
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.shortage import outcome
from tmtp_desktop.model.edits import Batch, SetCells, SetLines, SetTable
from tmtp_desktop.model.fields import DUE, LEAST, READY, TURNAROUND, VEHICLE_LOAD
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side

NAN = np.nan
KINDS = [
    {},
    {"costs": True},
    {"capacities": True},
    {"vehicles": True},
    {"costs": True, "capacities": True, "vehicles": True},
    {"ranges": True, "ready": True},
    {"due": True, "capacities": True},
    {"vehicles": True, "ranges": True, "ready": True, "turnaround": True, "due": True},
]


def improves(solution, problem):
    time = solve(problem, "quick", solution.deadline).exact_time
    return time is not None and (solution.time is None or time < solution.exact_time)


def lack(solution):
    return sum(each.needs - each.receives for each in going_without(solution))


def checked_advice(solution):
    """Apply and undo every suggestion, and hold it to its promise."""
    advice = advise(solution)
    assert len(advice.suggestions) <= MOST_SUGGESTIONS
    assert len({each.text for each in advice.suggestions}) == len(advice.suggestions)
    for suggestion in advice.suggestions:
        changed, undo = suggestion.edit.apply(solution.problem)
        answer = solve(changed, deadline=solution.deadline)
        assert answer.time == suggestion.time
        assert solution.time is None or answer.time < solution.time or lack(answer) < lack(solution)
        assert undo.apply(changed)[0] == solution.problem
    return advice


def texts(problem, deadline=None):
    advice = checked_advice(solve(problem, deadline=deadline))
    return {each.text: each.time for each in advice.suggestions}


def every_single_change(problem):
    """Each cell at its most generous, and each amount at every value that could matter."""
    no_costs = SetTable(Table.COSTS, None)
    for source, destination in np.ndindex(problem.shape):
        yield Batch([no_costs, SetCells(Table.TIMES, [source], [destination], 0)])
        if problem.capacities is not None:
            yield SetCells(Table.CAPACITIES, [source], [destination], NAN)
    for side in Side:
        lines, most = problem.lines(side), int(problem.lines(side.other).amounts.sum())
        for line in range(len(lines)):
            for field in {READY, TURNAROUND, DUE} & set(lines.fields):
                yield SetLines(side, [line], fields={field: [NAN]})
            if lines[VEHICLE_LOAD][line] > 0:
                yield SetLines(side, [line], fields={VEHICLE_LOAD: [1000]})
            if (least := lines[LEAST][line]) > 0:
                yield SetLines(side, [line], fields={LEAST: [0]})
            for amount in range(int(np.nan_to_num(least)), most + 1):
                yield SetLines(side, [line], amounts=[amount])


def tight_problem(seed):
    """Small whole amounts, many ties and many missing routes: often no one change is enough."""
    random = np.random.default_rng(seed)
    shape = m, n = random.integers(2, 4, size=2)

    def sometimes(values, share):
        return np.where(random.random(values.shape) < share, values, NAN)

    problem = Problem.from_arrays(
        sometimes(random.integers(1, 4, shape), 0.8),
        random.integers(1, 5, m),
        random.integers(1, 5, n),
        random.choice(["<=", "=", "=", ">="], m).tolist(),
        random.choice(["<=", "=", "=", ">="], n).tolist(),
        capacities=sometimes(random.integers(0, 4, shape), 0.4) if seed % 2 else None,
        vehicle_loads=sometimes(random.integers(1, 3, m), 0.6) if seed % 3 == 0 else None,
    )
    if seed < 30:
        return problem
    turnaround = np.where(problem.sources[VEHICLE_LOAD] > 0, 1, NAN)
    waits = {READY: sometimes(random.integers(0, 3, m), 0.6), TURNAROUND: turnaround}
    edits = [
        SetLines(Side.SOURCES, range(m), fields=waits),
        SetLines(
            Side.DESTINATIONS, range(n), fields={DUE: sometimes(random.integers(2, 7, n), 0.5)}
        ),
        SetLines(Side(seed % 2), [0], relations=["between"], fields={LEAST: [1]}),
    ]
    return Batch(edits).apply(problem)[0]


@pytest.mark.parametrize("name", EXPECTED)
def test_every_suggestion_for_a_known_case_gives_its_time(name):
    solution = solve(load(CASES / name))
    assert bool(checked_advice(solution).suggestions) == (solution.time != 0)


@pytest.mark.parametrize("seed", range(40))
def test_every_suggestion_for_a_random_problem_gives_its_time(seed):
    solution = solve(random_problem(seed, **KINDS[seed % len(KINDS)]))
    assert bool(checked_advice(solution).suggestions) == (solution.time != 0)


@pytest.mark.parametrize("seed", range(30))
def test_every_suggestion_for_a_missed_deadline_meets_it(seed):
    problem = random_problem([seed, 1], **KINDS[seed % len(KINDS)])
    time = oracle.least_time(problem)
    solution = solve(problem, deadline=(time or 3) * (seed % 3 + 1) / 4)
    assert bool(checked_advice(solution).suggestions) == (time != 0)


@pytest.mark.parametrize("seed", range(60))
def test_no_single_change_helps_only_if_trying_them_all_agrees(seed):
    problem = tight_problem(seed)
    solution = solve(problem, deadline=1.5 if seed % 5 == 0 else None)
    if solution.proof is None:
        solution = solve(problem)
    helps = any(improves(solution, edit.apply(problem)[0]) for edit in every_single_change(problem))
    summary = checked_advice(solution).summary
    if "that was tried" not in summary and not going_without(solution):
        assert ("No single change" in summary or "No plan can be faster" in summary) == (not helps)


def test_the_papers_example_gets_its_nearest_routes_and_is_not_told_to_raise_a_need():
    assert texts(load(CASES / "paper.tmtp")) == {
        "Speed up O3 → D5 from 9 to 8": 8,
        "Speed up O3 → D2 from 10 to 8": 8,
        "Lower the supply of O3 by 80, to 60": 8,
    }


def test_the_largest_gain_comes_first():
    times = [each.time for each in advise(solve(load(CASES / "route_capacities.tmtp"))).suggestions]
    assert times == sorted(times)
    assert times[0] < times[-1]


def test_a_capacity_and_a_vehicle_load_are_raised_by_the_least_that_helps():
    capacities, vehicles = (
        load(CASES / f"{name}.tmtp") for name in ("route_capacities", "vehicle_loads")
    )
    assert "Raise the capacity of O3 → D5 by 30, to 80" in texts(capacities)
    assert "Raise the vehicle load of O3 by 3, to 28" in texts(vehicles)


def test_a_route_is_made_only_as_fast_as_its_gain_needs():
    problem = Problem.from_arrays([[1000, 731.5]], [2], [1, 1], time_unit="min")
    assert texts(problem) == {"Speed up O1 → D1 from 16 h 40 min to 12 h 11 min 30 s": 731.5}


def test_an_opened_route_gets_the_dearest_cost_and_says_so():
    problem = Problem.from_arrays([[3, NAN]], [2], [1, 1], costs=[[7, NAN]])
    assert texts(problem) == {"Open O1 → D2 with a time of 3 and an assumed cost of 7": 3}


def test_an_opened_route_keeps_a_cost_that_it_already_has():
    problem = Problem.from_arrays([[3, NAN]], [2], [1, 1], costs=[[7, 2]])
    (suggestion,) = advise(solve(problem)).suggestions
    assert suggestion.edit.apply(problem)[0].costs.tolist() == [[7, 2]]


def test_two_separate_bottlenecks_get_a_set_with_nothing_spare():
    problem = Problem.from_arrays([[9, 20, 20], [20, 9, 20], [20, 20, 7]], [1] * 3, [1] * 3)
    advice = checked_advice(solve(problem))
    assert advice.summary.startswith("No single change makes it faster.")
    assert texts(problem)["Speed up O1 → D1 from 9 to 7; speed up O2 → D2 from 9 to 7"] == 7


def test_two_closed_routes_are_mended_by_raising_both_capacities():
    problem = Problem.from_arrays([[1, 2]], [9], [4, 5], capacities=[[0, 3]])
    text = "Raise the capacity of O1 → D1 by 4, to 4; raise the capacity of O1 → D2 by 2, to 5"
    assert texts(problem)[text] == 2


def test_a_rounding_gap_is_closed_by_the_last_decimal():
    problem = Problem.from_arrays([[1], [2], [3]], [0.333333] * 3, [1])
    assert "Raise the supply of O1 by 0.000001, to 0.333334" in texts(problem)


def test_a_missed_deadline_is_told_what_time_can_be_met():
    advice = advise(solve(load(CASES / "paper.tmtp"), deadline=8))
    assert advice.summary == "The fastest plan takes 9. Each of these meets the deadline."


def test_a_met_deadline_has_no_bottleneck_to_advise_on():
    advice = advise(solve(load(CASES / "paper.tmtp"), deadline=10))
    assert advice == ("Solve without a deadline to see what would make it faster.", ())


def test_a_billion_trips_get_a_gain_worth_having():
    problem = Problem.from_arrays([[3]], [1e9], [1e9], ["<="], vehicle_loads=[1])
    times = texts(problem)
    assert len(times) == 3
    assert max(times.values()) <= 0.9 * solve(problem).time


def test_a_change_past_the_limits_is_not_offered():
    problem = Problem.from_arrays([[1], [NAN]], [1, 1e12 - 1], [5], ["<=", "<="])
    assert set(texts(problem)) == {
        "Open O2 → D1 with a time of 1",
        "Lower the demand of D1 by 4, to 1",
    }


def test_a_search_that_runs_out_does_not_claim_that_nothing_helps(monkeypatch):
    monkeypatch.setattr(trials, "_MOST_SOLVES", 0)
    advice = checked_advice(solve(Problem.from_arrays([[9, 9, 9]], [5], [1, 1, 1], ["<="])))
    assert "too many to try all" in advice.summary
    assert advice.suggestions


def test_a_large_table_gets_verified_advice_from_a_few_solves(monkeypatch):
    random = np.random.default_rng(0)
    problem = Problem.from_arrays(random.integers(1, 10_000, (80, 80)), [5] * 80, [5] * 80)
    solution, solves = solve(problem), []

    def counting(*arguments, **options):
        solves.append(options["previous"])
        return solve(*arguments, **options)

    monkeypatch.setattr(trials, "solve", counting)
    assert checked_advice(solution).suggestions
    assert solves == [solution] * len(solves)
    assert len(solves) < sum(problem.shape) / 4


def test_a_shortage_shared_by_many_lines_is_sized_at_once():
    # Any 101 outlets prove the time, but the near depot needs stock for all 300.
    problem = Problem.from_arrays([[1] * 300, [9] * 300], [100, 300], [1] * 300, ["<=", "<="])
    assert texts(problem)["Raise the supply of O1 by 200, to 300"] == 1


def test_advice_can_be_stopped():
    with pytest.raises(Stopped):
        advise(solve(load(CASES / "paper.tmtp")), lambda: True)


def test_a_late_source_is_made_ready_only_as_early_as_its_gain_needs():
    problem = Problem.from_arrays(
        [[1, None], [None, 2.5]], [5, 5], [5, 5], ready=[4, None], time_unit="h",
        starts_at="2027-03-01T06:00",
    )  # fmt: skip
    assert next(iter(texts(problem).items())) == ("Have O1 ready at 07:30 instead of at 10:00", 2.5)


def test_a_turnaround_is_cut_and_a_due_time_moved():
    problem = Problem.from_arrays([[1]], [20], [20], vehicle_loads=[10], turnaround=[3], due=[5])
    advice = texts(problem)
    assert advice["Cut the turnaround at O1 from 3 to 2"] == 5
    assert advice["Move the due time of D1 from 5 to 6"] == 6


def test_a_need_is_dropped_only_where_nothing_else_helps():
    assert list(texts(Problem.from_arrays([[5, 1]], [2], [1, 1], ["<="]))) == [
        "Speed up O1 → D1 from 5 to 3"
    ]


def test_in_a_shortage_the_first_advice_is_where_more_stock_helps_most():
    times = [[1, 6, 7], [2, 3, 4], [1, None, None]]
    problem = Problem.from_arrays(times, [10, 10, 10], [30, 20, 20], None, ["<="] * 3)
    advice = checked_advice(solve(problem))
    assert advice.summary.startswith("More stock helps most at O2.")
    assert advice.suggestions[0].text == "Raise the supply of O2 by 40, to 50"
    assert advice.suggestions[0].outcome == "everyone gets 100%, done in 4"
    assert not [
        each for each in advice.suggestions if "Lower" in each.text or "demand" in each.text
    ]


def test_two_regions_that_are_both_short_get_more_stock_together():
    problem = Problem.from_arrays([[1, None], [None, 2]], [5, 5], [8, 9], ["<=", "<="])
    first = next(iter(texts(problem)))
    assert first == "Raise the supply of O2 by 4, to 9; raise the supply of O1 by 3, to 8"


def test_a_fleet_that_is_large_enough_still_hears_of_stock_and_routes():
    problem = Problem.from_arrays(
        [[2, 9]], [10], [10, 10], ["<="], vehicle_loads=[10], vehicles=[2], shortage="share"
    )
    assert [(each.text, each.outcome) for each in advise(solve(problem)).suggestions] == [
        ("Raise the supply of O1 by 10, to 20", "everyone gets 100%, done in 9"),
        ("Speed up O1 → D2 from 9 to 5", "everyone gets 50%, done in 5"),
    ]


def test_no_route_is_sped_up_to_nothing_while_an_earlier_start_helps():
    problem = Problem.from_arrays([[1]], [5], [5], ready=[4], due=[4])
    assert list(texts(problem)) == [
        "Have O1 ready at 3 instead of at 4",
        "Move the due time of D1 from 4 to 5",
    ]


def test_more_stock_is_not_advised_if_more_places_then_get_nothing():
    """O1's second trips would leave O2 the time to send both its units to D6, which is cheaper."""
    problem = Problem.from_arrays(
        [[1, 1, 1, None, None, None], [None, None, None, 2, 2, 2.5]],
        [3, 2],
        [100, 100, 100, 1, 1, 2],
        demand_relations=["between"] * 3 + ["<="] * 3,
        demand_least=[1, 1, 1, None, None, None],
        costs=[[1] * 6, [0, 0, 0, 5, 5, 0]],
        vehicle_loads=[50, None],
    )
    stock = [each.text for each in advise(solve(problem)).suggestions if "supply" in each.text]
    assert stock == ["Raise the supply of O2 by 2, to 4"]


def test_a_faster_plan_that_leaves_more_with_nothing_says_how_many_there_were():
    problem = Problem.from_arrays([[1, 5, 9]], [4], [2, 4, 1], None, ["<="] * 3)
    before = solve(problem)
    after = solve(SetCells(Table.TIMES, [0], [1], 0.5).apply(problem)[0])
    assert outcome(after, before) == "2 get nothing instead of 1, done in 0.5"
