import pytest

from tmtp_desktop.gui.document import Selection


@pytest.mark.parametrize("is_turned", [False, True])
def test_what_is_selected_is_told_to_the_other_views(planner, is_turned):
    if is_turned:
        planner.choose("Destinations Down the Side")
    way = -1 if is_turned else 1
    planner.select((2, 0)[::way], (2, 2)[::way])
    assert planner.document.selection == Selection({1}, set(), {(1, 0), (1, 1)})


def test_what_another_view_selects_is_followed_and_not_sent_back(planner):
    chosen = Selection(destinations=frozenset({2}), routes=frozenset({(1, 0)}))
    planner.document.select(chosen, by=object())
    assert [cells.first for cells in planner.view.selection()] == [(2, 1), (0, 3)]
    assert planner.document.selection is chosen
