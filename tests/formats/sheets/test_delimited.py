import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.reading import cells_of
from tmtp_desktop import InputError
from tmtp_desktop.formats.sheets.delimited import read_text, split_text
from tmtp_desktop.formats.values.guarding import tidied


@pytest.mark.parametrize(
    ("text", "second_row"),
    [
        (";A;B\nP;3,5;8,25\nQ;1,5;2,5", ["P", "3,5", "8,25"]),
        (',A,B\n"P; Q","1,200",3', ["P; Q", "1,200", "3"]),
        ("Made on 3 May 2024 at 10\nP,1,2", ["P", "1", "2"]),
        ("sep=|\n1,2|3", ["1,2", "3"]),
        ("a\tb\nOld Mill\t007\t1.50", ["Old Mill", "007", "1.50"]),
        (
            "          New York   Elm\nOld Mill               5\nQuay             3     4",
            ["Old Mill", "", "5"],
        ),
        ("A B\nOld Mill 3 4\nQuay 5 6", ["Old Mill", "3", "4"]),
        ("Depot\t\tA\tB\nP\t\t1\t2\nHarbourside\t3\t4\nQ\t\t5\t6", ["P", "1", "2"]),
    ],
)
def test_the_separator_is_worked_out_and_cells_keep_their_spelling(text, second_row):
    rows = cells_of(read_text(text))
    assert rows[1] == second_row


def test_a_quotation_mark_that_is_never_closed_names_its_row():
    with pytest.raises(InputError, match="Row 2: a quotation mark"):
        read_text('A,B,C\n1,"2,3\n4,5,6')


@given(
    st.lists(
        st.lists(st.text('019.,;"\n\t a-é', max_size=5), min_size=2, max_size=2),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(",;\t"),
)
def test_what_the_csv_module_writes_is_read_back(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    sheet = split_text(text.getvalue(), separator).build(trimmed=False)
    assert cells_of(sheet) == [[tidied(cell) for cell in row] for row in rows]


def test_a_text_with_too_many_rows_is_refused_before_it_is_cut():
    with pytest.raises(InputError, match="more rows than the limits allow"):
        read_text("5\n" * 3_000_000)
