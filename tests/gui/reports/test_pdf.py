import os
import re
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QFontDatabase

from tests.gui.reports.reading import has_ink_at_an_edge, page_texts
from tests.roads.islands import LAND, SOUND, islands
from tmtp_desktop import InputError, Problem, Stopped, load, solve
from tmtp_desktop.analysis.explanation import headline, reason
from tmtp_desktop.gui.reports.arrivals_chart import ticks, time_ticks
from tmtp_desktop.gui.reports.contents import FOR_DISPATCH, WITH_STEPS, Report
from tmtp_desktop.gui.reports.pdf import MOST_STEPS_PICTURED, write_pdf
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.resources import PAPER_EXAMPLE
from tmtp_desktop.roads.service import up_to_date

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.pdf"


@pytest.fixture
def printed(path):
    def read(problem, parts=FOR_DISPATCH):
        write_pdf(Report.of(solve(problem), parts), path, ILLUSTRATIONS)
        return page_texts(path)

    return read


def one_source(count):
    return Problem.from_arrays([np.arange(count) + 1], [count], [1] * count)


def test_the_first_page_has_the_answer_the_reason_and_the_chart(printed):
    problem = load(PAPER_EXAMPLE)
    first = printed(problem)[0]
    for part in (problem.title, headline(solve(problem)), "O3 must send 140", "Last arrival: 9 h"):
        assert part in first


def villages(**fields):
    """One depot with 90 for three villages that need 120."""
    return Problem.from_arrays(
        [[1, 1.5, 2.25]],
        [90],
        [50, 50, 20],
        ["="],
        ["<="] * 3,
        source_names=["Rail Yard"],
        destination_names=["Ash", "Birch", "Cedar"],
        **{"title": "Flood", "time_unit": "h", "goods_unit": "bags", **fields},
    )


def test_the_first_page_names_who_is_short_worst_first(printed):
    first = printed(villages())[0]
    assert "Cedar gets nothing" in first
    assert (
        "Who is short Destination Needs Receives Share Arrives "
        "Cedar 20 bags nothing 0% Birch 50 bags 40 bags 80% 1 h 30 min"
    ) in first


def test_nobody_is_called_short_when_all_get_their_need(printed):
    assert "Who is short" not in printed(one_source(3))[0]


def test_each_source_has_a_page_of_its_own_after_the_summary(printed):
    pages = printed(load(PAPER_EXAMPLE))
    sheets = [page for page in pages if "Dispatch sheet" in page]
    assert sheets == pages[-3:]
    assert [re.search(r"(O\d) Date", sheet)[1] for sheet in sheets] == ["O1", "O2", "O3"]
    assert "Sends 140 to 2 destinations. Supply: exactly 140." in sheets[2]
    assert "Steps of the solve" not in " ".join(pages)


def test_a_sheet_gives_each_trip_its_amount_departure_and_arrival_on_the_clock(printed):
    sheet = printed(
        villages(
            vehicle_loads=[40],
            ready=[0.5],
            turnaround=[0.25],
            due=[None, 3, 2],
            starts_at=datetime(2027, 3, 1, 6),
        )
    )[-1]
    assert "Dispatch sheet · Flood Rail Yard Date and start: 1 Mar 2027, 06:00" in sheet
    assert (
        "Received by (sign) 1 Birch due by 09:00 40 bags 06:30 08:00 "
        "2 Ash load 1 of 2 40 bags 06:30 07:30 "
        "3 Ash load 2 of 2 · last of the plan 10 bags 08:45 09:45"
    ) in sheet


def test_a_source_that_sends_nothing_is_named_and_has_no_sheet(printed):
    text = " ".join(printed(Problem.from_arrays([[1], [2]], [5, 5], [5], ["<=", "<="])))
    assert "O2 at most 5 nothing 0" in text
    assert text.count("Dispatch sheet") == 1


def test_a_long_sheet_runs_over_pages_under_its_source_and_loses_nothing(printed):
    # The reader takes a page of narrow columns for vertical writing, and spaces it at random.
    pages = [page.replace(" ", "") for page in printed(one_source(60))]
    listed = re.findall(r"D(\d+)(?:lastoftheplan)?10\1", "".join(pages))
    assert listed == [str(each) for each in range(60, 0, -1)]
    assert "O1,continuedTripDestination" in pages[-1]


def test_a_straight_line_estimate_is_admitted_on_the_summary_and_on_every_sheet(printed):
    places = {
        "source_lat": [1],
        "source_lon": [1],
        "destination_lat": [1.1, 1.2, 1],
        "destination_lon": [1, 1, 1.3],
    }
    problem = up_to_date(SetTravel(Travel(straight_speed=40)).apply(villages(**places))[0])
    pages = printed(problem)
    assert all("estimates from straight lines at 40 km/h" in pages[at] for at in (0, -1))
    assert "Ash 1.10000, 1.00000" in pages[-1]
    assert "Cedar · nothing" in " ".join(pages), "the map labels who goes without"


