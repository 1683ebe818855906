"""Places and roads as one part of the window. A problem without them loads none of the rest."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads_edits import SetTravel, has_places

if TYPE_CHECKING:
    from tmtp_desktop.gui.places.keeper import TimesKeeper
    from tmtp_desktop.gui.places.opening import Opened


class PlacesPart(QWidget):
    """A strip to put above the table, which shows only while something needs attention."""

    open_requested = Signal(object)
    """Carries the path of a list that the user chose. `import_places` reads it."""
    paste_requested = Signal()
    """For a new problem from the list on the clipboard. `import_clipboard` reads it."""

    def __init__(self, document: Document, commit_typing: Callable[[], object]) -> None:
        super().__init__()
        self._document, self._commit_typing = document, commit_typing
        self.keeper: TimesKeeper | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        action = partial(make_action, self)
        tip = "Start from a list of places, and compute the travel times"
        self.new_action = action("New &from Places…", tip, self._choose)
        tip = "Choose the roads, the vehicle and its speeds, or reopen closed roads"
        self.travel_action = action("Roads &and Speeds…", tip, self._edit_travel)
        for signal in (document.changed, document.replaced):
            signal.connect(self._follow)
        self.hide()
        self._follow()

    def import_places(self, path: Path) -> Problem | None:
        """The problem that the user makes of a list or a layer. None after Cancel or an error."""
        from tmtp_desktop.gui.places.opening import read_file

        return self._preview(read_file(path, self.window()), None)

    def import_clipboard(self) -> Problem | None:
        from tmtp_desktop.gui.places.opening import read_text

        return self._preview(read_text(QApplication.clipboard().text(), self.window()), None)

    @exclusively()
    def paste(self, text: str) -> None:
        """One step. They join a problem that has roads or these names, or take its place."""
        from tmtp_desktop.formats.lists.places.problem import completed_by
        from tmtp_desktop.gui.places.opening import read_text

        if (opened := read_text(text, self.window())) is None:
            return
        old = self._document.problem
        _, has_known_names = completed_by(opened.listing, old)
        into = old if old.roads or (has_known_names and not old.is_blank) else None
        if problem := self._preview(opened, into):
            self._document.apply("Paste Places", SetProblem(problem))

    def shut_down(self) -> None:
        if self.keeper is not None:
            self.keeper.shut_down()

    def _preview(self, opened: "Opened | None", into: Problem | None) -> Problem | None:
        from tmtp_desktop.gui.places.preview import PlacesDialog

        if opened is None:
            return None
        roads = into.roads if into else None
        dialog = PlacesDialog(opened, roads.travel if roads else None, self.window(), into)
        problem = dialog.problem if dialog.exec() else None
        dialog.deleteLater()
        return problem

    @exclusively()
    def _choose(self) -> None:
        from tmtp_desktop.gui.places.start import StartDialog

        dialog = StartDialog(self.window())
        is_accepted = dialog.exec()
        dialog.deleteLater()
        if dialog.path:
            self.open_requested.emit(dialog.path)
        elif is_accepted:
            self.paste_requested.emit()

    @exclusively()
    def _edit_travel(self) -> None:
        from tmtp_desktop.gui.places.travel_form import TravelDialog

        self._commit_typing()
        problem = self._document.problem
        dialog = TravelDialog(problem, self.window())
        if dialog.exec() and dialog.travel != (problem.roads.travel if problem.roads else None):
            self._document.apply("Change Roads and Speeds", SetTravel(dialog.travel))
        dialog.deleteLater()

    def _follow(self) -> None:
        problem = self._document.problem
        self.travel_action.setEnabled(problem.roads is not None or has_places(problem))
        if problem.roads is not None and self.keeper is None:
            from tmtp_desktop.gui.places.bar import RoadsBar
            from tmtp_desktop.gui.places.keeper import TimesKeeper

            self.keeper = TimesKeeper(self._document, self)
            self.bar = RoadsBar(self.keeper)
            self._layout.addWidget(self.bar)
            self.bar.visibility_changed.connect(self.setVisible)
