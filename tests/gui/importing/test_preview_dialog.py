import numpy as np
import pytest
import xlsxwriter
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtTest import QAbstractItemModelTester, QTest

from tests.gui.user import click
from tmtp_desktop.formats.choices import UNCHOSEN
from tmtp_desktop.formats.sheets.book import book_from_bytes
from tmtp_desktop.formats.tables.importing import preview
from tmtp_desktop.formats.tables.reloading import TableFile
from tmtp_desktop.formats.tables.roles import FIELDS, SUPPLY, TIMES
from tmtp_desktop.gui.importing.preview_dialog import PreviewDialog
from tmtp_desktop.gui.importing.source_picker import SourcePicker
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.side import Side

TABLE = """Morning run
,Ash,Elm,Oak,Supply
North,4,7,9,30
South,6,5,8,20
Demand,10,25,15,
"""
ROUTES = """from,to,minutes,night minutes
North,Ash,4,3
North,Elm,7,6
South,Ash,6,2
South,Elm,5,1
"""


@pytest.fixture
def opened(qtbot, tmp_path):
    alive = []

    def opened(content):
        (tmp_path / "run.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        source = TableFile.open(tmp_path / "run.csv")
        dialog = PreviewDialog(source, source.preview(), None)
        qtbot.addWidget(dialog)
        alive.append(dialog)
        for view in (dialog.file_page.cells, dialog.problem_view):
            mode = QAbstractItemModelTester.FailureReportingMode.Fatal
            QAbstractItemModelTester(view.model(), mode, dialog)
        dialog.show()
        qtbot.waitUntil(dialog.isActiveWindow)
        return dialog

    return opened


def outcome(qtbot, dialog):
    """The problem that Import would give, once the latest correction is read."""
    qtbot.waitUntil(lambda: not dialog.work.is_running)
    return dialog.preview.problem if dialog.import_button.isEnabled() else None


def type_range(dialog, role, text):
    field = dialog.corrections.fields.ranges[role]
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def pick(box, text):
    wanted = box.findText(text)
    assert wanted >= 0
    while box.currentIndex() != wanted:
        QTest.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < wanted else Qt.Key.Key_Up)


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, [int(c) if c.isdigit() else c for c in line.split(",")])
    return path.read_bytes()


def test_names_times_and_amounts_are_told_apart_by_colour_and_in_words(opened):
    model = opened(TABLE).file_page.cells.model()
    cells = [model.index(*place) for place in ((2, 0), (2, 1), (2, 4), (0, 0))]
    assert [cell.data(Qt.ItemDataRole.AccessibleDescriptionRole) for cell in cells] == [
        "A3: read as source names",
        "B3: read as times",
        "E3: read as supply",
        "A1: not read",
    ]
    assert len({cell.data(Qt.ItemDataRole.BackgroundRole).name() for cell in cells[:3]}) == 3


def test_the_outcome_counts_what_arrived_and_enter_imports_it(opened):
    dialog = opened(TABLE)
    assert dialog.outcome.summary.text() == (
        "2 sources, 3 destinations and 6 routes. Total supply 50, total demand 50."
    )
    read = dialog.problem_view.model()
    assert [read.index(1, column).data() for column in range(4)] == ["= 30", "4", "7", "9"]
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    assert dialog.result() == dialog.DialogCode.Accepted


def test_a_typed_range_is_read_and_its_enter_does_not_import(qtbot, opened):
    dialog = opened(TABLE)
    type_range(dialog, SUPPLY, "d3:d4")
    assert not dialog.import_button.isEnabled()
    assert outcome(qtbot, dialog).sources.amounts.tolist() == [9, 8]
    assert dialog.isVisible()
    click(dialog, "Detect Again")
    assert outcome(qtbot, dialog).sources.amounts.tolist() == [30, 20]


@pytest.mark.parametrize("text", ["soon!", "B0", "Other!B3", "ZZ900:ZZ999", "A3:A4", ""])
def test_a_bad_range_says_why_and_blocks_the_import_until_it_is_mended(qtbot, opened, text):
    dialog = opened(TABLE)
    good = dialog.outcome.summary.text()
    type_range(dialog, TIMES, text)
    assert outcome(qtbot, dialog) is None
    assert dialog.outcome.summary.text() not in ("", good)
    type_range(dialog, TIMES, "B3:D4")
    assert outcome(qtbot, dialog).shape == (2, 3)


