import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QFontDatabase

from tests.gui.reports.reading import has_ink_at_an_edge, page_texts
from tmtp_desktop import InputError, Problem, Stopped, load, solve
from tmtp_desktop.analysis.explanation import headline, reason
from tmtp_desktop.gui.reports.arrivals_chart import ticks
from tmtp_desktop.gui.reports.pdf import MOST_STEPS_PICTURED, write_pdf
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.resources import PAPER_EXAMPLE

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.pdf"


@pytest.fixture
def printed(path):
    def read(problem, **options):
        write_pdf(solve(problem), path, ILLUSTRATIONS, **options)
        return page_texts(path)

    return read


def one_source(count):
    return Problem.from_arrays([np.arange(count) + 1], [count], [1] * count)


def test_the_first_page_has_the_answer_the_reason_and_the_chart(printed):
    problem = load(PAPER_EXAMPLE)
    first = printed(problem)[0]
    for part in (problem.title, headline(solve(problem)), "O3 must send 140", "All in by 9 h"):
        assert part in first


def test_each_source_has_a_list_with_the_latest_arrival_first(printed):
    text = " ".join(printed(load(PAPER_EXAMPLE)))
    assert (
        "O3 Sends 140 to 2 destinations. Supply: exactly 140. "
        "Destination Amount Arrival time (h) D5 80 last · 9 D3 60 8"
    ) in text
    assert "Steps of the solve" not in text


def test_a_source_that_sends_nothing_is_named(printed):
    (page,) = printed(Problem.from_arrays([[1], [2]], [5, 5], [5], ["<=", "<="]))
    assert "Sources with nothing to send O2" in page


def test_a_long_list_runs_over_pages_under_its_source_and_loses_nothing(printed):
    # The reader takes a page of narrow columns for vertical writing, and spaces it at random.
    pages = [page.replace(" ", "") for page in printed(one_source(100))]
    listed = re.findall(r"D(\d+)1(?:last·)?\1", "".join(pages))
    assert listed == [str(each) for each in range(100, 0, -1)]
    assert ["O1,continuedDestinationAmount" in page for page in pages[:3]] == [False, True, True]


def test_a_short_list_stays_on_the_page_of_its_source(printed):
    times = np.where(np.repeat(np.eye(12), 5, axis=1), 1, np.nan)
    pages = printed(Problem.from_arrays(times, [5] * 12, [1] * 60))
    assert len(pages) > 2
    assert all(5 * page.count("Sends 5") == page.count("last · 1") for page in pages)


def test_a_short_trace_is_drawn_step_by_step(printed):
    text = " ".join(printed(load(PAPER_EXAMPLE), steps=True))
    count = len(solve(load(PAPER_EXAMPLE)).steps)
    assert re.findall(r"Step (\d+) of", text) == [str(each + 1) for each in range(count)]


def test_a_long_trace_is_listed_in_words(printed):
    count = MOST_STEPS_PICTURED + 1
    assert " ".join(printed(one_source(count), steps=True)).count("Start Send 1 on") == count


def test_with_no_plan_it_says_who_is_short(printed):
    problem = load(CASES / "three_share_one_route.tmtp")
    (page,) = printed(problem, steps=True)
    assert reason(solve(problem)) in page
    assert "Must be sent 15 Can be sent 10 Short by 5" in page
    assert page.count("supply exactly 5 5") == 1
    assert "Dispatch lists of the partial plan" in page


@pytest.mark.parametrize("case", sorted(CASES.glob("*.tmtp")), ids=lambda case: case.stem)
def test_every_kind_of_answer_prints_within_the_margins(case, printed, path):
    assert headline(solve(load(case))) in printed(load(case))[0]
    assert not has_ink_at_an_edge(path)


def test_markup_in_a_name_is_printed_as_it_is(printed):
    problem = Problem.from_arrays(
        [[1]], [1], [1], source_names=["<b>x</b>"], destination_names=["A&B"], title="<h1>May"
    )
    (page,) = printed(problem)
    assert "<h1>May" in page
    assert "<b>x</b> Sends 1" in page
    assert "A&B 1 last" in page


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
    text = " ".join(printed(problem, steps=True))
    assert " 1,000,000,000 1234.5678 1234.56 1,111,104,000,000,000" in text
    assert not has_ink_at_an_edge(path)


def test_a_stop_keeps_the_old_file(path):
    path.write_text("old")
    with pytest.raises(Stopped):
        write_pdf(solve(one_source(3)), path, ILLUSTRATIONS, should_stop=lambda: True)
    assert [(each, each.read_text()) for each in path.parent.iterdir()] == [(path, "old")]


def test_a_system_with_no_font_is_told_so_instead_of_getting_blank_pages(path, monkeypatch):
    monkeypatch.setattr(QFontDatabase, "families", list)
    with pytest.raises(InputError, match="no font"):
        write_pdf(solve(one_source(3)), path, ILLUSTRATIONS)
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
