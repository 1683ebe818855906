import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats import handmade
from tests.formats.reading import SAMPLES, read, summary
from tmtp_desktop import InputError

LAYOUTS = re.findall(
    r"(?ms)^== (.*?)\n(.*?)\n-> (.*?)$", (SAMPLES / "layouts.txt").read_text("utf-8")
)
CELLS = st.sampled_from(
    [
        *[""] * 4,
        *"011223",
        "2.5",
        "007",
        "1:30",
        "-",
        "M",
        "A",
        "B",
        "<=",
        ">=5",
        "Supply",
        "Demand",
        "Total",
        "from",
        "to",
        "Time",
        "Cost",
        "Times",
        "Relation",
    ]
)


@pytest.mark.parametrize(
    ("text", "expected"), [pytest.param(*each[1:], id=each[0]) for each in LAYOUTS]
)
def test_a_layout_is_read_as_its_author_meant(text, expected):
    assert summary(read(text)) == expected


@pytest.mark.parametrize("lay_out", [handmade.table, handmade.route_list, handmade.solver_model])
def test_position_wording_and_language_do_not_change_the_reading(lay_out):
    for seed in range(80):
        case, grid = lay_out(seed)
        case.check(read(case.as_text(grid)))


def test_amounts_that_only_their_place_vouches_for_get_a_notice():
    problem = read(",Ash,Elm,Ugavi\nNorth,1,2,5\nMill,3,4,6\nMahitaji,4,7")
    assert problem.notices[0].startswith("Took D2:D3 for the supply and B4:C4 for the demand")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (",Ash,Elm,Oak\nP,35,65,30\nQ,45,20,55\nR,15,25,", "Cell D4 is empty, and was read as no"),
        (",A,B,Supply\nP,1,2,5\nQ,3,4,7,6\nR,1,2,3\nDemand,4,7", "Cell E3: a number stands beyond"),
        (",A,B,Supply\nP,1,2,5\nQ,3,6\nDemand,4,7", "Cell D3: the amount is missing"),
        (";A;B;Supply\nP;1,5;2;6,000\nQ;3;4;8000\nDemand;7000;7000", 'Cell D2: the "," in "6,000"'),
        ("2 2\n50 60\n40 30\n1 2\n3 4", "Took A2:B2 for the supply and A3:B3 for the demand"),
        ("2 3\n6 7\n4 3 5\n1 2 3 4\n5 6", "were read the supply, demand and times"),
    ],
)
def test_a_reading_that_could_be_wrong_gets_a_notice(text, notice):
    assert notice in read(text).notices[0]


def test_relations_that_fit_no_amount_get_a_notice():
    problem = read(",Ash,Elm,Supply\nNorth,1,2,5\nMill,3,4,6\nDemand,4,7\n\nBudget,<=,900")
    assert problem.notices[-1] == 'Cell B6: left out "<=", which fits no amount.'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "There is nothing in it"),
        ("Dear all,\nsee you on Monday", "There is no table of times"),
        ("3 4\n60 50 70\n40 30 55 45\n35 50 80 65", "Cell A1: this gives 3 sources and 4 dest"),
        ("supply 2 3\ndemand 1 2 2\n4 6 8\n9 7", "Cell A4: the amounts call for 2 rows of 3"),
        ("supply <= 2 3\ndemand 1 4\n4 6\n9 7", "Cell B1: only the first amount has a sign"),
        ("1000000000 5\n1 2 3 4 5", "1,000,000,000 sources, and the limit is 100,000"),
    ],
)
def test_cells_without_one_clear_table_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@settings(max_examples=300)
@given(
    st.lists(st.lists(CELLS, max_size=7), max_size=8),
    st.sampled_from([None, None, "rows", "columns", "list"]),
    st.sampled_from(",; "),
)
def test_any_cells_are_refused_or_give_times_that_are_among_them(rows, arrangement, separator):
    with contextlib.suppress(InputError):
        times = read("\n".join(map(separator.join, rows)), layout=arrangement).times
        assert separator != ";" or set(times[times >= 0]) <= {0, 1, 2, 3, 2.5, 7, 5400}


def test_times_with_units_are_not_suspected_of_being_shipments():
    assert read(",A,B,Supply\nP,3 h,1 h,5\nQ,4 h,2 h,6\nDemand,4,7").notices == ()


def test_ship_from_in_the_corner_heads_the_names_and_not_shipments():
    assert read("Ship from,A,B,Supply\nP,3,1,5\nQ,4,2,6\nDemand,4,7").notices == ()