def test_selected_cells_can_be_given_a_role(qtbot, opened):
    dialog = opened(TABLE)
    model = dialog.file_page.cells.model()
    assert not dialog.file_page.use_button.isEnabled()
    selection = QItemSelection(model.index(2, 3), model.index(3, 3))
    dialog.file_page.cells.selectionModel().select(
        selection, QItemSelectionModel.SelectionFlag.Select
    )
    sources = dialog.file_page.use_menu.actions()[-2].menu()
    next(each for each in sources.actions() if each.text() == "Vehicle Load").trigger()
    assert outcome(qtbot, dialog).sources[VEHICLE_LOAD].tolist() == [9, 8]
    assert dialog.corrections.fields.ranges[FIELDS[Side.SOURCES][VEHICLE_LOAD]].isVisible()


def test_a_bad_cell_is_named_and_marked(qtbot, opened):
    dialog = opened(TABLE.replace(",5,8", ",5 mn,8"))
    assert outcome(qtbot, dialog) is None
    assert "C4" in dialog.outcome.summary.text()
    assert str(dialog.file_page.cells.faulty) == "C4"


def test_sources_and_destinations_can_be_swapped(qtbot, opened):
    dialog = opened(TABLE)
    click(dialog, "Swap Sources and Destinations")
    assert outcome(qtbot, dialog).sources.names == ("Ash", "Elm", "Oak")


def test_the_number_format_and_the_unit_can_be_set(qtbot, opened):
    dialog = opened(";Ash;Elm;Supply\nNorth;1.250;7;30\nSouth;6;5;20\nDemand;25;25;\n")
    for written, value in (("1,234.5", 1.25), ("1.234,5", 1250)):
        pick(dialog.corrections.number_format, written)
        assert outcome(qtbot, dialog).times[0, 0] == value
    pick(dialog.corrections.time_unit, "Hours")
    assert outcome(qtbot, dialog).time_unit == "h"


def test_a_route_list_is_corrected_by_column_and_row(qtbot, opened):
    dialog = opened(ROUTES)
    fields = dialog.corrections.fields
    pick(fields.columns[TIMES], "D: night minutes")
    assert outcome(qtbot, dialog).times.tolist() == [[3, 6], [2, 1]]
    QTest.keyClick(fields.last_row, Qt.Key.Key_Down)
    assert np.isnan(outcome(qtbot, dialog).times[1, 1])


def test_an_offer_changes_nothing_until_it_is_ticked(qtbot, opened):
    dialog = opened(TABLE.replace(",9,", ",9999,").replace(",6,", ",9999,"))
    box = dialog.outcome.boxes["Treat 9999 as no route"]
    closed = []
    for _ in range(3):
        closed.append(int(np.isnan(outcome(qtbot, dialog).times).sum()))
        QTest.keyClick(box, Qt.Key.Key_Space)
    assert closed == [0, 2, 0]


def test_what_was_assumed_is_told(opened):
    assert "at most" in opened(TABLE.replace(",30", ",99")).outcome.notices.text()


def test_another_sheet_can_be_chosen_and_a_range_may_name_one(qtbot, opened, tmp_path):
    sheets = {"May": TABLE, "June": TABLE.replace(",4,", ",3,").replace(",30", ",31")}
    dialog = opened(workbook(tmp_path / "runs.xlsx", **sheets))
    pick(dialog.corrections.sheet, "June")
    assert outcome(qtbot, dialog).times[0, 0] == 3
    assert dialog.file_page.cells.model().index(2, 1).data() == "3"
    type_range(dialog, SUPPLY, "may!E3:E4")
    assert outcome(qtbot, dialog).sources.amounts.tolist() == [30, 20]


def test_cells_on_another_sheet_can_be_seen_and_used(qtbot, opened, tmp_path):
    dialog = opened(workbook(tmp_path / "runs.xlsx", May=TABLE, Notes="11\n12"))
    page = dialog.file_page
    place = page.sheet_tabs.tabRect(1).center()
    QTest.mouseClick(page.sheet_tabs, Qt.MouseButton.LeftButton, pos=place)
    page.cells.selectAll()
    next(each for each in page.use_menu.actions() if each.text() == "Supply").trigger()
    assert outcome(qtbot, dialog).sources.amounts.tolist() == [11, 12]
    assert dialog.corrections.fields.ranges[SUPPLY].text() == "Notes!A1:A2"


def test_a_range_that_is_still_being_typed_is_read_before_any_import(qtbot, opened):
    dialog = opened(TABLE)
    field = dialog.corrections.fields.ranges[SUPPLY]
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "D3:D4")
    dialog.import_button.click()
    assert dialog.isVisible()
    assert outcome(qtbot, dialog).sources.amounts.tolist() == [9, 8]


def test_the_table_can_be_read_with_its_sources_in_columns(qtbot, opened):
    dialog = opened(",Ash,Elm,Oak\nNorth,4,7,9\nSouth,6,5,8\n")
    pick(dialog.corrections.arrangement, "Sources in columns")
    assert outcome(qtbot, dialog).times.tolist() == [[4, 6], [7, 5], [9, 8]]


