"""Keep the document's times in step with its places, roads, speeds and closures.

Any edit may put the times out of date. They are computed beside the window, and join that edit's
step of the history.
"""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from tmtp_desktop.formats.lists.places.doubts import Doubt, find_doubts
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.roads_edits import (
    WriteComputed,
    all_points,
    is_out_of_date,
    lacks_crossings,
    moved,
)
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads import service


class State(Enum):
    SETTLED = auto()
    COMPUTING = auto()
    HALTED = auto()
    """Stopped or refused, with the times out of date or their ferries not known."""
    MISSING = auto()
    CHANGED = auto()


class _Outcome(NamedTuple):
    problem: Problem
    edit: WriteComputed | None = None
    doubts: tuple[Doubt, ...] = ()
    error: InputError | None = None


class TimesKeeper(QObject):
    changed = Signal()
    progressed = Signal(object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.state, self.cause = State.SETTLED, ""
        self._doubted: list[tuple[Floats, Doubt]] = []
        self._file: tuple[str, str] | None = None
        self._has_hidden_crossings = False
        """The times were opened without ferries or gaps that they have, so Undo can lose those."""
        self._runner = TaskRunner(self)
        self._runner.reported.connect(self.progressed)
        self._runner.succeeded.connect(self._accept)
        self._runner.refused.connect(lambda cause: self._enter(State.HALTED, cause))
        document.changed.connect(self._follow)
        document.replaced.connect(self._start_over)
        self._follow()

    @property
    def doubts(self) -> list[Doubt]:
        """About places that were moved or added, and still lie there. Sources are counted first."""
        if not self._doubted or self.document.problem.roads is None:
            return []
        points = all_points(self.document.problem)
        return [
            doubt._replace(place=place)
            for point, doubt in self._doubted
            for place in np.flatnonzero((points == point).all(axis=1)).tolist()
        ]

    def dismiss(self, doubts: list[Doubt]) -> None:
        points = all_points(self.document.problem)[[doubt.place for doubt in doubts]]
        self._doubted = [
            each for each in self._doubted if not (points == each[0]).all(axis=1).any()
        ]
        self.changed.emit()

    def look_again(self) -> None:
        """At the roads file, and at the times."""
        problem = self.document.problem
        if problem.roads is not None:
            self._runner.start(lambda task: _work(problem, task))
            self._enter(State.COMPUTING if is_out_of_date(problem) else State.SETTLED)

    def stop(self) -> None:
        if self.state is State.COMPUTING:
            self._runner.stop()
            self._enter(State.HALTED)

    def shut_down(self) -> None:
        self._runner.close()

    def _start_over(self) -> None:
        self._file, self._doubted = None, []
        self._runner.stop()
        self._follow()

    def _follow(self) -> None:
        problem = self.document.problem
        travel = _travel_of(problem)
        file = (travel.file, travel.fingerprint) if travel else None
        is_new_file, self._file = file != self._file, file
        if travel is None:
            self._runner.stop()
            self._enter(State.SETTLED)
        elif is_new_file:
            self._doubted, self._has_hidden_crossings = [], False
            self.look_again()
        elif not self._is_behind(problem):
            is_about_file = self.state in (State.MISSING, State.CHANGED)
            self._enter(*((self.state, self.cause) if is_about_file else (State.SETTLED, "")))
        elif self._runner.is_running:
            # Stopping would end the worker, and with it the network that it has loaded.
            self._enter(State.COMPUTING)
        else:
            self.look_again()

    def _accept(self, outcome: _Outcome) -> None:
        if (error := outcome.error) is not None:
            states = {service.RoadsMissing: State.MISSING, service.RoadsChanged: State.CHANGED}
            self._enter(states.get(type(error), State.HALTED), str(error))
            return
        self._enter(State.SETTLED)
        problem = self.document.problem
        if outcome.edit and not is_out_of_date(outcome.problem):
            # With nothing to tell, a file that was only opened stays unchanged.
            self._has_hidden_crossings |= bool(outcome.edit.crossings or outcome.edit.notices)
        if not self._is_behind(problem):
            return
        if outcome.edit is None or not _needs_the_same(problem, outcome.problem):
            self.look_again()
            return
        points = all_points(problem)
        self._doubted += [(points[doubt.place], doubt) for doubt in outcome.doubts]
        self.document.amend(outcome.edit, "Compute Times")

    def _is_behind(self, problem: Problem) -> bool:
        return is_out_of_date(problem) or (self._has_hidden_crossings and lacks_crossings(problem))

    def _enter(self, state: State, cause: str = "") -> None:
        self.state, self.cause = state, cause
        self.changed.emit()


def _work(problem: Problem, task: Task) -> _Outcome:
    roads = problem.roads
    assert roads is not None
    try:
        service.check(roads.travel, task.should_stop)
        if not is_out_of_date(problem):
            if lacks_crossings(problem):
                return _Outcome(problem, service.look_for_crossings(problem, task.should_stop))
            return _Outcome(problem)
        edit = service.compute_times(problem, task.should_stop, task.report)
        is_new = np.concatenate([moved(problem, side) for side in Side])
        is_new |= roads.computed_for is None or roads.computed_for[0].file != roads.travel.file
        if not is_new.any():
            return _Outcome(problem, edit)
        doubts, notice = find_doubts(all_points(problem), roads.travel, task.should_stop)
    except InputError as error:
        return _Outcome(problem, error=error)
    if notice and is_new.all():
        edit = replace(edit, notices=(notice,))
    return _Outcome(problem, edit, tuple(doubt for doubt in doubts if is_new[doubt.place]))


def _travel_of(problem: Problem) -> Travel | None:
    return problem.roads.travel if problem.roads else None


def _needs_the_same(problem: Problem, other: Problem) -> bool:
    first, second = ((_travel_of(each), each.time_unit, each.shape) for each in (problem, other))
    return first == second and np.array_equal(
        all_points(problem), all_points(other), equal_nan=True
    )
