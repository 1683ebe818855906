import pytest

from tests.formats.reading import book_of, lines, read, rows, summary
from tmtp_desktop import InputError
from tmtp_desktop.formats.tables.detect.detection import detect_layout
from tmtp_desktop.formats.tables.roles import DEMAND, NAMES, SUPPLY, TIMES
from tmtp_desktop.model.side import Side

TABLE = "Plan for May\n,Ash,Elm,Supply\nNorth,1.500,2,5\nMill,3,4,6\nDemand,4,7"
ROUTES = "from,to,walk time,drive time\nA,X,50,5\nA,Y,60,6\nB,X,70,7"


def corrected(text, **cells):
    return summary(read(text, cells={role: area or "none" for role, area in cells.items()}))


def test_each_cell_has_its_role_for_the_preview():
    layout = detect_layout(book_of(TABLE))
    roles = [[layout.role_at(0, row, column) for column in (0, 1, 3)] for row in (0, 1, 2, 4)]
    assert roles == [
        [None, None, None],
        [None, NAMES[Side.DESTINATIONS], None],
        [NAMES[Side.SOURCES], TIMES, SUPPLY],
        [None, DEMAND, None],
    ]


def test_a_layout_can_be_given_where_none_is_found():
    assert (
        corrected("3 9\n1 2 3\n4 5 6", times="a2:$B$3", supply="C2:C3")
        == "O1=3 O2=6 | D1 D2 | 1 2/4 5"
    )


def test_amounts_can_be_taken_for_times():
    ranges = {"times": "B3:D4", "destination_names": "B2:D2", "supply": None, "demand": None}
    assert corrected(TABLE, **ranges) == "North Mill | Ash Elm Supply | 1.5 2 5/3 4 6"


def test_the_sides_and_the_number_format_can_be_changed():
    assert (
        summary(read(TABLE, swap=True, decimal="comma"))
        == "Ash=4 Elm=7 | North=5 Mill=6 | 1500 3/2 4"
    )


def test_another_column_of_a_route_list_can_be_chosen():
    assert corrected(ROUTES, times="D") == "A B | X Y | 5 6/7 -"
    assert corrected(ROUTES, times="C3:C4") == "A B | Y X | 60 -/- 70"


def test_a_route_list_can_be_insisted_on():
    assert summary(read("A,X,5\nB,Y,7", layout="list")) == "A B | X Y | 5 -/- 7"


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"times": None}, "Choose the cells that hold the times"),
        ({"times": "B3 to C4"}, "not a range of cells"),
        ({"times": "X90:Y99"}, "there is nothing in X90:Y99"),
        ({"times": "A3:B4"}, 'Cell A3: "North" is not a time'),
        ({"supply": "B3:D3"}, "holds 3 values as supply, and the table has 2 sources"),
        ({"supply": "B3:C4"}, "must be a single row or a single column"),
        ({"costs": "B3:C5"}, "costs in B3:C5 has 3 rows, for 2 sources"),
    ],
)
def test_a_correction_that_does_not_fit_says_why(ranges, message):
    with pytest.raises(InputError, match=message):
        corrected(TABLE, **ranges)


def test_blank_and_repeated_names_are_made_unique_with_a_notice():
    problem = read(",Ash,Ash,Ash (2)\nNorth,1,2,4\n,4,5,6\nMill,7,8,9")
    assert summary(problem).startswith("North O2 Mill | Ash Ash (3) Ash (2) |")
    assert len(problem.notices) == 2


def test_names_in_a_route_list_that_differ_in_case_are_one_unless_their_routes_clash():
    assert lines(read("from,to,time\nA,X,1\na,Y,2").sources) == "A"
    assert lines(read("from,to,time\nA,X,1\na,X,2").sources) == "A a"


@pytest.mark.parametrize(
    ("separator", "times", "supply", "expected", "is_guess"),
    [
        (";", "3,5;5", "6.000", (3.5, 6000), False),
        (";", "3.5;5", "6.125", (3.5, 6.125), False),
        (";", "35;50", "6.000", (35, 6000), True),
        (";", "1,125;2", "6", (1.125, 6), True),
        (";", "1.125;950", "6", (1125, 6), True),
        (";", "1.125;2.375", "6", (1.125, 6), True),
        (",", "1.125,2.375", "6", (1.125, 6), False),
        (",", "35,50", '"6,125"', (35, 6125), True),
        ("\t", "1,125\t2400", "6", (1.125, 6), True),
    ],
)
def test_a_mark_before_three_digits_is_settled_by_the_other_numbers(
    separator, times, supply, expected, is_guess
):
    problem = read(f"|A|B|Supply\nP|{times}|{supply}\nDemand|>=1|2".replace("|", separator))
    assert (problem.times[0, 0], problem.sources.amounts[0]) == expected
    assert bool(problem.notices) == is_guess


@pytest.mark.parametrize(
    ("corner", "cells", "times", "unit"),
    [
        ("", "1:30,00:08:29", "5400 509", "s"),
        ("Time (h)", "1:30,2", "1.5 2", "h"),
        ("Time (mm:ss)", "1:30,8:29", "90 509", "s"),
        ("", "2 h,1 h 30", "120 90", "min"),
        ("", "45 min,30", "45 30", "min"),
        ("", "0,1:00", "0 3600", "s"),
    ],
)
def test_durations_are_turned_into_one_unit(corner, cells, times, unit):
    problem = read(f"{corner},Ash,Elm\nNorth,{cells}")
    assert (rows(problem.times), problem.time_unit) == (times, unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,B\nP,1:30,45", 'Cell C2: "45" has no unit'),
        (";A;B;C\nP;1,5;2.5;1.250", 'Cell D2: "1.250" can be read in two ways'),
        (",A,Supply\nP,1,6 t\nQ,2,500 kg\nDemand,1", 'Cell C3: "500 kg" is not in t'),
        (",A,Supply,Vehicle load\nP,1,6,0\nDemand,1", "Cell D2: a vehicle load cannot be 0"),
        ("from,to,time,cost\nA,X,1,\nA,Y,2,3", "Cell D2: the cost from A to X is missing"),
        ("from,to,time,cost\nA,X,1,-2\nA,Y,2,3", 'Cell D2: "-2" is negative'),
        ("from,to,time\nA,X,1\nA,Y,2\nA,X,5", 'A → X is "1" in row 2 and "5" in row 4'),
        ("from,to,time\nA,X,1\nA,Y,2\n,X,5", "Cell A4: the source of this route is missing"),
        ("from,to,time\nA,X,1\nA,Y,by boat\nB,X,5", 'Cell C3: "by boat" is not a time'),
        (",A,B\nP,1,2\nQ,3,5\n\nCosts,A,B\nP,1,2\nQ,,4", "Cell B7: the cost from Q to A"),
        (
            ",A,B,,Supply\nP,1,2,?,6\nQ,3,5,?,6\n,?,=\nDemand,4,5",
            r'Cell D2: "\?" is not a relation',
        ),
    ],
)
def test_an_ambiguity_or_a_contradiction_names_its_cell(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_route_list_that_would_make_too_many_cells_is_refused():
    with pytest.raises(InputError, match="36,000,000 cells, and the limit is 25,000,000"):
        read("from,to,time\n" + "".join(f"{at},{at},1\n" for at in range(6000)))
