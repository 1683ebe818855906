"""The problem being edited, where it is saved, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tmtp_desktop.model.edits import Edit
from tmtp_desktop.model.problem import Problem


class Document(QObject):
    """Holds one immutable `Problem` at a time, so any thread may keep and read it."""

    changed = Signal(object)
    """An edit, undo or redo gave a new `problem`. Carries the `Edit` that was applied."""
    replaced = Signal()
    """Another problem was opened, and the history was cleared."""
    file_changed = Signal()
    """`path`, `name` or `is_modified` changed."""
    noticed = Signal(str)
    """Something was rounded or assumed, and the user should be told."""

    def __init__(self, problem: Problem, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.problem = problem
        self.path: Path | None = None
        self.name = "Untitled"
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.file_changed)

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def apply(self, text: str, edit: Edit) -> None:
        """Make one undoable step named `text`. Raises `InputError`, and then nothing changes."""
        self.commit(text, edit, edit.apply(self.problem))

    def commit(self, text: str, edit: Edit, outcome: tuple[Problem, Edit]) -> None:
        """Like `apply`, for an edit that was already applied to `problem` on another thread."""
        self.undo_stack.push(_Command(self, text, edit, outcome))
        for notice in outcome[0].notices:
            self.noticed.emit(notice)

    def replace(
        self, problem: Problem, *, name: str, path: Path | None = None, modified: bool = False
    ) -> None:
        """Start over with another problem. `path` is where Save writes, if that is known."""
        self.problem, self.name, self.path = problem, name, path
        self.undo_stack.clear()
        self._mark(modified=modified)
        self.replaced.emit()
        for notice in problem.notices:
            self.noticed.emit(notice)

    def mark_saved(self, problem: Problem, path: Path) -> None:
        """The document stays modified unless `problem`, which was written, is the present one."""
        self.path, self.name = path, path.name
        self._mark(modified=problem is not self.problem)

    def _mark(self, *, modified: bool) -> None:
        (self.undo_stack.resetClean if modified else self.undo_stack.setClean)()
        self.file_changed.emit()


class _Command(QUndoCommand):
    """Holds the one edit that leads to the other side of this step, whichever that is now."""

    def __init__(
        self, document: Document, text: str, edit: Edit, outcome: tuple[Problem, Edit]
    ) -> None:
        super().__init__(text)
        self._document = document
        self._edit = edit
        self._first_outcome: tuple[Problem, Edit] | None = outcome

    def redo(self) -> None:
        edit, document = self._edit, self._document
        document.problem, self._edit = self._first_outcome or edit.apply(document.problem)
        self._first_outcome = None
        document.changed.emit(edit)

    undo = redo
