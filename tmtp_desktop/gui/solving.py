"""Solve the document's problem beside the window, and know whether the answer still fits it."""

import math
import time
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from tmtp_desktop.gui.answers import SMALL_CELLS, ShownAnswer
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads_edits import is_out_of_date
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.kept import MENDED, NO_LONGER_HOLDS, saved_answer
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.solve import checked_deadline
from tmtp_desktop.solver.step import Step
from tmtp_desktop.worker import WorkerDied

_TYPING_PAUSE_MILLISECONDS = 150
_QUICK_SECONDS = 2.0


class State(Enum):
    """The events, and where each leads:

    Solve, or a saved answer is opened      SOLVING
    an edit, unless SOLVING                 WAITING if solving as I type, else IDLE
    the typing pauses                       UPDATING
    the answer arrives                      as after an edit
    Stop                                    IDLE if a search has shown a plan, else STOPPED
    bad input                               REFUSED from SOLVING, NOT_READY from UPDATING
    the worker process dies                 FAILED
    the window closes                       CLOSED, which is never left
    """

    IDLE = auto()
    WAITING = auto()
    SOLVING = auto()
    UPDATING = auto()
    STOPPED = auto()
    REFUSED = auto()
    NOT_READY = auto()
    FAILED = auto()
    CLOSED = auto()


class _Setback(NamedTuple):
    state: State
    reason: str


