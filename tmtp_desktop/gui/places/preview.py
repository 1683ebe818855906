"""The preview of a list of places: give roles and amounts, cure coordinates, choose the roads."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QMenu,
    QPushButton,
    QWidget,
)

from tmtp_desktop.formats.choices import Choices
from tmtp_desktop.formats.lists.places.doubts import (
    Doubt,
    cure_for,
    describe,
    find_doubts,
    grouped,
    refuse_grave,
)
from tmtp_desktop.formats.lists.places.place import PlaceList
from tmtp_desktop.formats.lists.places.problem import (
    completed_by,
    fault_of,
    goods_unit_of,
    merging,
    problem_of,
)
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.places import opening
from tmtp_desktop.gui.places.column_roles import ColumnRoles
from tmtp_desktop.gui.places.locating import locate
from tmtp_desktop.gui.places.offers import Button, Offers, PlacesOffer
from tmtp_desktop.gui.places.opening import Opened
from tmtp_desktop.gui.places.places_table import PlacesTable
from tmtp_desktop.gui.places.travel_form import TravelForm
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, OneLine
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.gui.widgets.questions import may_discard
from tmtp_desktop.model.errors import InputError, raise_if_stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed
from tmtp_desktop.roads import service

_Button = QDialogButtonBox.StandardButton


class _Findings(NamedTuple):
    """By the places' numbers."""

    faults: dict[int, str]
    doubts: list[Doubt]
    refusal: str = ""


