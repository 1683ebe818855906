import pytest

from tests.gui.grid.planner import blank, cells, small

STOCK = "North\t30\nSouth\t40\n"
NEEDS = "Ash\t10\nBirch\t20\nCedar\t40\n"


def test_two_lists_and_a_block_make_a_problem(edit):
    planner = edit(blank())
    planner.paste(STOCK)
    planner.paste(NEEDS)
    planner.paste("1\t2\t3\n4\t5\t6\n")
    assert planner.problem == small(time_unit="")
    for _ in range(3):
        planner.undo()
    assert planner.problem == blank()


@pytest.mark.parametrize(
    ("text", "at"),
    [
        (f"Village\tNeed\n{NEEDS}", (1, 1)),
        (f"Name\tDemand\n{NEEDS}Total\t70\n", (1, 0)),
        (NEEDS, (0, 1)),
        (NEEDS, (5, 1)),
        ("Ash\tBirch\tCedar\n10\t20\t40\n", (0, 1)),
    ],
)
def test_the_headings_or_else_the_cursor_tell_the_side(edit, text, at):
    planner = edit(blank())
    planner.paste(text, at=at)
    assert planner.problem.destinations == small().destinations


def test_a_side_that_was_guessed_is_one_click_from_the_other(edit):
    planner = edit(blank())
    planner.paste(NEEDS)
    assert planner.status == "Made 3 sources. Paste the destinations next."
    planner.click_on(planner.editor.status_line.offer_button)
    assert (planner.problem.sources, planner.problem.destinations) == (
        blank().sources,
        small().destinations,
    )


def test_a_long_list_makes_destinations_down_the_side(edit):
    planner = edit(blank())
    planner.paste("".join(f"Village {n}\t{n}\n" for n in range(1, 26)))
    assert planner.row(25) == ["Village 25", "–", "–", "–", "exactly", "25"]


def test_a_headed_list_finds_its_lines_wherever_it_is_pasted(planner):
    planner.paste("Name\tDemand\nCedar\t7\nAsh\t23\nBirch\t40\n", at=(1, 1))
    assert cells(planner.problem.destinations.amounts) == [23, 40, 7]
    assert planner.times == cells(small().times)


def test_names_with_one_column_of_times_stay_times(planner):
    planner.paste("North\t7\nSouth\t8\n", at=(1, 0))
    assert planner.problem == small(times=[[7, 2, 3], [8, 5, 6]])


def test_a_list_of_places_is_handed_on_and_never_becomes_times(edit):
    planner, handed = edit(blank()), []
    planner.editor.places_pasted.connect(handed.append)
    text = "name\tlat\tlon\tamount\nAsh\t11.7\t43.2\t5\nElm\t11.8\t43.3\t6\n"
    planner.paste(text)
    assert (handed, planner.steps) == ([text], 0)


def test_a_list_brings_its_ranges_and_its_fields(edit):
    planner = edit(blank())
    planner.paste("Name\tDemand\tDue\nAsh\t5-10\t4\nBirch\t20\t\nCedar\t40\t6\n")
    assert [planner.row(row)[1:4] for row in (5, 6)] == [
        ["5–10", "20", "40"],
        ["4", "any time", "6"],
    ]


def test_a_table_of_places_that_are_named_like_a_field_is_no_list(edit):
    planner = edit(small(destination_names=["Truck A", "Truck B", "Van"]))
    planner.paste("Site\tTruck A\tTruck B\nNorth\t7\t8\nSouth\t9\t4\n", at=(1, 1))
    assert planner.times == [[7, 8, 3], [9, 4, 6]]
