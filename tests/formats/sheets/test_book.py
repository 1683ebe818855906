"""The samples in `libreoffice` are one made-up workbook, saved by LibreOffice in three formats."""

import contextlib
import io
import random
import zipfile

import pytest

from tests.formats.reading import SAMPLES, summary, workbook
from tmtp_desktop import InputError, load
from tmtp_desktop.formats.sheets.book import book_from_bytes

SAVED = {suffix: SAMPLES / "libreoffice" / f"relief.{suffix}" for suffix in ("xlsx", "xls", "ods")}


def changed(suffix, part, change):
    """A sample with one part of its archive changed."""
    data = io.BytesIO()
    with (
        zipfile.ZipFile(SAVED[suffix]) as old,
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return data.getvalue()


@pytest.mark.parametrize("suffix", SAVED)
def test_a_workbook_gives_time_cells_formulas_and_the_tables_on_other_sheets(suffix):
    assert summary(load(SAVED[suffix])) == (
        "North<=60 Harbour>=50 Airfield=70 | Ash=40 Köln>=30 0071=55 =SUM(A1)<=45 | "
        "2100 3000 - 3900/2700 1200 3300 91800/4200 3600 1500 2400 | s | "
        "costs 1.5 2 3 4/5 6.125 7 8/9 10 11 1200 | capacities - 25 - -/- - - -/- - 12.5 -"
    )


@pytest.mark.parametrize("suffix", SAVED)
def test_a_formula_error_is_not_taken_for_a_missing_route(suffix):
    with pytest.raises(InputError, match='Sheet "Broken", cell D5: "#DIV/0!" is a formula'):
        load(SAVED[suffix], sheet="broken")


@pytest.mark.parametrize("suffix", SAVED)
def test_a_hidden_sheet_is_known_as_hidden(suffix):
    sheets = book_from_bytes(SAVED[suffix].read_bytes()).sheets
    assert [sheet.name for sheet in sheets if sheet.hidden] == ["Broken"]


def test_a_workbook_is_known_by_its_content(tmp_path):
    (tmp_path / "relief.csv").write_bytes(SAVED["xlsx"].read_bytes())
    assert load(tmp_path / "relief.csv") == load(SAVED["xlsx"])


def test_amounts_come_from_sheets_of_their_own(tmp_path):
    path = workbook(
        tmp_path / "book.xlsx",
        Depots=[["Name", "Tonnes"], ["Mill", 6], ["North", 5]],
        Shops=[["Id", "Tonnes"], [17, 4], [23, 7]],
        Routes=[["From", "To", "Hours"], ["North", 17, 1.125], ["North", "23", 2], ["Mill", 23, 3]],
    )
    assert summary(load(path)) == "North=5 Mill=6 | 17=4 23=7 | 1.125 2/- 3 | h"


def test_of_several_months_the_first_is_read_and_the_others_are_named(tmp_path):
    def month(time):
        return [["", "A", "B", "Supply"], ["P", time, 2, 3], ["Q", 4, 5, 6], ["Demand", 4, 5]]

    path = workbook(tmp_path / "book.xlsx", May=month(7), June=month(9))
    assert (load(path).times[0, 0], load(path, sheet="June").times[0, 0]) == (7, 9)
    assert 'Left out A1:D4 of sheet "June"' in load(path).notices[0]


def test_a_sheet_with_a_cell_far_away_fails_alone():
    far = b'<row r="1000000"><c r="XFD1000000"><v>1</v></c></row></sheetData>'
    data = changed(
        "xlsx", "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"</sheetData>", far)
    )
    notes, costs, *_ = book_from_bytes(data).sheets
    assert "XFD1000000, which is past the limit" in notes.failure
    assert costs.shape == (6, 6)


def test_a_row_repeated_a_billion_times_is_refused_before_it_is_made():
    repeated = b'<table:table-row table:number-rows-repeated="1000000000" '
    data = changed("ods", "content.xml", lambda xml: xml.replace(b"<table:table-row ", repeated, 1))
    assert "past the limit" in book_from_bytes(data).sheets[0].failure


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("tmtp_desktop.formats.sheets.archive.MAX_FILE_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        book_from_bytes(changed("xlsx", "xl/styles.xml", lambda xml: xml + b" " * 1_000_000))


@pytest.mark.parametrize(
    ("suffix", "part"),
    [("xlsx", "xl/worksheets/sheet3.xml"), ("xlsx", None), ("ods", "content.xml"), ("xls", None)],
)
def test_a_damaged_workbook_is_refused_or_read(tmp_path, suffix, part):
    rng, refusals = random.Random(1), 0

    def damage(data):
        at = rng.randrange(len(data))
        return data[:at] + rng.choice([b"", b"9999", rng.randbytes(4)]) + data[at + 4 :]

    for _ in range(25):
        data = changed(suffix, part, damage) if part else damage(SAVED[suffix].read_bytes())
        (tmp_path / "damaged").write_bytes(data)
        refusals += 1
        with contextlib.suppress(InputError):
            load(tmp_path / "damaged")
            refusals -= 1
    assert refusals


@pytest.mark.parametrize("suffix", SAVED)
def test_merged_times_padded_ids_and_hidden_lines_are_read_as_they_show(suffix):
    path = SAMPLES / "libreoffice" / f"shown.{suffix}"
    problem = load(path)
    assert (
        summary(problem)
        == "00417=60 00533=5 02210=15 | Ash=40 Elm=10 Oak=30 | 15 15 50/1 1 1/90 80 20 | min"
    )
    assert "row 3 and column D are hidden" in problem.notices[0]
    assert (
        summary(load(path, skip_hidden=True))
        == "00417<=60 02210<=15 | Ash=40 Elm=10 | 15 15/90 80 | min"
    )


def test_a_list_on_another_sheet_never_blocks_the_sheet_that_was_chosen(tmp_path):
    path = workbook(
        tmp_path / "book.xlsx",
        Times=[["", "A", "B"], ["P", 1, 2], ["Q", 3, 4]],
        Depots=[["Name", "Stock"], ["P", 5], ["Q", "lots"]],
    )
    problem = load(path, sheet="Times")
    assert summary(problem) == "P Q | A B | 1 2/3 4"
    assert problem.notices[0].startswith('Left out the supply. Sheet "Depots", cell B3')
