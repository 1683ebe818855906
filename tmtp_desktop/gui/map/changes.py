"""What can be changed from the map, as undoable edits and as menus."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.map.scene import Place
from tmtp_desktop.gui.map.words import state_of
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.edits import Edit, RemoveLines
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Closure, Point, Travel
from tmtp_desktop.model.roads_edits import SetTravel, add_place, move_place
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, number

_SLOWDOWNS = 1.5, 2, 3, 5, 10


class MapChanges(QObject):
    """Each is one step of the document's history. The times follow by themselves."""

    message = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document

    def move(self, place: Place, point: Point) -> None:
        name = self._name(place)
        self._apply("Move Place", move_place(*place, point), f"Moved {name} to {_at(point)}.")

    def add(self, side: Side, point: Point) -> None:
        self._apply(
            f"Add {side.noun.capitalize()}",
            add_place(self._document.problem, side, point),
            f"Added a {side.noun} at {_at(point)}. Give it its {side.amount_noun} in the table.",
        )

    def delete(self, place: Place) -> None:
        edit = RemoveLines(place.side, [place.line])
        self._apply(f"Delete {place.side.noun.capitalize()}", edit, f"Deleted {self._name(place)}.")

    def block(self, closure: Closure, instead_of: Closure | None = None) -> None:
        travel = self._travel.without_closure(instead_of or closure).with_closure(closure)
        verb, what = "Close" if closure.is_closed else "Slow", _noun(closure)
        told = f"{state_of(closure)}: {isolated(closure.label)}."
        self._apply(f"{verb} {what}", SetTravel(travel), told)

    def reopen(self, closure: Closure) -> None:
        edit = SetTravel(self._travel.without_closure(closure))
        self._apply(f"Reopen {_noun(closure)}", edit, f"Reopened {isolated(closure.label)}.")

    def offer_closure(self, menu: QMenu, closure: Closure, *, closing: bool = True) -> None:
        """Reopen it if it is one of the problem's, close it, or slow it."""
        is_set = closure in self._travel.closures
        name = plain_menu_text(isolated(closure.name)) or f"This {_noun(closure)}"
        if is_set:
            offer(menu, f"&Reopen {name}", partial(self.reopen, closure))
        for slowdown in (float("inf"),) * closing + _SLOWDOWNS:
            if not is_set or slowdown != closure.slowdown:
                other = replace(closure, slowdown=slowdown)
                text = (
                    f"Slow It: {number(slowdown)} Times as Long" if slowdown in _SLOWDOWNS else ""
                )
                offer(menu, text or f"&Close {name}", partial(self.block, other, closure))

    def offer_places(self, menu: QMenu, point: Point, selected: Place | None) -> None:
        for side in Side:
            offer(menu, f"Add &{side.noun.capitalize()} Here", partial(self.add, side, point))
        if selected is not None:
            name = plain_menu_text(self._name(selected))
            offer(menu, f"&Move {name} Here", partial(self.move, selected, point))

    def _name(self, place: Place) -> str:
        return isolated(self._document.problem.lines(place.side).names[place.line])

    @property
    def _travel(self) -> Travel:
        assert self._document.problem.roads is not None
        return self._document.problem.roads.travel

    def _apply(self, text: str, edit: Edit, told: str) -> None:
        try:
            self._document.apply(text, edit)
        except InputError as error:
            self.message.emit(str(error))
        else:
            self.message.emit(f"{told} Undo takes it back.")


def offer(menu: QMenu, text: str, slot: Callable[[], None]) -> None:
    menu.addAction(text).triggered.connect(lambda: slot())


def _noun(closure: Closure) -> str:
    return "Area" if closure.is_area else "Road"


def _at(point: Point) -> str:
    return f"{point[0]:.5f}, {point[1]:.5f}"