def test_where_no_table_is_found_the_cells_and_the_fields_are_still_shown(qtbot, opened):
    dialog = opened("a few words\nand no table\n")
    assert outcome(qtbot, dialog) is None
    assert dialog.file_page.cells.model().rowCount() == 2
    assert dialog.corrections.fields.ranges[TIMES].isVisible()


def test_supply_joins_from_another_file_and_can_be_left_out_again(qtbot, opened, user, tmp_path):
    path = tmp_path / "stock.csv"
    path.write_text("name,amount\nSouth,20\nNorth,30\n")
    dialog = opened(ROUTES)
    user.will_choose(path)
    click(dialog, "Supply from Another File…")
    assert outcome(qtbot, dialog).sources.amounts.tolist() == [30, 20]
    click(dialog, "Leave Out stock.csv")
    assert np.isnan(outcome(qtbot, dialog).sources.amounts).all()


def test_closing_while_a_correction_is_read_ends_the_reading(opened):
    dialog = opened(TABLE)
    click(dialog, "Detect Again")
    assert dialog.work.is_running
    click(dialog, "Cancel")
    assert not dialog.work.is_running


def test_with_both_amounts_in_other_files_a_blank_last_cell_is_only_a_missing_route():
    book = book_from_bytes(b",Ash,Elm,Oak\nNorth,4,7,9\nSouth,6,5,8\nWest,3,2,\n")
    lists = b"North,1\nSouth,2\nWest,3\n", b"Ash,2\nElm,2\nOak,2\n"
    amounts = dict(zip(Side, map(book_from_bytes, lists), strict=True))
    assert preview(book, UNCHOSEN, amounts).problem.shape == (3, 3)


def test_the_dialog_fits_a_full_hd_screen_at_200_percent(opened):
    dialog = opened(TABLE.replace(",9,", ",9999,").replace(",6,", ",9999,"))
    assert dialog.minimumSizeHint().width() < 880
    assert dialog.minimumSizeHint().height() < 490


def test_a_question_is_answered_with_a_click(qtbot, opened):
    dialog = opened(ROUTES.replace("minutes,night minutes", "walk time,drive time"))
    assert dialog.outcome.summary.text() == "Which column is the travel time?"
    assert outcome(qtbot, dialog) is None
    click(dialog, '"drive time" in column D')
    assert outcome(qtbot, dialog).times.tolist() == [[3, 6], [2, 1]]


def test_an_answer_can_be_taken_back(qtbot, opened):
    dialog = opened(ROUTES + "North,Ash,10,9\n")
    click(dialog, "The slowest")
    assert outcome(qtbot, dialog).times[0, 0] == 10
    dialog.outcome.boxes["Keep the slowest of a repeated route"].click()
    assert outcome(qtbot, dialog) is None
    click(dialog, "The mean")
    assert outcome(qtbot, dialog).times[0, 0] == 7


def test_a_bad_cell_is_corrected_or_closed_and_the_typed_ranges_stay(qtbot, opened):
    dialog = opened(TABLE.replace(",7,", ",2h approx,").replace(",6,", ",cut,"))
    type_range(dialog, SUPPLY, "D3:D4")
    assert outcome(qtbot, dialog) is None
    click(dialog, "Correct C3…")
    QTest.keyClicks(dialog.focusWidget(), "120")
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: "B4" in dialog.outcome.summary.text())
    click(dialog, 'Read every "cut" as no route')
    problem = outcome(qtbot, dialog)
    np.testing.assert_array_equal(problem.times, [[4, 120, 9], [np.nan, 5, 8]])
    assert problem.sources.amounts.tolist() == [9, 8]


def test_the_sources_are_picked_from_a_table_of_all_places(qtbot, opened, user):
    def tick_second(picker):
        picker.places.item(1).setCheckState(Qt.CheckState.Checked)
        picker.accept()

    assert not opened(TABLE).corrections.pick_button.isVisible()
    dialog = opened(",Ash,Quay,Elm\nAsh,0,1,2\nQuay,3,0,4\nElm,5,6,0\n")
    user.will(SourcePicker, tick_second)
    click(dialog, "Pick Sources…")
    problem = outcome(qtbot, dialog)
    assert (problem.sources.names, problem.times.tolist()) == (("Quay",), [[3, 4]])


def test_the_encoding_can_be_chosen(qtbot, opened):
    dialog = opened(TABLE.replace("North", "Muğla").encode("cp1254"))
    pick(dialog.corrections.encoding, "Turkish")
    assert outcome(qtbot, dialog).sources.names[0] == "Muğla"
    assert dialog.file_page.cells.model().index(2, 0).data() == "Muğla"
