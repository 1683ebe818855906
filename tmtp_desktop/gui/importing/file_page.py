"""The file as it is: its sheets, their cells, the legend, and a way to say what cells hold."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QTabBar, QWidget

from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.formats.tables.roles import Role
from tmtp_desktop.gui.importing.area_fields import LISTED_ROLES
from tmtp_desktop.gui.importing.cells_view import CellsView
from tmtp_desktop.gui.importing.legend import Legend
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.side import Side


class FilePage(QWidget):
    """Turning to another sheet here only looks at it."""

    role_given = Signal(object, object)
    """Carries a `Role` and the selected `Area`."""

    def __init__(self, book: Book) -> None:
        super().__init__()
        self.cells = CellsView(book)
        self.sheet_tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, drawBase=False)
        self.sheet_tabs.setAccessibleName("Sheet to look at")
        for sheet in book.sheets:
            self.sheet_tabs.addTab(plain_menu_text(sheet.name))
        self._legend = Legend()
        self.use_menu = QMenu(self)
        menus = {side: QMenu(f"More of the {side.plural.title()}", self) for side in Side}
        for role in LISTED_ROLES:
            if role.field and role.side is not None:
                menus[role.side].addAction(role.field.heading.title(), partial(self._give, role))
            else:
                self.use_menu.addAction(role.name.title(), partial(self._give, role))
        for menu in menus.values():
            self.use_menu.addMenu(menu)
        self.use_button = QPushButton("&Read Selection As", autoDefault=False)
        self.use_button.setMenu(self.use_menu)
        self.use_button.setToolTip("Select cells, then say here what they hold")
        self._lay_out()
        self.sheet_tabs.currentChanged.connect(self.cells.show_sheet)
        self.cells.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.cells.customContextMenuRequested.connect(self._pop_up)
        self.cells.selectionModel().selectionChanged.connect(self._enable)
        self.cells.model().modelReset.connect(self._enable)
        self.cells.show_sheet(0)

    def show_preview(self, found: Preview) -> None:
        """Colour the cells, and turn to the one that an error is about."""
        self._legend.show_roles(found.layout.areas)
        self.cells.show_preview(found)
        if (faulty := self.cells.faulty) is not None:
            self.sheet_tabs.setCurrentIndex(faulty.sheet)
            self.cells.scrollTo(self.cells.model().index(faulty.rows.start, faulty.columns.start))

    def correct_faulty_cell(self) -> None:
        if (faulty := self.cells.faulty) is not None:
            self.sheet_tabs.setCurrentIndex(faulty.sheet)
            index = self.cells.model().index(faulty.rows.start, faulty.columns.start)
            self.cells.setCurrentIndex(index)
            self.cells.edit(index)

    def _lay_out(self) -> None:
        below = row(self._legend, self.use_button, grow=self._legend, margins=(0, 5, 0, 0))
        column(self.cells, self.sheet_tabs, below, into=self, margins=(4, 4, 4, 4), spacing=0)
        self.sheet_tabs.setVisible(self.sheet_tabs.count() > 1)

    def _enable(self) -> None:
        self.use_button.setEnabled(self.cells.selected_area is not None)

    def _pop_up(self, position: QPoint) -> None:
        if self.use_button.isEnabled():
            self.use_menu.popup(self.cells.viewport().mapToGlobal(position))

    def _give(self, role: Role) -> None:
        self.role_given.emit(role, self.cells.selected_area)
        self.cells.clearSelection()
        self.cells.setFocus()
