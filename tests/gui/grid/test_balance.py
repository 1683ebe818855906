import pytest

from tests.gui.grid.planner import blank, small
from tmtp_desktop.gui.grid.tabs import balance


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({}, "Total supply 70, total demand 70. They balance."),
        ({"supply": [0.1, 0.2], "demand": [0.3, 0, 0]}, "0.3, total demand 0.3. They balance."),
        ({"supply": [30, 30]}, "They cannot balance: supply is 10 short."),
        ({"supply": [30, 45]}, "They cannot balance: 5 of the supply has nowhere to go."),
        (
            {"supply": [30, 45], "supply_relations": ["=", "<="]},
            "Total supply 30 to 75, total demand 70. They can balance.",
        ),
        (
            {"supply": [1, 1], "supply_relations": [">=", "="]},
            "Total supply at least 2, total demand 70. They can balance.",
        ),
        (
            {"supply": [30, 30], "shortage": "share", "goods_unit": "bags"},
            "demand 70 bags. Supply is 10 bags below the whole demand, and is shared fairly.",
        ),
        ({"supply": [30, 30], "demand_relations": ["<="] * 3}, "10 below the whole demand."),
        ({"supply": [30, None]}, "1 amount still to fill in."),
    ],
)
def test_the_totals_say_whether_they_can_balance(changes, text):
    assert balance(small(**changes)).text.endswith(text)


def test_the_totals_follow_each_entry_and_each_undo(planner):
    planner.enter(1, 5, "20")
    assert planner.status.startswith("Total supply 60,")
    planner.undo()
    assert planner.status.startswith("Total supply 70,")


def test_a_new_problem_says_how_to_begin(edit):
    assert "paste a whole table" in edit(blank()).status