class SolveController(QObject):
    """Runs one solve at a time. The last answer stays until another takes its place.

    A search over trips gives better and better answers while it runs, and Stop keeps the last.
    An exercise gets its first answer only from `solve`. Call `shut_down` before the window goes
    away.
    """

    about_to_solve = Signal()
    """The user asked for a solve: the last chance to accept what is being typed."""
    started = Signal(object, object)
    """Carries the `Problem` and the `Start`."""
    stepped = Signal(object)
    solution_changed = Signal(object)
    outdated_changed = Signal(bool)
    """The same answer has ceased to fit the problem, or fits it again."""
    running_changed = Signal(bool)
    changed = Signal()
    """Any of the attributes and properties below may have changed."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.start, self.as_i_type, self.fewest_trips = Start.AUTO, False, False
        self.state = State.IDLE
        self.reason = ""
        """Why the state is REFUSED, NOT_READY or FAILED."""
        self.is_outdated = False
        self.earlier: ShownAnswer | None = None
        """The answer from before the latest edits."""
        self._settled: ShownAnswer | None = None
        self._before_run: ShownAnswer | None = None
        self._deadline_in: tuple[str, Fraction | None] = "", None

        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.solve_again)
        self._runner = TaskRunner(self)
        self._runner.reported.connect(self._hear)
        self._runner.running_changed.connect(self._follow_runner)
        self._runner.succeeded.connect(self._finish)
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._open)

    @property
    def solution(self) -> Solution | None:
        return self.document.solution

    @property
    def deadline(self) -> Fraction | None:
        """The one in force. It ends with its time unit, since the number would mean another."""
        unit, deadline = self._deadline_in
        return deadline if unit == self.document.problem.time_unit else None

    @property
    def is_running(self) -> bool:
        return self.state in (State.SOLVING, State.UPDATING)

    @property
    def is_improving(self) -> bool:
        """Whether the solution is the best so far of the search that is running."""
        return self.is_running and self.document.answer is not self._before_run

    @property
    def last_plan(self) -> Solution | None:
        """The answer from before the latest edits, if it has a plan to start from."""
        answer = self.document.answer if self.is_outdated else self.earlier
        return answer.solution if answer and answer.solution.shipments else None

    @property
    def awaits_times(self) -> bool:
        """Whether no time is entered yet, so that the table is still in the making."""
        problem = self.document.problem
        is_computed = problem.roads is not None and not is_out_of_date(problem)
        parts = problem.times[0], problem.times  # the first row nearly always settles it
        return not is_computed and all(np.isnan(part).all() for part in parts)

    @property
    def is_quick(self) -> bool:
        """Whether more solves are cheap enough to do unasked, which a search over trips is not."""
        return self._answers_quickly() and (not self.solution or self.solution.timetable is None)

    def solve(self, start: str | None = None, deadline: float | Fraction | None = None) -> None:
        """Solve at the user's request, from `start` or else from the usual one."""
        self.about_to_solve.emit()
        self._deadline_in = self.document.problem.time_unit, checked_deadline(deadline)
        self._run(State.SOLVING, Start(start or self.start))

    def solve_again(self, start: Start | None = None) -> None:
        """Bring the answer up to date, with the deadline that it had.

        If it is up to date, its plan stays, and only the steps that lead to it may change.
        """
        if not self._awaits_solve:
            self._run(State.UPDATING, start or self.start)

    def set_start(self, start: Start) -> None:
        self.start = start
        if self.solution or self.is_running:
            self.solve_again()

    def set_as_i_type(self, as_i_type: bool) -> None:
        self.as_i_type = as_i_type
        self._follow_document()

    def set_fewest_trips(self, fewest_trips: bool) -> None:
        self.fewest_trips = fewest_trips
        if not self._awaits_solve:
            self.solve(deadline=self.deadline)

    def take_fewer_trips(self, solution: Solution) -> None:
        """Show this plan for the same problem, and keep to the fewest trips from now on."""
        assert self.document.answer is not None
        self.fewest_trips = True
        self._enter(State.IDLE)
        self._finish(ShownAnswer.of(solution, self.document.answer.seconds))

    def stop(self) -> None:
        if self.is_improving:
            self._enter(State.IDLE)
        elif self.is_running or self.state is State.WAITING:
            self._finish(_Setback(State.STOPPED, ""))

    def shut_down(self) -> None:
        self._enter(State.CLOSED)
        self._runner.close()

    def _open(self) -> None:
        self._start_over()
        if (saved := self.document.problem.answer) and not self._awaits_solve:
            self._deadline_in = self.document.problem.time_unit, saved.deadline
            self.fewest_trips = saved.fewest_trips
            self._run(State.SOLVING, Start.AUTO, reopening=True)

    def _start_over(self) -> None:
        self._deadline_in, self.fewest_trips = ("", None), False
        self._enter(State.IDLE)
        self._show(None)
        self._follow_document()

    def _run(self, state: State, start: Start, *, reopening: bool = False) -> None:
        if self.state is State.CLOSED:
            return
        problem, kept = self.document.problem, self._to_keep(start)
        overtaken = self.solution if self.is_outdated or self.deadline is not None else None
        in_file = None if overtaken else problem.answer
        previous = self.last_plan if start is Start.PREVIOUS else overtaken
        asked = Request(start, self.deadline, self.fewest_trips, previous=previous)
        if reopening or (state is State.UPDATING and kept and _is_converted(kept.problem, problem)):
            asked = replace(asked, seconds=0)
        # A thread's own time ignores a busy machine, but also the worker process.
        clock = time.thread_time if math.prod(problem.shape) <= SMALL_CELLS else time.monotonic

        def work(task: Task) -> ShownAnswer | _Setback:
            from tmtp_desktop.solver import dispatch  # late, as in `solve`

            began, first_seconds = clock(), math.inf

            def shown(found: Solution) -> ShownAnswer:
                nonlocal first_seconds
                first_seconds = min(first_seconds, clock() - began)
                return ShownAnswer.of(found, first_seconds, task.should_stop)

            request = replace(
                asked,
                kept=saved_answer(kept, problem) if kept else in_file,
                on_step=task.report,
                on_best=lambda best: task.report(shown(best)._replace(is_interim=True)),
                should_stop=task.should_stop,
            )
            ask = dispatch.answer if state is State.SOLVING else dispatch.follow
            try:
                if reopening:
                    found = dispatch.reopen(problem, request)
                    return shown(found)._replace(is_saved=NO_LONGER_HOLDS not in found.notices)
                return shown(ask(problem, dispatch.with_whole_method(problem, request)))
            except InputError as error:
                return _Setback(
                    State.REFUSED if state is State.SOLVING else State.NOT_READY, str(error)
                )
            except WorkerDied as error:
                return _Setback(State.FAILED, str(error))

        self._before_run = self.document.answer
        self._enter(state)
        self._runner.start(work)
        self.started.emit(problem, start)

    def _to_keep(self, start: Start) -> Solution | None:
        """The plan that stays, unless it has ceased to hold or a better one is found."""
        shown, kept = self.solution, self.document.kept
        if shown and (shown.is_searched or not (self.is_outdated or start is Start.PLAN)):
            return shown
        return kept.solution if kept and start is not Start.PLAN else None

    def _enter(self, state: State) -> None:
        if self.state is State.CLOSED:
            return
        was_running, self.state = self.is_running, state
        if not self.is_running:
            self._runner.stop()
        if state is State.WAITING:
            self._pause.start()
        else:
            self._pause.stop()
        if was_running != self.is_running:
            self.running_changed.emit(self.is_running)
        self.changed.emit()

    def _follow_runner(self, is_running: bool) -> None:
        if self.is_running and not is_running:
            self._enter(State.IDLE)

    def _hear(self, report: Step | ShownAnswer) -> None:
        if isinstance(report, Step):
            self.stepped.emit(report)
        elif report.solution.time is not None:
            self._show(report)
            self.changed.emit()

    def _finish(self, outcome: ShownAnswer | _Setback) -> None:
        if isinstance(outcome, _Setback):
            if shown := self.solution:  # whose deadline stays in force with it
                self._deadline_in = shown.problem.time_unit, shown.deadline
            self.reason = outcome.reason
            self._enter(outcome.state)
            return
        self._show(outcome)
        if told := [each for each in outcome.solution.notices if each in (NO_LONGER_HOLDS, MENDED)]:
            self.document.noticed.emit(Notice(" ".join(told), about=lambda _: self.solution))
        self._follow_document()

    def _show(self, answer: ShownAnswer | None) -> None:
        self.document.show_answer(answer)
        self.is_outdated = not (answer is None or answer.fits(self.document.problem))
        if answer is None:
            self.earlier = self._settled = None
        elif not is_out_of_date(answer.solution.problem):  # or its times are about to change
            if self._settled and self._settled.solution.problem is not answer.solution.problem:
                self.earlier = self._settled
            self._settled = answer
        self.solution_changed.emit(self.solution)

    def _follow_document(self) -> None:
        problem, answer = self.document.problem, self.document.answer
        if answer and problem.is_blank:  # as when a first paste is undone
            self._start_over()
            return
        is_outdated = not (answer is None or answer.fits(problem))
        if is_outdated and self.state is not State.SOLVING and (back := self._answer_from_before()):
            self._enter(State.IDLE)
            self._show(back)
        elif is_outdated != self.is_outdated:
            self.is_outdated = is_outdated
            self.outdated_changed.emit(is_outdated)
        if self.state is State.SOLVING:
            self.changed.emit()  # what the user asked for runs on, and may arrive outdated
        elif (self.is_outdated or answer is None) and self._solves_unasked():
            self._enter(State.WAITING)
        else:
            self._enter(State.IDLE)

    def _answer_from_before(self) -> ShownAnswer | None:
        """After Undo, the very plan that was shown, saved or printed comes back."""
        problem = self.document.problem
        for answer in filter(None, (self.earlier, self.document.kept)):
            was_asked = answer.solution.deadline, answer.solution.is_searched
            if was_asked == (self.deadline, self.fewest_trips or problem.has_fleet) and answer.fits(
                problem
            ):
                return answer
        return None

    @property
    def _awaits_solve(self) -> bool:
        return self.document.is_exercise and not self.is_running

    def _answers_quickly(self) -> bool:
        """As last timed, or else by size."""
        cells, answer = math.prod(self.document.problem.shape), self.document.answer
        if answer and 0.5 <= cells / math.prod(answer.solution.problem.shape) <= 2:
            return answer.seconds <= _QUICK_SECONDS
        return cells <= SMALL_CELLS

    def _solves_unasked(self) -> bool:
        is_wanted = self.as_i_type and not self.document.is_exercise
        return is_wanted and self._answers_quickly() and not self.awaits_times


def _is_converted(before: Problem, after: Problem) -> bool:
    """Whether the same lines have another time unit, which is no reason for other trips."""
    is_alike = all(before.lines(side).names == after.lines(side).names for side in Side)
    return is_alike and before.time_unit != after.time_unit
