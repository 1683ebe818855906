"""The ways in for files that are not problems. What reads them is loaded when first needed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.lists.places.layer_files import PlacesError, is_layer_file
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.places.part import PlacesPart
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.choosing import TABLE_FILTERS, choose_to_open
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side

if TYPE_CHECKING:
    from tmtp_desktop.formats.sheets.sheet import Sheet


class Imports(QObject):
    joined = Signal()
    """Something was read into the open problem."""
    places_pasted = Signal()

    def __init__(
        self,
        window: QWidget,
        document: Document,
        places: PlacesPart,
        commit_typing: Callable[[], object],
    ) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._places, self._commit_typing = places, commit_typing
        self.amounts = [
            make_action(
                self,
                f"&{side.amount_noun.title()}…",
                f"Fill in the {side.amount_noun} from a list of names and amounts",
                partial(self._join, partial(self._import_amounts, side)),
            )
            for side in Side
        ]
        tip = "Read the newest version of the file that this problem was imported from"
        reload = partial(self._join, self._reload)
        self.reload = make_action(self, "Re&load from Source", tip, reload, keys=["Ctrl+Shift+O"])
        for signal in (document.changed, document.replaced):
            signal.connect(self._enable)
        self._enable()

    def read(self, path: Path) -> Problem | None:
        """What the user makes of a table or a list of places. None after Cancel or an error."""
        from tmtp_desktop.gui.importing.dialog import import_table

        with suppress(PlacesError):
            if not is_layer_file(path):
                return import_table(path, self._window)
        return self._places.import_places(path)

    def paste_places(self, text: str) -> None:
        if self._join(partial(self._places.paste, text)):
            self.places_pasted.emit()

    def paste_table(self, cells: "Sheet") -> None:
        """Ask about a pasted table that can be read in several ways."""
        from tmtp_desktop.gui.importing.dialog import import_cells

        def paste() -> None:
            if problem := import_cells(cells, self._window):
                self._document.apply("Paste", SetProblem(problem))

        self._join(paste)

    def _enable(self) -> None:
        self.reload.setEnabled(self._document.problem.origin is not None)

    def _reload(self) -> None:
        from tmtp_desktop.gui.importing.dialog import reload_from_source

        reload_from_source(self._document, self._window)

    @exclusively()
    def _join(self, join: Callable[[], object]) -> bool:
        self._commit_typing()
        before = self._document.problem
        join()
        if is_changed := self._document.problem is not before:
            self.joined.emit()
        return is_changed

    def _import_amounts(self, side: Side) -> None:
        from tmtp_desktop.gui.importing.dialog import import_amounts

        title = f"Import {side.amount_noun.title()}"
        if path := choose_to_open(self._window, title, TABLE_FILTERS):
            import_amounts(self._document, side, path, self._window)