def test_each_vehicle_of_a_fleet_has_a_sheet_with_its_own_trips(printed):
    # The far village takes one vehicle's whole time, so the other goes twice to the near one.
    problem = Problem.from_arrays(
        [[1, 3]], [25], [15, 10], vehicle_loads=[10], vehicles=[2], time_unit="h"
    )
    first, *_, source, one, other = printed(problem)
    assert "Returning" in first, "the timeline's key"
    assert "Vehicle Destination" in source
    far, near = sorted((one, other), key=lambda sheet: "D1" in sheet)
    assert "Carries 10 in 1 trip, and is back at 6 h." in far
    assert "Carries 15 in 2 trips, and is back at 4 h." in near
    assert re.search(r"1 D1 load 1 of 2 \d+ 0 h 1 h 2 D1 load 2 of 2 .* 2 h 3 h", near)


def test_a_short_trace_is_drawn_step_by_step(printed):
    text = " ".join(printed(load(PAPER_EXAMPLE), WITH_STEPS))
    count = len(solve(load(PAPER_EXAMPLE)).steps)
    assert re.findall(r"Filling the table: (reduce the \w+)", text) == [
        "reduce the rows",
        "reduce the columns",
    ]
    assert re.findall(r"Step (\d+) of", text) == [str(each + 1) for each in range(count)]


def test_a_long_trace_is_listed_in_words(printed):
    count = MOST_STEPS_PICTURED + 1
    assert " ".join(printed(one_source(count), WITH_STEPS)).count("Start Send 1 on") == count


def test_with_no_plan_it_says_who_is_short(printed):
    problem = load(CASES / "three_share_one_route.tmtp")
    page, *sheets = printed(problem, WITH_STEPS)
    assert reason(solve(problem)) in page
    assert "Must be sent 15 Can be sent 10 Short by 5" in page
    assert page.count("supply exactly 5 5") == 1
    assert ["belongs to a partial plan" in sheet for sheet in sheets] == [True, True]


@pytest.mark.parametrize("case", sorted(CASES.glob("*.tmtp")), ids=lambda case: case.stem)
def test_every_kind_of_answer_prints_within_the_margins(case, printed, path):
    assert headline(solve(load(case))) in printed(load(case))[0]
    assert not has_ink_at_an_edge(path)


def test_markup_in_a_name_is_printed_as_it_is(printed):
    problem = Problem.from_arrays(
        [[1]], [1], [1], source_names=["<b>x</b>"], destination_names=["A&B"], title="<h1>May"
    )
    page = printed(problem)[-1]
    assert "<h1>May <b>x</b> Date" in page
    assert "A&B last" in page


def test_long_names_wrap_and_long_numbers_never_do(printed, path):
    problem = Problem.from_arrays(
        [[1234.5678]],
        [9e11],
        [9e11],
        source_names=["Depot " * 1000],
        destination_names=["W" * 5000],
        costs=[[1234.56]],
        vehicle_loads=[900],
        title="Title " * 1000,
    )
    text = " ".join(printed(problem, WITH_STEPS))
    assert "1,000,000,000 trips, first to last" in text
    assert " 900,000,000,000 0 2,469,135,598,765.43" in text
    assert not has_ink_at_an_edge(path)


def test_a_stop_keeps_the_old_file(path):
    path.write_text("old")
    with pytest.raises(Stopped):
        write_pdf(Report.of(solve(one_source(3))), path, ILLUSTRATIONS, should_stop=lambda: True)
    assert [(each, each.read_text()) for each in path.parent.iterdir()] == [(path, "old")]


def test_a_system_with_no_font_is_told_so_instead_of_getting_blank_pages(path, monkeypatch):
    monkeypatch.setattr(QFontDatabase, "families", list)
    with pytest.raises(InputError, match="no font"):
        write_pdf(Report.of(solve(one_source(3))), path, ILLUSTRATIONS)
    assert not path.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="Only there can the display be missing.")
def test_it_needs_no_display_whatever_platform_is_asked_for(path):
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    command = [sys.executable, "-m", "tmtp_desktop", "solve", PAPER_EXAMPLE, "--output", path]
    subprocess.run(command, env=environment | {"QT_QPA_PLATFORM": "xcb"}, check=True)
    assert "within 9 h" in page_texts(path)[0]


@pytest.mark.parametrize(
    ("highest", "expected"),
    [(9, [0, 2, 4, 6, 8]), (0.3, [0, 0.1, 0.2, 0.3]), (1e12, [0, 2e11, 4e11, 6e11, 8e11, 1e12])],
)
def test_an_axis_is_marked_at_round_values(highest, expected):
    assert ticks(highest, 4) == pytest.approx(expected)


def test_an_axis_of_times_is_marked_at_round_times():
    assert time_ticks(1.4, "h") == [0, 0.25, 0.5, 0.75, 1, 1.25]
    assert time_ticks(8100, "s") == [0, 1800, 3600, 5400, 7200]


def test_a_sheet_names_the_ferries_of_its_own_trips_and_no_others(printed, tmp_path):
    places, depots = {"Town": (5, 0), "Far": (35, 0)}, {"Depot": (1, 0), "Store": (19, 0)}
    pages = printed(islands(tmp_path, places=places, depots=depots))
    first, depot, store = pages[0], *pages[-2:]
    assert "ferry" not in depot
    for page in first, store:
        assert "1 shipment takes a ferry (Outer), whose time is a guess" in page
    assert "by ferry: Outer (time guessed)" in store


def test_the_sheet_of_a_partial_plan_names_its_ferries(printed, tmp_path):
    sheet = printed(islands(tmp_path, [*LAND, SOUND]))[-1]
    assert "Far is cut off" in sheet
    assert "by ferry: Sound (timetabled)" in sheet
