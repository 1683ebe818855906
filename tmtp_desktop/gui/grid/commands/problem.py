"""The Problem menu: lines, relations, the optional tables and fields, and the details."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.grid.cells import OPTIONAL_FIELDS, is_coordinate
from tmtp_desktop.gui.grid.commands.base import Actions, Commands
from tmtp_desktop.gui.grid.commands.details_dialog import DetailsDialog
from tmtp_desktop.gui.grid.editing import structure
from tmtp_desktop.gui.grid.editing.filling import related
from tmtp_desktop.gui.grid.editing.runner import Revision, RevisionRunner
from tmtp_desktop.gui.grid.tabs import GridTabs
from tmtp_desktop.model.edits import InsertLines, SetTable
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side

_TABLE_ITEMS = {
    Table.COSTS: ("&Costs", "Choose the cheapest among the fastest plans"),
    Table.CAPACITIES: ("Route Ca&pacities", "Limit what each route may carry"),
}
_RELATION_ITEMS = {
    Relation.AT_MOST: "At &Most (≤)",
    Relation.EXACTLY: "&Exactly (=)",
    Relation.AT_LEAST: "At &Least (≥)",
    Relation.BETWEEN: "&Between",
}
# Copying a table is far quicker than reading its cells from text.
_CELLS_COPIED_PER_CELL_READ = 50


class FieldGroup(NamedTuple):
    """Fields that come and go together."""

    noun: str
    fields: tuple[LineField, ...]

    @property
    def title(self) -> str:
        return self.noun.title().replace(" Of ", " of ")

    @property
    def to_add(self) -> set[LineField]:
        """These, and those that they need."""
        return {*self.fields, *(field.needs for field in self.fields if field.needs)}

    @property
    def to_remove(self) -> set[LineField]:
        """These, and those that need them."""
        return {*self.fields, *(field for field in OPTIONAL_FIELDS if field.needs in self.fields)}


def _field_groups() -> list[FieldGroup]:
    groups: dict[str, list[LineField]] = {}
    for field in OPTIONAL_FIELDS:
        plural = f"{field.measure.noun.removesuffix('s')}s"
        noun = "coordinates" if is_coordinate(field) else plural
        groups.setdefault(noun, []).append(field)
    return [FieldGroup(noun, tuple(fields)) for noun, fields in groups.items()]


class ProblemCommands(Commands):
    noted = Signal(str)

    def __init__(self, document: Document, tabs: GridTabs, runner: RevisionRunner) -> None:
        super().__init__(tabs, runner)
        self._document = document
        self.add = {side: self._add_action(side) for side in Side}
        self.insert = {side: self._insert_action(side) for side in Side}
        self.remove = {side: self._remove_action(side) for side in Side}
        self.relate = {side: self._relation_menu(side) for side in Side}
        self.toggle_table = {
            table: self._action(name, tip, partial(self._toggle_table, table))
            for table, (name, tip) in _TABLE_ITEMS.items()
        }
        self.toggle_fields = {
            group: self._action("", group.fields[0].hint, partial(self._toggle_fields, group))
            for group in _field_groups()
        }
        remove_plan = partial(self._toggle_table, Table.PLAN)
        self.own_plan = self._action(
            "Enter &My Plan", "Check and improve a plan of your own", self._enter_own_plan
        )
        self.remove_own_plan = self._action(
            "&Remove My Plan", "Take your own plan out of the problem", remove_plan
        )
        self.details = self._action(
            "De&tails…",
            "Set the title, the units, the start and the shortage rule",
            self._ask_details,
        )
        self.line_actions: Actions = [
            *self.insert.values(),
            *self.remove.values(),
            None,
            *(menu.menuAction() for menu in self.relate.values()),
        ]
        self.actions: Actions = [
            *(*self.add.values(), None, *self.line_actions, None),
            *(*self.toggle_table.values(), None, *self.toggle_fields.values(), None),
            *(self.own_plan, self.remove_own_plan, None, self.details),
        ]
        tabs.state_changed.connect(self._describe)
        runner.revised.connect(self._show_what_was_added)
        self._describe()

    def _add_action(self, side: Side) -> QAction:
        return self._action(
            f"Add &{side.noun.capitalize()}",
            f"Add a {side.noun} after the last one",
            lambda: self._insert(side, len(self._document.problem.lines(side)), 1),
            ("Ctrl+Shift+A", "Ctrl+Shift+D")[side],
            icon_name=f"add-{side.noun}",
        )

    def _insert_action(self, side: Side) -> QAction:
        def insert() -> None:
            lines = self._selected(side)
            self._insert(side, lines[0], len(lines))

        tip = f"Insert as many {side.plural} as are selected, before the first of them"
        return self._action("", tip, insert, ("Ctrl+I", "Ctrl+Shift+I")[side])

    def _remove_action(self, side: Side) -> QAction:
        def remove() -> None:
            self._change(
                partial(structure.lines_removed, side=side, positions=self._selected(side))
            )

        tip = f"Delete the selected {side.plural} and their routes"
        keys = ("Ctrl+K", "Ctrl+Shift+K")[side]
        return self._action("", tip, remove, keys, icon_name="remove", needs_focus=True)

    def _relation_menu(self, side: Side) -> QMenu:
        menu = QMenu(("S&upply Is", "Dema&nd Is")[side], self._tabs)
        for relation, text in _RELATION_ITEMS.items():
            tip = f"Set the relation of every selected {side.noun}"
            menu.addAction(self._action(text, tip, partial(self._relate, side, relation)))
        return menu

    def _describe(self) -> None:
        problem = self._document.problem
        for side in Side:
            count = len(self._selected(side))
            what = f"{count:,} {side.plural.capitalize()}" if count > 1 else side.noun.capitalize()
            is_row = side is self._tabs.down
            self.insert[side].setText(
                f"&Insert {what} Above" if is_row else f"Insert {what} to the &Left"
            )
            self.remove[side].setText(("D&elete {}", "Delete {}")[side].format(what))
            for action in (self.insert[side], self.remove[side], self.relate[side].menuAction()):
                action.setEnabled(count > 0)
        for table, action in self.toggle_table.items():
            verb = "Add" if problem.table(table) is None else "Remove"
            action.setText(f"{verb} {_TABLE_ITEMS[table][0]}")
        for group, action in self.toggle_fields.items():
            action.setText(f"{'Remove' if self._shows(group) else 'Add'} {group.title}")
        self.remove_own_plan.setEnabled(problem.plan is not None)

    def _selected(self, side: Side) -> Sequence[int]:
        """None are selected in a plan that was made for an earlier problem."""
        view = self._tabs.view
        grid = view.grid_model.grid
        is_current = self._tabs.shows_grid and grid.problem is self._document.problem
        return grid.lines_in_any(view.selection(), side) if is_current else []

    def _change(self, build: Callable[[Problem], Revision | None]) -> None:
        problem = self._document.problem
        size = problem.times.size // _CELLS_COPIED_PER_CELL_READ
        self._runner.revise("Changing the table", size, lambda _: build(problem))

    def _insert(self, side: Side, position: int, how_many: int) -> None:
        self._change(lambda problem: structure.lines_inserted(problem, side, position, how_many))

    def _relate(self, side: Side, relation: Relation) -> None:
        view = self._tabs.view
        grid, selection = view.grid_model.grid, view.selection()
        self._change(lambda _: related(grid, selection, side, relation))

    def _toggle_table(self, table: Table) -> None:
        self._change(partial(structure.table_toggled, table=table))

    def _shows(self, group: FieldGroup) -> bool:
        tails = self._tabs.views[Table.TIMES].grid_model.grid.tails
        return any(field in tail for field in group.fields for tail in tails)

    def _toggle_fields(self, group: FieldGroup) -> None:
        tabs, first = self._tabs, group.fields[0]
        if self._shows(group):
            tabs.ask_for(tabs.asked_for - group.to_remove)
            self._change(partial(structure.fields_removed, fields=group.to_remove, noun=group.noun))
            return
        tabs.ask_for(tabs.asked_for | group.to_add)
        tabs.show_table(Table.TIMES)
        side = first.sides[0]
        # A field that needs another starts in that one, where it is still blank.
        lacks = first.needs and first.needs not in self._document.problem.lines(side).fields
        field = first.needs if first.needs and lacks else first
        tabs.view.go_to(tabs.view.grid_model.grid.address(side, 0, field))
        tabs.focus_content()
        self.noted.emit(f"{first.hint} It needs a {field.measure.noun}." if lacks else first.hint)

    def _enter_own_plan(self) -> None:
        self._tabs.show_table(Table.PLAN)
        self._tabs.plan_page.show_own()
        self._tabs.focus_content()

    def _ask_details(self) -> None:
        dialog = DetailsDialog(self._document.problem, self._tabs)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self._change(dialog.request()))
        dialog.open()

    def _show_what_was_added(self, revision: Revision) -> None:
        edit, tabs = revision.edit, self._tabs
        if isinstance(edit, InsertLines):
            tabs.show_table(Table.TIMES)
            row, column = tabs.view.grid_model.grid.address(edit.lines.side, edit.positions[0])
            tabs.view.go_to((row, column))
            tabs.view.reveal((row or 1, column or 1))
            tabs.focus_content()
        elif isinstance(edit, SetTable) and edit.values is not None:
            tabs.show_table(edit.table)
            tabs.focus_content()
