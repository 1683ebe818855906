"""Carry out the grid's commands: small ones at once, large ones beside the window."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.tables.offers import Offer
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.grid.cells import CellRange
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.model.edits import Edit
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem

Result = TypeVar("Result")

MOST_CELLS_AT_ONCE = 20_000
PASTE = "Paste"


@dataclass(frozen=True)
class Revision:
    """One undoable step, what to tell the user about it, and what to select after it."""

    text: str
    edit: Edit
    note: str = ""
    cells: CellRange | None = None
    offers: tuple[Offer, ...] = ()


@dataclass(frozen=True)
class Referral:
    """What the grid cannot settle by itself, and leaves to another part of the window."""

    places: str = ""
    questioned_table: object = None


Outcome = Revision | Referral | None
_Applied = tuple[Revision, tuple[Problem, Edit]] | Referral | None


class RevisionRunner(QObject):
    """Work is given a `Progress`, which raises `Stopped` on Cancel."""

    revised = Signal(object)
    referred = Signal(object)
    refused = Signal(str)
    busy_changed = Signal(str)
    """What is being done, or nothing when it has ended."""
    progressed = Signal(object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._doing = ""
        self.is_committing = False
        self._deliver: Callable[[Any], None] | None = None
        self._tasks = TaskRunner(self)
        self._tasks.reported.connect(self.progressed)
        self._tasks.refused.connect(self.refused)
        self._tasks.succeeded.connect(self._succeed)
        self._tasks.running_changed.connect(self._announce)
        document.changed.connect(self._abandon)
        document.replaced.connect(self.cancel)

    @property
    def is_busy(self) -> bool:
        return self._tasks.is_running

    def revise(self, doing: str, cells: int, build: Callable[[Progress], Outcome]) -> bool:
        """Apply what `build` makes of the present problem. False if it was refused at once."""
        problem = self._document.problem

        def work(progress: Progress) -> _Applied:
            built = build(progress)
            return (built, built.edit.apply(problem)) if isinstance(built, Revision) else built

        return self.run(doing, cells, work, self._commit)

    def run(
        self,
        doing: str,
        cells: int,
        work: Callable[[Progress], Result],
        deliver: Callable[[Result], None],
    ) -> bool:
        if self.is_busy:
            self.refused.emit(f"{self._doing} is still under way. Wait for it, or cancel it.")
            return False
        if cells > MOST_CELLS_AT_ONCE:
            self._doing, self._deliver = doing, deliver
            self._tasks.start(lambda task: work(_progress_of(task)))
            return True
        try:
            result = work(UNWATCHED)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        deliver(result)
        return True

    def cancel(self) -> None:
        self._tasks.stop()

    def close(self) -> None:
        self._tasks.close()

    def _commit(self, result: _Applied) -> None:
        if isinstance(result, Referral):
            self.referred.emit(result)
        elif result is not None:
            revision, outcome = result
            self.is_committing = True
            self._document.commit(revision.text, revision.edit, outcome)
            self.is_committing = False
            self.revised.emit(revision)

    def _succeed(self, result: object) -> None:
        deliver, self._deliver = self._deliver, None
        assert deliver is not None
        deliver(result)

    def _announce(self, is_running: bool) -> None:
        self.busy_changed.emit(self._doing if is_running else "")

    def _abandon(self) -> None:
        if self.is_busy:
            self.cancel()
            # Later, since the step that is being made dismisses what was said before it.
            reason = f"{self._doing} was cancelled, because the problem changed."
            QTimer.singleShot(0, self, lambda: self.refused.emit(reason))


def _progress_of(task: Task) -> Progress:
    """Reports each whole percent once, so that the window's queue stays short."""
    shown = -1

    def report(share: float) -> None:
        nonlocal shown
        if int(share * 100) != shown:
            shown = int(share * 100)
            task.report(share)

    return Progress(report, task.should_stop)
