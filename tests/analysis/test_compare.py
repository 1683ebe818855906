from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.solver.answers import claiming
from tmtp_desktop import Problem, solve
from tmtp_desktop.analysis.compare import compare, was


def answer(times, demand=(5, 5), names=("Köln", "Bonn"), unit="h", **keywords):
    problem = Problem.from_arrays(
        times, [20], demand, ["<="], destination_names=names, time_unit=unit, **keywords
    )
    return solve(problem)


def test_order_spelling_and_unit_make_no_difference():
    compared = compare(answer([[1, 2]]), answer([[120, 60]], names=("Bonn", "Koln"), unit="min"))
    assert compared.summary == [
        "The time stays 2 h.",
        "The total of time × amount stays 900.",
        "No shipment changes.",
    ]
    assert (compared.edits, compared.destinations, compared.shipments) == ([], [], [])


def test_who_gets_less_or_later_loses_and_who_gets_it_sooner_gains():
    before, after = answer([[1, 2]]), answer([[3, 1.5]], due=[4, None])
    compared = compare(before, after)
    assert compared.summary[0] == "The time rises by 1 h (from 2 h to 3 h)."
    assert compared.summary[2:4] == ["Köln loses.", "Bonn gains."]
    assert compared.edits == [
        "The due time of Köln: 4 h, was not given.",
        "The time of O1 → Köln: 3 h, was 1 h.",
        "The time of O1 → Bonn: 1 h 30 min, was 2 h.",
    ]
    assert (was(before, after), was(before, before)) == ("was 2 h", "")


def test_a_line_that_only_one_side_has_gets_nothing_on_the_other():
    compared = compare(answer([[1, 2]]), answer([[1, 2]], names=("Köln", "Trier")))
    assert compared.edits == ["Removed 1 destination: Bonn.", "Added 1 destination: Trier."]
    assert compared.destinations == [("Bonn", (5, 2), (0, None)), ("Trier", (0, None), (5, 2))]


def test_an_answer_with_no_plan_can_be_compared():
    before, after = answer([[1, None]]), answer([[1, 2]])
    assert compare(before, after).summary[0] == "There was no plan, and now one takes 2 h."
    assert compare(after, before).to_dict()["after"]["time"] is None
    assert was(before, after) == "was no plan"


def test_no_plan_is_not_read_as_everyone_losing_all():
    compared = compare(answer([[1, 2]]), answer([[1, None]]))
    assert compared.summary == ["There is no plan now; it took 2 h."]
    assert (compared.destinations, compared.shipments) == ([], [])


def test_each_plan_keeps_the_clock_of_its_own_start():
    before = answer([[1, 2]], starts_at="2027-03-01T06:00")
    compared = compare(before, answer([[1, 3]], starts_at="2027-03-01T09:00"))
    arrived, arrives = compared.arrival_forms()
    assert (arrived(2), arrives(3)) == ("08:00", "12:00")
    assert compared.edits[-1].startswith(
        "The start is 1 Mar 2027, 09:00; it was 1 Mar 2027, 06:00."
    )


def searched(times, bound):
    """One truck's answer, as if the search had proven only `bound`."""
    found = answer(times, vehicle_loads=[5], vehicles=[1])
    return claiming(found, "time", bound=Fraction(bound), evidence=None)


@pytest.mark.parametrize(("bound", "may_be_noise"), [(4, True), (5, False)])
def test_a_change_within_what_a_search_left_open_may_be_its_noise(bound, may_be_noise):
    compared = compare(searched([[1, 2]], 3), searched([[1, 4]], bound))  # they take 4 and 6
    assert compared.may_be_noise is may_be_noise
    assert any("noise" in sentence for sentence in compared.summary) is may_be_noise


def test_two_equally_good_plans_for_one_problem_are_no_change():
    problem = Problem.from_arrays([[1, 1], [1, 1]], [5, 5], [5, 5])
    plans = (solve(replace(problem, plan=5 * each), "plan") for each in (np.eye(2), 1 - np.eye(2)))
    assert "the two plans are equally good" in compare(*plans).summary[1]


def test_another_deadline_is_a_difference():
    problem = answer([[1, 2]]).problem
    compared = compare(solve(problem), solve(problem, deadline=3))
    assert compared.edits == ["The deadline is 3 h; it was not given."]
