"""The problem being edited, its answer, its file, its undo history, and what is selected."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tmtp_desktop.gui.answers import ShownAnswer
from tmtp_desktop.model.edits import Batch, Edit
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution


class Selection(NamedTuple):
    """Lines and routes by their positions. Every view shows the same selection in its own way."""

    sources: frozenset[int] = frozenset()
    destinations: frozenset[int] = frozenset()
    routes: frozenset[tuple[int, int]] = frozenset()


class Document(QObject):
    """Holds one immutable `Problem` at a time, so any thread may keep and read it."""

    changed = Signal(object)
    """An edit, undo or redo gave a new `problem`. Carries the `Edit` that was applied."""
    replaced = Signal()
    """Another problem was opened, and the history was cleared."""
    file_changed = Signal()
    """`path`, `name` or `is_modified` changed."""
    answer_changed = Signal()
    noticed = Signal(object)
    """Something was rounded or assumed, and the user should be told. Carries text or a `Notice`."""
    selected = Signal(object, object)
    """Carries the new `selection`, and the view that made it, which need not follow."""

    def __init__(self, problem: Problem, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.problem = problem
        self.path: Path | None = None
        self.name = "Untitled"
        self.selection = Selection()
        self.answer: ShownAnswer | None = None
        """The latest, which Save writes too. It may belong to the problem before some edits."""
        self.kept: ShownAnswer | None = None
        """The latest that was opened, saved, printed or exported."""
        self.has_unsaved_handout = False
        self.is_exercise = problem.is_exercise
        """Until its first answer. Held here, because a paste may replace the whole problem."""
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.file_changed)

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def problem_to_save(self) -> Problem:
        if self.problem.is_exercise == self.is_exercise:
            return self.problem
        return replace(self.problem, is_exercise=self.is_exercise)

    @property
    def solution(self) -> Solution | None:
        return self.answer.solution if self.answer else None

    @property
    def shows_kept_plan(self) -> bool:
        return bool(self.kept and self.answer and self.kept.has_plan_of(self.answer))

    def show_answer(self, answer: ShownAnswer | None) -> None:
        """Solving alone is no change, unless the file was saved before the search had ended."""
        self.answer, kept = answer, self.kept
        self.is_exercise &= answer is None
        if answer and answer.is_saved:
            self.kept = answer
        elif answer and kept and answer.solution.is_searched and not self.is_modified:
            was_early = kept.is_interim or not kept.fits(self.problem)
            if was_early and not kept.has_plan_of(answer):
                self._mark(modified=True)
        self.answer_changed.emit()

    def mark_handed_out(self, answer: ShownAnswer) -> None:
        """The plan was printed or exported. Unless it is saved, another may be found next time."""
        if not (self.kept and self.kept.has_plan_of(answer)) and answer.solution.shipments:
            self.has_unsaved_handout = True
            self._mark(modified=True)
        self.kept = answer

    def apply(self, text: str, edit: Edit) -> None:
        """Make one undoable step named `text`. Raises `InputError`, and then nothing changes."""
        self.commit(text, edit, edit.apply(self.problem))

    def commit(self, text: str, edit: Edit, outcome: tuple[Problem, Edit]) -> None:
        """Like `apply`, for an edit that was already applied to `problem` on another thread."""
        self.undo_stack.push(_Command(self, text, edit, outcome))
        self._tell(outcome[0])

    def amend(self, edit: Edit, text: str = "Update") -> None:
        """Apply what follows from the last step as part of it, or with no such step as `text`."""
        stack = self.undo_stack
        if not stack.canUndo():
            self.apply(text, edit)
            return
        problem, inverse = edit.apply(self.problem)
        last = cast(_Command, stack.command(stack.index() - 1))
        last.edit = Batch([inverse, last.edit])
        if stack.cleanIndex() >= stack.index():
            stack.resetClean()
        self._show(problem, edit)
        self._tell(problem)

    def select(self, selection: Selection, by: object = None) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit(selection, by)

    def replace(
        self, problem: Problem, *, name: str, path: Path | None = None, modified: bool = False
    ) -> None:
        """Start over with another problem. `path` is where Save writes, if that is known."""
        self.select(Selection())
        self.problem, self.name, self.path = problem, name, path
        self.answer, self.kept, self.has_unsaved_handout = None, None, False
        self.is_exercise = problem.is_exercise
        self.undo_stack.clear()
        self._mark(modified=modified)
        self.replaced.emit()
        self._tell(problem)

    def mark_saved(self, problem: Problem, answer: ShownAnswer | None, path: Path) -> None:
        """The document stays modified unless `problem`, which was written, is the present one."""
        self.path, self.name, self.kept, self.has_unsaved_handout = path, path.name, answer, False
        self._mark(modified=problem is not self.problem)

    def _show(self, problem: Problem, edit: Edit) -> None:
        if problem.shape != self.problem.shape:
            self.select(Selection())
        self.problem = problem
        self.changed.emit(edit)

    def _tell(self, problem: Problem) -> None:
        for notice in problem.notices:
            self.noticed.emit(notice)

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
        self.edit = edit
        self._first_outcome: tuple[Problem, Edit] | None = outcome

    def redo(self) -> None:
        edit, document = self.edit, self._document
        problem, self.edit = self._first_outcome or edit.apply(document.problem)
        self._first_outcome = None
        document._show(problem, edit)

    undo = redo
