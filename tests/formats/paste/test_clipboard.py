import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.problems import names
from tests.formats.reading import TABLES, cells_of, summary
from tmtp_desktop import InputError, load
from tmtp_desktop.formats.paste.clipboard import (
    name_cell,
    number_format_of,
    number_rows,
    read_cells,
)
from tmtp_desktop.formats.paste.tables import read_table
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import NumberFormat, parse_number

POINT, COMMA = NumberFormat


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("1\t\r\n\t\r\n", [["1", ""], ["", ""]]),
        ("1,5\n\n2,5\n", [["1,5"], [""], ["2,5"]]),
        ("\r\n", [[""]]),
        ("New York\nDepot 2\n", [["New York"], ["Depot 2"]]),
        ("Paris, Texas", [["Paris, Texas"]]),
        ("1 h 30\n>= 50", [["1 h 30"], [">= 50"]]),
        ('"two\nlines"\t"say ""hi"""\n', [["two lines", 'say "hi"']]),
        ('"Big Ben\t5\n', [['"Big Ben', "5"]]),
        ('"Big" Ben\t5\n', [['"Big" Ben', "5"]]),
        ("North,1,2\nMill,3,4", [["North", "1", "2"], ["Mill", "3", "4"]]),
        ("35 50 80\n45 20 55", [["35", "50", "80"], ["45", "20", "55"]]),
    ],
)
def test_copied_text_is_cut_into_the_cells_that_were_copied(text, cells):
    assert cells_of(read_cells(text)) == cells


def test_the_cells_own_format_wins_over_the_usual_one():
    assert number_format_of(read_cells("1.200\t3,5"), POINT) is COMMA
    assert [number_format_of(read_cells("1.200\t3"), each) for each in NumberFormat] == [
        POINT,
        COMMA,
    ]


@pytest.mark.parametrize(
    "name",
    ["german_excel.csv", "signs_apart.csv", "route_list.csv", "size_then_table.txt", "aligned.txt"],
)
def test_a_whole_pasted_table_reads_as_its_file_does(name):
    text = (TABLES / name).read_text("cp1252" if "german" in name else "utf-8-sig")
    assert read_table(read_cells(text), POINT).problem == load(TABLES / name)


def test_a_pasted_table_takes_the_problems_unit():
    reading = read_table(read_cells("\tAsh\tElm\nNorth\t1:30\t45\n"), POINT, "min")
    assert summary(reading.problem) == "North | Ash Elm | 90 45 | min"


@pytest.mark.parametrize(
    "text", ["1\t2\n3\t4", "1\t2\n3\t\n", "North\t1\t2", "A\tB\nC\tD", "-\t1\n2\tM"]
)
def test_bare_values_are_not_a_whole_table(text):
    assert read_table(read_cells(text), POINT) is None


@given(st.lists(names, min_size=2, max_size=4))
def test_copied_names_paste_back_as_themselves_and_are_never_formulas(row):
    written = [*map(name_cell, row)]
    assert [*map(unguarded, cells_of(read_cells("\t".join(written) + "\n"))[0])] == row
    assert not [cell for cell in written if len(cell) > 1 and cell[0] in "=+-@"]


@given(
    st.lists(st.floats(0, 1e9) | st.just(np.nan), min_size=4, max_size=4),
    st.sampled_from(NumberFormat),
)
def test_copied_numbers_paste_back_equal(values, number_format):
    block = np.array([float(f"{abs(value):.15g}") for value in values]).reshape(2, 2)
    cells = read_cells("".join(f"{row}\n" for row in number_rows(block, number_format)))
    both = np.arange(2)
    pasted = cells.values(both, both, lambda text: parse_number(text, number_format), number_format)
    np.testing.assert_array_equal(pasted, block)


@given(st.text('\t\n\r",; 015.aM<=', max_size=30))
def test_any_text_is_refused_or_is_a_block(text):
    with contextlib.suppress(InputError):
        cells = read_cells(text)
        reading = read_table(cells, POINT)
        assert reading is None or reading.problem.times.size <= max(
            cells.codes.size, cells.shape[0] ** 2
        )