class PlacesDialog(QDialog):
    """Once accepted, `problem` has its times. With `into`, they are merged into that problem."""

    def __init__(
        self,
        opened: Opened,
        travel: Travel | None,
        parent: QWidget,
        into: Problem | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add Places" if into else "Places")
        self.resize(self.screen().availableSize().boundedTo(QSize(1100, 720)) * 0.92)
        self.problem: Problem | None = None
        self._into = into
        self._findings, self._is_stale = _Findings({}, []), False
        self.table, self.form, self.offers = PlacesTable(), TravelForm(travel), Offers()
        self._model = self.table.model
        self.columns, self._summary, self._remark = ColumnRoles(), OneLine(), OneLine()
        self.more = QPushButton("&Add Another List", autoDefault=False)
        self.more.setMenu(menu := QMenu(self))
        menu.addAction("From a &File…", lambda: self.columns.add(opening.choose_and_read(self)))
        menu.addAction(
            "From the &Clipboard",
            lambda: self.columns.add(opening.read_text(QApplication.clipboard().text(), self)),
        )
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.ok = self.buttons.button(_Button.Ok)
        self.ok.setText("Put in the Problem" if into else "Compute &Times")
        travel_part = column(Heading("Travel times from"), self.form, spacing=4)
        bottom = row(self.more, self._summary, self.buttons, grow=self._summary, spacing=10)
        parts = travel_part, self.columns, self.table, self._remark, self.offers, bottom
        column(*parts, into=self, grow=self.table, margins=(12, 12, 12, 12), spacing=10)
        travel_part.setVisible(into is None)
        self._runner = TaskRunner(self)
        self._runner.succeeded.connect(self._show_findings)
        self._runner.refused.connect(lambda cause: self._show_findings(_Findings({}, [], cause)))
        self._runner.reported.connect(self.offers.show_share)
        for signal in (self.form.changed, self._model.edited):
            signal.connect(self._check)
        self.columns.changed.connect(self._show_files)
        self.table.locate.clicked.connect(lambda: self._locate(self.table.selected))
        self.buttons.accepted.connect(self._finish)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self._runner.close)
        self.columns.add(opened)
        self.table.view.setFocus()

    @property
    def _roads(self) -> Travel | None:
        return travel if (travel := self.form.travel) and travel.file else None

    @property
    def is_checking(self) -> bool:
        return self._runner.is_running

    def reject(self) -> None:
        if not self._model.is_edited or may_discard(
            self, "Places", "Discard what you have changed in these places?"
        ):
            super().reject()

    def _show_files(self) -> None:
        listings = [each.listing for each in self.columns.files]
        if self._into:
            listings = [completed_by(each, self._into)[0] for each in listings]
        self._findings = _Findings({}, [])
        self._model.show_places([each.places for each in listings])
        self._remark.say(" ".join(self._listing().notices))
        self._remark.setVisible(bool(self._remark.text()))

    def _listing(self) -> PlaceList:
        notices = tuple(notice for each in self.columns.files for notice in each.listing.notices)
        return PlaceList(tuple(self._model.places[n] for n in self._model.kept), notices)

    def _check(self) -> None:
        """One check at a time: stopping one would end the worker, which holds the network."""
        self._is_stale = self._runner.is_running
        if not self._is_stale:
            self._runner.start(
                partial(_examine, self._listing(), self._model.kept, self.form.travel)
            )
        self._refresh()

    def _show_findings(self, findings: _Findings) -> None:
        if self._is_stale:
            self._check()
            return
        self._findings = findings
        remarks = {doubt.place: doubt.cause for doubt in findings.doubts} | findings.faults
        self.table.show_remarks({n: text[0].upper() + text[1:] for n, text in remarks.items()})
        self._refresh()

    def _refresh(self) -> None:
        self.offers.show_offers(list(self._offers()))
        sides = [self._model.places[number].side for number in self._model.kept]
        counts = [counted(sides.count(side), side.noun) for side in Side]
        out = len(self._model.places) - len(sides)
        left_out = f", {out:,} left out" * bool(out)
        self.table.locate.setVisible(self._roads is not None)
        self._summary.say(" and ".join(counts) + left_out)
        has_all = None not in sides and bool(sides if self._into else set(sides) == set(Side))
        is_sound = not self._findings.faults and not any(d.is_grave for d in self._findings.doubts)
        is_clear = not any(self.columns.questions())
        self.ok.setEnabled(
            has_all
            and is_sound
            and is_clear
            and not self._findings.refusal
            and bool(self.form.travel or self._into)
        )

    def _offers(self) -> Iterator[PlacesOffer]:
        """What stands in the way comes first, in the order in which a planner would settle it."""
        places, findings = self._model.places, self._findings
        questions = list(self.columns.questions())
        yield from questions[:1]  # its answer may settle the next
        if findings.refusal:
            yield PlacesOffer(findings.refusal)
        elif not (self.form.travel or self._into):
            text = "Choose the roads to compute times on, or else straight lines and a speed."
            yield PlacesOffer(text, [("Choose Roads…", self.form.choose.click)])
        yield from self._about_roles()
        lost = [number for number in self._model.kept if places[number].unread]
        if lost and not questions:
            yield self._about_lost(lost)
        if faults := [number for number in findings.faults if not places[number].unread]:
            more = f" {counted(len(faults) - 1, 'more place')} cannot be read." * (len(faults) > 1)
            text = f"{places[faults[0]].label}: {findings.faults[faults[0]]}{more}"
            show, leave = partial(self.table.select, faults), partial(self._model.leave_out, faults)
            yield PlacesOffer(text, [("Show", show), ("Leave Out", leave)])
        groups = grouped(findings.doubts)
        yield from (self._about(group) for group in groups if group[0].is_grave)
        for side in () if self._into or questions else Side:
            if blank := [
                n for n in self._model.kept if places[n].side is side and not places[n].amount
            ]:
                text = f"The {side.amount_noun} of {counted(len(blank), side.noun)} is blank."
                buttons: list[Button] = [("Fill In", partial(self.table.ask_amount, blank))]
                buttons[:0] = self.columns.other_amounts(self._model.keys[blank[0]][0])
                yield PlacesOffer(f"{text} Fill it in now, or later in the table.", buttons)
        yield from (self._about(group) for group in groups if not group[0].is_grave)

    def _about_lost(self, lost: list[int]) -> PlacesOffer:
        first = self._model.places[lost[0]]
        text = f"{first.label}: {first.unread}"
        if len(lost) > 1:
            names = listed(PlaceList(tuple(self._model.places[n] for n in lost)).names, most=3)
            text = f"{counted(len(lost), 'place')} have no usable coordinates: {names}."
        button: Button = ("Show", partial(self.table.select, lost))
        if self._roads:
            button = ("Find on the Map…", partial(self._locate, lost))
        elif not self._into:
            text += " With roads, you can find places by name."
        return PlacesOffer(text, [button, ("Leave Out", partial(self._model.leave_out, lost))])

    def _about_roles(self) -> Iterator[PlacesOffer]:
        sides = {number: self._model.places[number].side for number in self._model.kept}
        lacking = [side for side in Side if side not in sides.values()]
        if not (open_ := [number for number, side in sides.items() if side is None]):
            if lacking and not self._into:
                yield PlacesOffer(
                    f"There is no {lacking[0].noun}. Select some, or add another list."
                )
        elif len(lacking) == len(Side) and not self._into:
            yield PlacesOffer(
                "No place has a role yet. Select those that have the goods, and click Source."
            )
        else:
            buttons = [
                (f"Make {side.plural.title()}", partial(self.table.give_role, open_, side))
                for side in lacking or Side
            ]
            yield PlacesOffer(f"The role of {counted(len(open_), 'place')} is not known.", buttons)

    def _about(self, group: list[Doubt]) -> PlacesOffer:
        names = PlaceList(tuple(self._model.places)).names
        cure = [(cure_for(group), partial(self._cure, group))] * bool(group[0].cured)
        leave = partial(self._model.leave_out, [doubt.place for doubt in group])
        return PlacesOffer(describe(group, names), [*cure, ("Leave Out", leave)])

    def _locate(self, numbers: list[int]) -> None:
        places = self._model.places
        others = (
            number for number in {*self._model.kept} - {*numbers} if not places[number].unread
        )
        placed = {number: (places[number].name, places[number].point) for number in others}
        names = {number: places[number].name for number in numbers}
        if self._roads and (points := locate(self, self._roads, names, placed)):
            self._model.take_back(points)
            self._model.move(points)

    def _cure(self, group: list[Doubt]) -> None:
        self._model.move({doubt.place: doubt.cured for doubt in group if doubt.cured})

    def _finish(self) -> None:
        listing, travel, into = self._listing(), self.form.travel, self._into
        choices = Choices(add_up=any(each.file.choices.add_up for each in self.columns.files))

        def compute(progress: Progress) -> Problem:
            # The check beside the window may not have seen the last change yet.
            doubts, notice = find_doubts(listing.points, travel, progress.should_stop)
            refuse_grave(doubts, listing.names)
            problem = (
                merging(listing, into).apply(into)[0] if into else problem_of(listing, choices)
            )
            pending = SetTravel(travel).apply(problem)[0]
            timed = service.up_to_date(pending, progress.should_stop, progress.on_progress)
            return timed.with_notices(
                *problem.notices, *(listing.notices if into else [notice] * bool(notice))
            )

        self.problem = attempt(self, "Computing travel times…", "Times Not Computed", compute)
        if self.problem is not None:
            self.accept()


def _examine(
    listing: PlaceList, numbers: list[int], travel: Travel | None, task: Task
) -> _Findings:
    faults = {}
    for number, place in zip(numbers, listing.places, strict=True):
        raise_if_stopped(task.should_stop)
        # A missing role has a line of its own.
        if fault := place.unread or (place.side is not None and fault_of(place)):
            faults[number] = fault
    try:
        goods_unit_of(listing.places)
        doubts, _ = find_doubts(listing.points, travel, task.should_stop, task.report)
    except InputError as error:
        return _Findings(faults, [], str(error))
    return _Findings(faults, [doubt._replace(place=numbers[doubt.place]) for doubt in doubts])
