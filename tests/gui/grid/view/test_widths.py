import pytest
from PySide6.QtCore import QPoint, QSize
from PySide6.QtGui import QFontMetrics
from PySide6.QtTest import QTest

from tests.gui.grid.planner import LEFT, NO_KEY, small
from tmtp_desktop.gui.grid.view.painting import cut_name
from tmtp_desktop.model.problem import Problem, Table

SOURCE = "Distribution centre North-East, gate 4"
DESTINATION = "District hospital Garmisch Nord"


@pytest.fixture
def planner(edit):
    return edit(small(source_names=[SOURCE, "South"], destination_names=[DESTINATION, "B", "C"]))


def width(planner, column):
    return planner.view.axes[1].span(column)[1]


def border(planner, column):
    return QPoint(sum(planner.view.axes[1].span(column)), 5)


def drag(planner, column, pixels):
    viewport, start = planner.view.viewport(), border(planner, column)
    QTest.mousePress(viewport, LEFT, NO_KEY, start)
    QTest.mouseMove(viewport, start + QPoint(pixels, 0))
    QTest.mouseRelease(viewport, LEFT, NO_KEY, start + QPoint(pixels, 0))


def needed(planner, name):
    bold = planner.view.cell_font
    bold.setBold(True)
    return QFontMetrics(bold).horizontalAdvance(name)


@pytest.mark.parametrize("column", [0, 1])
def test_dragging_a_border_widens_the_column_and_selects_nothing(planner, column):
    before, selected = width(planner, column), planner.view.selection()
    drag(planner, column, 60)
    assert width(planner, column) >= before + 60
    assert planner.view.selection() == selected


def test_no_drag_cuts_a_number_or_pushes_the_supply_out_of_sight(planner):
    drag(planner, 1, -1000)
    assert width(planner, 1) > needed(planner, "exactly")
    drag(planner, 0, 5000)
    drag(planner, 1, 5000)
    assert border(planner, 5).x() <= planner.view.viewport().width()


def test_a_double_click_on_a_border_shows_the_whole_name_on_every_tab(planner):
    assert width(planner, 0) < needed(planner, SOURCE)
    QTest.mouseDClick(planner.view.viewport(), LEFT, NO_KEY, border(planner, 0))
    assert planner.view.cell_editor is None
    planner.editor.show_table(Table.PLAN)
    planner.page.controls.choose(own=True)
    assert width(planner, 0) > needed(planner, SOURCE)


def test_the_menu_fits_the_columns_and_puts_them_back(planner):
    before = planner.view.axes[1]
    planner.choose("Fit Columns")
    assert width(planner, 0) > needed(planner, SOURCE)
    assert width(planner, 1) > needed(planner, DESTINATION)
    planner.choose("Normal Size")
    assert planner.view.axes[1] == before


def test_a_name_that_must_be_cut_uses_both_lines_and_keeps_both_ends(qapp):
    metrics = QFontMetrics(qapp.font())
    room = QSize(metrics.horizontalAdvance("District hos…"), 2 * metrics.lineSpacing())
    first, last = cut_name(DESTINATION, metrics, room).splitlines()
    assert first.startswith("District")
    assert last.endswith("Nord")


def test_a_clock_time_is_painted_as_on_a_clock(edit):
    view = edit(Problem.from_arrays([[2 / 3]], [1], [1], time_unit="h")).view
    view.grab()
    assert view.grid_model.look((1, 1)).text == "0:40"
