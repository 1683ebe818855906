"""Solve the document's problem beside the window, and know whether the answer still fits it."""

import dataclasses
import math
import time
from enum import Enum, auto
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from tmtp_desktop.analysis.deliveries import who_goes_without
from tmtp_desktop.analysis.own_plan import gain
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.model.roads_edits import is_out_of_date
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.step import Step

_TYPING_PAUSE_MILLISECONDS = 150
_QUICK_SECONDS = 2.0
_SMALL_CELLS = 250_000


class State(Enum):
    IDLE = auto()
    WAITING = auto()
    """A solve will start once the typing pauses."""
    RUNNING = auto()
    STOPPED = auto()
    REFUSED = auto()
    """The problem cannot be solved as it is, and `refusal` says why."""


class _Answer(NamedTuple):
    solution: Solution
    gain: str
    who_goes_without: str
    seconds: float
    """Until the first plan, where a search then went on to improve it."""


class SolveController(QObject):
    """Runs one solve at a time. The last answer stays until another takes its place.

    A search over trips gives better and better answers while it runs, and Stop keeps the last.

    Call `shut_down` before the window goes away.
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
    refused = Signal(str)
    """A solve that the user asked for met bad input."""
    changed = Signal()
    """Any of the attributes and properties below may have changed."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.state = State.IDLE
        self.start = Start.AUTO
        self.as_i_type = False
        self.fewest_trips = False
        self.is_improving = False
        """The solution is the best so far of the search that is running."""
        self.refusal = ""
        self.is_outdated = False
        self.is_automatic = False
        """The latest solve followed from an edit, so it should not take the user's attention."""
        self.earlier: Solution | None = None
        """The answer from before the latest edits."""
        self._settled: Solution | None = None
        self._answer: _Answer | None = None
        self._deadline: float | Fraction | None = None
        self._deadline_unit = document.problem.time_unit
        self._is_shut_down = False
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.solve_again)
        self._runner = TaskRunner(self)
        self._runner.reported.connect(self._hear)
        self._runner.running_changed.connect(self._follow_runner)
        self._runner.succeeded.connect(self._accept)
        self._runner.refused.connect(self._refuse)
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._start_over)

    @property
    def solution(self) -> Solution | None:
        return self._answer.solution if self._answer else None

    @property
    def gain(self) -> str:
        """What the solution gained over the planner's own plan, if it started from that."""
        return self._answer.gain if self._answer else ""

    @property
    def who_goes_without(self) -> str:
        """Put into words on the solver's thread, since a long table would stall the window."""
        return self._answer.who_goes_without if self._answer else ""

    @property
    def deadline(self) -> float | Fraction | None:
        """The solution's deadline, unless its number means something else in a new time unit."""
        solution, unit = self.solution, self.document.problem.time_unit
        return solution.deadline if solution and solution.problem.time_unit == unit else None

    @property
    def is_running(self) -> bool:
        return self.state is State.RUNNING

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
        return self._answers_quickly() and not (self.solution and self.solution.roster)

    def solve(self, start: str | None = None, deadline: float | Fraction | None = None) -> None:
        """Solve at the user's request, from `start` or else from the usual one."""
        self.about_to_solve.emit()
        self.is_automatic, self._deadline = False, deadline
        self._run(Start(start or self.start))

    def solve_again(self) -> None:
        """Bring the answer up to date, with the deadline that it had."""
        self.is_automatic = True
        self._run(self.start)

    def set_as_i_type(self, as_i_type: bool) -> None:
        self.as_i_type = as_i_type
        self._follow_document()

    def set_fewest_trips(self, fewest_trips: bool) -> None:
        self.fewest_trips = fewest_trips
        self.solve(deadline=self.deadline)

    def take_fewer_trips(self, solution: Solution) -> None:
        """Show this plan for the same problem, and keep to the fewest trips from now on."""
        assert self._answer is not None
        self.fewest_trips = True
        self._enter(State.IDLE)
        self._accept(_Answer(solution, "", who_goes_without(solution), self._answer.seconds))

    def stop(self) -> None:
        if self.is_improving:
            self._enter(State.IDLE)
        elif self.state in (State.WAITING, State.RUNNING):
            self._deadline = self.deadline
            self._enter(State.STOPPED)

    def shut_down(self) -> None:
        self._is_shut_down = True
        self._enter(State.IDLE)
        self._runner.close()

    def _run(self, start: Start) -> None:
        if self._is_shut_down:
            return
        problem, deadline = self.document.problem, self._deadline
        # Asking the same question again should give a whole trace, not a plan that is done at once.
        # A search over trips, though, goes on from its best.
        is_searched = self.solution is not None and self.solution.roster is not None
        previous = (
            self.solution if self.is_outdated or deadline is not None or is_searched else None
        )
        run = partial(
            solve, problem, start, deadline, previous=previous, fewest_trips=self.fewest_trips
        )
        # A thread's own time ignores a busy machine, but also the worker process.
        clock = time.thread_time if math.prod(problem.shape) <= _SMALL_CELLS else time.monotonic

        def work(task: Task) -> _Answer:
            began, first_seconds = clock(), math.inf

            def answer(found: Solution) -> _Answer:
                nonlocal first_seconds
                first_seconds = min(first_seconds, clock() - began)
                gained = gain(found) if start is Start.PLAN else ""
                return _Answer(found, gained, who_goes_without(found), first_seconds)

            return answer(
                run(task.report, task.should_stop, on_best=lambda best: task.report(answer(best)))
            )

        self._enter(State.RUNNING)
        self._runner.start(work)
        self.started.emit(problem, start)

    def _enter(self, state: State) -> None:
        was_running, self.state, self.is_improving = self.is_running, state, False
        if state is not State.RUNNING:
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

    def _hear(self, report: Step | _Answer) -> None:
        if not isinstance(report, _Answer):
            self.stepped.emit(report)
        elif report.solution.time is not None:
            self.is_improving = True
            self._show(report)
            self.changed.emit()

    def _accept(self, answer: _Answer | None) -> None:
        self._show(answer)
        self._follow_document()

    def _show(self, answer: _Answer | None) -> None:
        self._answer = answer
        self.is_outdated = not self._answer_fits()
        self._remember_earlier()
        self.solution_changed.emit(self.solution)

    def _remember_earlier(self) -> None:
        solution, settled = self.solution, self._settled
        if solution is None:
            self.earlier = self._settled = None
        elif not is_out_of_date(solution.problem):  # or its times are about to change
            self._settled = solution
            if settled is not None and settled.problem is not solution.problem:
                self.earlier = settled

    def _refuse(self, reason: str) -> None:
        self.refusal = reason
        self._deadline = self.deadline
        self._enter(State.REFUSED)
        if not self.is_automatic:
            self.refused.emit(reason)

    def _start_over(self) -> None:
        self._deadline, self.fewest_trips = None, False
        self._enter(State.IDLE)
        self._accept(None)

    def _follow_document(self) -> None:
        if self._answer and self.document.problem.is_blank:  # as when a first paste is undone
            self._start_over()
            return
        if (unit := self.document.problem.time_unit) != self._deadline_unit:
            self._deadline, self._deadline_unit = self.deadline, unit
        if self.is_outdated == self._answer_fits():
            self.is_outdated = not self.is_outdated
            self.outdated_changed.emit(self.is_outdated)
        if self.is_running and not self.is_automatic:
            self.changed.emit()  # what the user asked for runs on, and may arrive outdated
        elif (self.is_outdated or self._answer is None) and self._solves_unasked():
            self._enter(State.WAITING)
        else:
            self._enter(State.IDLE)

    def _answers_quickly(self) -> bool:
        """As last timed, or else by size."""
        cells = math.prod(self.document.problem.shape)
        if self._answer and 0.5 <= cells / math.prod(self._answer.solution.problem.shape) <= 2:
            return self._answer.seconds <= _QUICK_SECONDS
        return cells <= _SMALL_CELLS

    def _solves_unasked(self) -> bool:
        is_on = self.as_i_type and not self._is_shut_down
        return is_on and self._answers_quickly() and not self.awaits_times

    def _answer_fits(self) -> bool:
        if self._answer is None:
            return True
        solved, current = self._answer.solution.problem, self.document.problem
        if solved is current:
            return True
        if solved.shape != current.shape or math.prod(current.shape) > _SMALL_CELLS:
            return False  # comparing large tables after each edit would stall the window
        if self._answer.solution.start is not Start.PLAN and current.plan is not solved.plan:
            solved, current = (dataclasses.replace(each, plan=None) for each in (solved, current))
        return solved == current
