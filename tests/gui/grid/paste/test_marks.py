import pytest

from tests.gui.grid.planner import cells, small


@pytest.mark.parametrize("dash", ["-", " -   ", "–", "closed"])
def test_a_dash_among_capacities_is_0_and_a_blank_is_no_limit(edit, dash):
    planner = edit(small(times=[[1, 2, 3], [None, 5, 6]], capacities=[[9, 9, 9], [None, 9, 9]]))
    planner.press("Ctrl+4")
    planner.paste(f"{dash}\t\t5\n{dash}\tno limit\t6\n")
    assert cells(planner.problem.capacities) == [[0, None, 5], [None, None, 6]]


@pytest.mark.parametrize("text", ["-1\t7\n", "North\tAsh\t-1\nNorth\tBirch\t7\n"])
def test_minus_one_among_times_is_no_route_and_says_so(planner, text):
    planner.paste(text)
    assert planner.times[0] == [None, 7, 3]
    assert "-1 was read as no route, in 1 cell." in planner.status


def test_0_between_two_places_becomes_no_route_when_the_offer_is_accepted(edit):
    planner = edit(small(destination_names=["north", "Birch", "Cedar"]))
    planner.paste("0\t0\t3000\n4000\t5000\t6000\n")
    assert planner.times[0] == [0, 0, 3000]
    planner.click_on(planner.editor.status_line.offer_button)
    assert planner.times[0] == [0, None, 3000]
