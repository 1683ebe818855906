"""The question and the worked solution, read back from the PDF."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.formats.reading import SAMPLES
from tests.gui.reports.reading import has_ink_at_an_edge, page_texts
from tmtp_desktop import InputError, Problem, load, solve
from tmtp_desktop.gui.reports.contents import QUESTION_ALONE, WORKED_SOLUTION, Report
from tmtp_desktop.gui.reports.pdf import write_pdf
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.resources import PAPER_EXAMPLE

PAPER = load(PAPER_EXAMPLE)
PAPER_TABLE = (
    "Travel times in hours D1 D2 D3 D4 D5 Supply O1 8 6 8 6 10 ≤ 80 O2 9 8 9 6 7 ≥ 120 "
    "O3 11 10 8 13 9 = 140 Demand = 40 ≥ 40 = 60 ≤ 80 ≥ 80"
)


@pytest.fixture
def printed(tmp_path):
    def read(report):
        write_pdf(report, path := tmp_path / "class.pdf", ILLUSTRATIONS)
        assert not has_ink_at_an_edge(path)
        return page_texts(path)

    return read


@pytest.fixture
def question(printed):
    return lambda problem, **asked: " ".join(printed(Report(QUESTION_ALONE, problem, **asked)))


@pytest.fixture
def worked(printed):
    return lambda problem: " ".join(printed(Report.of(solve(problem), WORKED_SOLUTION)))


def test_the_question_is_one_page_with_the_table_the_task_and_an_empty_grid(printed):
    (page,) = printed(Report(QUESTION_ALONE, replace(PAPER, plan=np.full((3, 5), 77.0))))
    assert "Sharma's example 3 sources" in page
    assert PAPER_TABLE in page
    assert "the last delivery arrives as early as possible" in page
    assert "Your plan D1 D2 D3 D4 D5 Supply O1 ≤ 80 O2 ≥ 120 O3 = 140 Demand" in page
    assert not re.search("77|9 h|2320|further limits|Cost|dash", page)


def test_the_question_has_every_limit_of_its_lines(question):
    text = question(load(SAMPLES / "version_2.tmtp"))
    for part in (
        "starts 1 Mar 2027, 06:00",
        "take the fewest trips",
        "share fairly first",
        "in hours:minutes Ash Elm Supply North 0:30 0:40 ≤ 60 Köln 1:00 – 10 to 30",
        "Demand 45 to 90 = 12.5",
        "Amounts are in bags",
        "A dash is no route",
        "Vehicle load Number of vehicles Turnaround Ready time",
        "North 20 bags 2 15 min Köln 15 bags 07:30",
        "comes back as fast as it went",
        "Due time Elm 12:00",
    ):
        assert part in text


def test_the_question_has_the_costs_the_capacities_and_a_missing_amount(question):
    tables = {"costs": [[3.5, 4, None]], "capacities": [[None, 6, None]]}
    text = question(Problem.from_arrays([[1, 2, None]], [None], [1, 1, 1], **tables))
    assert "Travel times D1 D2 D3 Supply O1 1 2 – = ?" in text
    assert "Cost of sending one unit D1 D2 D3 O1 3.5 4 –" in text
    assert "may carry D1 D2 D3 O1 6 – A blank is no limit" in text
    assert "the least total cost" in text


@pytest.mark.parametrize(
    ("deadline", "fewest_trips", "task"),
    [
        (None, False, "as possible. Among such plans, take the least amount arriving"),
        (None, True, "as possible. Among such plans, take the fewest trips"),
        (Fraction(21, 2), False, "by 10 h 30 min. Among such plans, take the least total"),
        (Fraction(12), True, "by 12 h. Among such plans, take the fewest trips"),
    ],
)
def test_the_task_is_what_was_asked(question, deadline, fewest_trips, task):
    assert task in question(PAPER, deadline=deadline, fewest_trips=fewest_trips)


def test_a_table_larger_than_a_page_has_each_time_once_under_its_names(printed):
    times = 1000 + np.arange(50 * 30).reshape(50, 30)
    pages = printed(Report(QUESTION_ALONE, Problem.from_arrays(times, [3] * 50, [5] * 30)))
    found = []
    for page in pages:
        for table in re.findall(r"((?:D\d+ )+)Supply ((?:O\d+ [\d ]+= 3 ?)+)", page):
            for source, cells in re.findall(r"O(\d+) ([\d ]+)=", table[1]):
                columns = zip(table[0].split(), cells.split(), strict=True)
                found += [(int(source) - 1, int(name[1:]) - 1, int(t)) for name, t in columns]
    assert sorted(found) == [(*route, time) for route, time in np.ndenumerate(times)]
    assert "Your plan" not in pages[-1]


def test_long_names_and_numbers_stay_on_the_page_and_stay_text(question):
    names = {"source_names": ["Depot " * 999], "destination_names": ["W" * 999, "<b>x</b>"]}
    text = question(Problem.from_arrays([[123456789.125, 1]], [9e11], [9e11, 0], **names))
    assert "123,456,789.125 1 = 900,000,000,000" in text
    assert "<b>x</b>" in text


def test_a_table_too_large_to_print_is_refused(question):
    with pytest.raises(InputError, match=r"251,000 routes.*Save as Exercise"):
        question(Problem.from_arrays(np.ones((251, 1000)), [1] * 251, [1] * 1000))


def test_the_worked_solution_has_the_question_the_steps_and_the_answer_in_turn(worked):
    text = worked(PAPER)
    parts = PAPER_TABLE, "Step 1 of", "The answer Everything arrives within 9 h", "Why not faster?"
    places = [text.index(each) for each in (*parts, "The plan D1", "O3 → D5 80 9 h")]
    assert places == sorted(places)
    assert not re.search("Dispatch sheet|Your plan|What would help", text)


def test_a_worked_timetable_lists_each_trip(worked):
    problem = Problem.from_arrays([[4]], [15], [15], vehicle_loads=[10], vehicles=[1])
    assert "Vehicle Departs Arrives O1 → D1 10 1 0 4 O1 → D1 5 1 8 12" in worked(problem)


def test_a_worked_solution_with_no_plan_says_why(worked):
    text = worked(Problem.from_arrays([[1]], [1], [2]))
    assert "Why is there no plan? The destinations must receive 2 in all" in text
    assert "Shipments" not in text
