"""Move the document to and from files. Whatever fails or is cancelled leaves it as it was."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.files import is_problem_file, load, save
from tmtp_desktop.formats.lists.places.layer_files import is_layer_file
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.autosave import Autosave
from tmtp_desktop.gui.files.recent import RecentMenu
from tmtp_desktop.gui.files.recovery import Owner, RecoveryCopy
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets import choosing
from tmtp_desktop.gui.widgets.plain_text import show_warning
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.gui.widgets.questions import (
    Answer,
    ask_about_other_changes,
    ask_about_own_plan,
    ask_to_save,
)
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.resources import EXAMPLES, PAPER_EXAMPLE
from tmtp_desktop.solver.solution import Solution

_LAST_KEY = "files/last"
_SAVE_KINDS = {choosing.PROBLEM_SUFFIX: "Problem"}
_HANDED_OUT = (
    "They include the plan that you printed or exported. If it is not saved, another may be found "
    "next time."
)
_SUPERSEDED = (
    "The plan on screen is no longer the one that you printed or exported. Saving keeps the one on "
    "screen."
)
_NOT_IN_AN_EXERCISE = (
    "The exercise asks for the fastest plan. It does not keep a deadline or Make Fewest Trips, so "
    "whoever solves it must choose those in the Solve menu."
)
_EXPORT_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV table"}

Importer = Callable[[Path], Problem | None]


def blank_problem() -> Problem:
    return Problem.from_arrays(np.full((3, 4), np.nan), np.full(3, np.nan), np.full(4, np.nan))


class FileController(QObject):
    """Methods that return a `bool` tell whether the thing was done. They explain a failure.

    `commit_typing` is called before the document is read, so a half-typed cell is not missed.
    `import_file` lets the user say how a table or a list of places is to be read.
    """

    message = Signal(str)
    imported = Signal()
    """The document now holds a problem that was read from a table or a list of places."""

    def __init__(
        self,
        document: Document,
        window: QWidget,
        commit_typing: Callable[[], object],
        import_file: Importer,
    ) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._commit_typing, self._import_file = commit_typing, import_file
        self._stamp: str | None = None
        self._example: Path | None = None
        self.recent = RecentMenu(window, self.open)
        self.autosave = Autosave(document, self._owner, self)
        self.autosave.failed.connect(document.noticed)

    @property
    def changed_on_disk(self) -> bool:
        """A file that is gone has not changed: writing it again loses nothing."""
        path = self._document.path
        return path is not None and _stamp_of(path) not in (self._stamp, None)

    @property
    def is_untouched(self) -> bool:
        """Whether this is still a blank problem, whose place another may take unasked."""
        return not (self._document.is_modified or self._document.path or self._example)

    def resume(self) -> None:
        """Open what was open when a window last closed: the first time, the paper's example."""
        last = Path(str(settings().value(_LAST_KEY, str(PAPER_EXAMPLE))))
        # Forgotten until a window closes, so that a file that crashes us cannot do so for ever.
        settings().setValue(_LAST_KEY, "")
        if last.is_file():
            (self.open_example if last.parent == EXAMPLES else self.open)(last)

    def shut_down(self) -> None:
        self.autosave.shut_down()
        settings().setValue(_LAST_KEY, str(self._document.path or self._example or ""))

    @exclusively()
    def may_leave(self) -> bool:
        """Ask about unsaved changes, if there are any."""
        self._commit_typing()
        if not self._document.is_modified:
            return True
        document = self._document
        reason = "They will be lost if you do not."
        if document.has_unsaved_handout:
            reason = _HANDED_OUT if document.shows_kept_plan else _SUPERSEDED
        answer = ask_to_save(self._window, document.name, reason)
        return self.save() if answer is Answer.KEEP else answer is Answer.LOSE

    @exclusively()
    def new(self) -> None:
        if self.may_leave():
            self._show(blank_problem(), "Untitled")

    @exclusively()
    def new_from(self, importer: Callable[[], Problem | None]) -> None:
        """The open problem stays if `importer` gives none."""
        if self.may_leave() and (problem := importer()):
            self._show(problem, "Untitled", modified=True)
            self.imported.emit()

    @exclusively()
    def choose_and_open(self, title: str, filters: tuple[str, ...]) -> None:
        if path := choosing.choose_to_open(self._window, title, filters):
            self.open(path)

    @exclusively()
    def open(self, path: Path, importer: Importer | None = None, **load_options: Any) -> bool:
        """A table is previewed first, unless `load_options` already say how to read it."""
        if not self.may_leave():
            return False
        path = path.absolute()
        # Taken first, so that a change made while the file is being read is noticed too.
        stamp = _stamp_of(path)
        is_plain = all(value is None for value in load_options.values())
        if is_plain and stamp is not None and (is_layer_file(path) or not is_problem_file(path)):
            importer = importer or self._import_file
        problem = importer(path) if importer else self._read(path, **load_options)
        if problem is None:
            if stamp is None:
                self.recent.forget(path)
            return False
        if is_plain and not importer and path.suffix.lower() == choosing.PROBLEM_SUFFIX:
            self._show(problem, path.name, path=path, stamp=stamp)
        else:
            # Save must never write over the user's own table.
            self._show(problem, path.stem, modified=True)
        if importer:
            self.imported.emit()
        self.recent.remember(path)
        choosing.remember_folder(path)
        return True

    @exclusively()
    def open_example(self, path: Path) -> None:
        if self.may_leave() and (problem := self._read(path)):
            self._show(problem, problem.title)
            self._example = path

    def reload(self) -> None:
        if self._document.path is not None:
            self.open(self._document.path)

    @exclusively()
    def recover(self, copy: RecoveryCopy) -> bool:
        """Show a copy that a crash left behind, as the unsaved changes that they were."""
        if not self.may_leave() or (problem := self._read(copy.problem_path)) is None:
            return False
        owner = copy.owner
        self.autosave.adopt(copy)
        path = Path(owner.path) if owner.path else None
        self._show(problem, owner.name, path=path, stamp=owner.stamp, modified=True)
        text = "Your unsaved changes are back. Save to keep them."
        self._document.noticed.emit(Notice(text, about=lambda _: self._document.is_modified))
        return True

    def save(self) -> bool:
        path = self._document.path
        return self.save_as() if path is None else self.save_to(path)

    @exclusively()
    def save_as(self) -> bool:
        path = choosing.choose_to_save(self._window, "Save As", self._stem(), _SAVE_KINDS)
        return path is not None and self.save_to(path)

    @exclusively()
    def save_to(self, path: Path) -> bool:
        if path == self._document.path and self.changed_on_disk:
            answer = ask_about_other_changes(self._window, path)
            if answer is not Answer.LOSE:
                return answer is Answer.KEEP and self.save_as()
        self._commit_typing()
        problem, shown = self._document.problem, self._document.answer
        if not self._write(self._document.problem_to_save, path, self._document.solution):
            return False
        self._stamp = _stamp_of(path)
        self._document.mark_saved(problem, shown, path)
        self.recent.remember(path)
        self.message.emit(f"Saved {path}")
        return True

    @exclusively()
    def save_exercise(self) -> None:
        """Write a copy that opens unsolved. The document and its own file stay as they are."""
        self._commit_typing()
        document, plan = self._document, self._document.problem.plan
        has_plan = plan is not None and plan.any()
        answer = ask_about_own_plan(self._window) if has_plan else Answer.LOSE
        if answer is Answer.CANCEL:
            return
        stem = f"{self._stem()} exercise"
        path = choosing.choose_to_save(self._window, "Save as Exercise", stem, _SAVE_KINDS)
        if path is None:
            return
        if document.path and path.resolve() == document.path.resolve():
            text = f"{quoted(path.name)} is open here, and would be lost. Choose another name."
            show_warning(self._window, "Not Saved", text)
            return
        plan = plan if answer is Answer.KEEP else None
        # Reload from Source could bring back a plan that was left out.
        exercise = replace(document.problem, plan=plan, answer=None, origin=None, is_exercise=True)
        if self._write(exercise, path):
            self.recent.remember(path)
            self.message.emit(f"Saved {path}, which opens unsolved")
            if (shown := document.solution) and _asks_for_more(shown):
                show_warning(self._window, "Not Everything Was Saved", _NOT_IN_AN_EXERCISE)

    @exclusively()
    def export(self) -> None:
        from tmtp_desktop.formats.tables.export import what_is_lost  # not needed at start-up

        self._commit_typing()
        path = choosing.choose_to_save(self._window, "Export Problem", self._stem(), _EXPORT_KINDS)
        problem = self._document.problem_to_save
        if path is not None and self._write(problem, path):
            self.message.emit(f"Exported {path}")
            if lost := what_is_lost(problem, path):
                show_warning(self._window, "Not Everything Was Exported", "\n\n".join(lost))

    def _show(self, problem: Problem, name: str, stamp: str | None = None, **file: Any) -> None:
        self._stamp, self._example = stamp, None
        self._document.replace(problem, name=name, **file)

    def _read(self, path: Path, **options: Any) -> Problem | None:
        def read(progress: Progress) -> Problem:
            report, should_stop = progress.on_progress, progress.should_stop
            return load(path, **options, on_progress=report, should_stop=should_stop)

        return attempt(self._window, f"Opening {path.name}…", "Not Opened", read)

    def _write(self, problem: Problem, path: Path, solution: Solution | None = None) -> bool:
        def write(progress: Progress) -> bool:
            report, should_stop = progress.on_progress, progress.should_stop
            save(problem, path, solution=solution, on_progress=report, should_stop=should_stop)
            return True

        remark = "Your work is still open here."
        return bool(attempt(self._window, f"Saving {path.name}…", "Not Saved", write, remark))

    def _stem(self) -> str:
        return self._document.name.removesuffix(choosing.PROBLEM_SUFFIX)

    def _owner(self) -> Owner:
        path = self._document.path
        return Owner(self._document.name, str(path) if path else None, self._stamp)


def _asks_for_more(solution: Solution) -> bool:
    """Whether it had a deadline or the fewest trips, which only a saved answer keeps."""
    is_for_fewest_trips = solution.is_searched and not solution.problem.has_fleet
    return solution.deadline is not None or is_for_fewest_trips


def _stamp_of(path: Path) -> str | None:
    """Text that changes whenever the file does. None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return f"{status.st_mtime_ns} {status.st_size}"
