"""The list of what goes where, and when it arrives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tmtp_desktop.analysis.crossings import ferries_in_words
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.results.listing import ListingColumn, field_of
from tmtp_desktop.gui.results.listing_view import ListingView
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads_edits import sailings
from tmtp_desktop.model.text import counted, duration, isolated, moment, moment_form, quantity
from tmtp_desktop.solver.solution import Shipment

if TYPE_CHECKING:
    from tmtp_desktop.analysis.advice.shortfall import PartialPlan

_SLOWEST_MARK = "◆"


class ShipmentsPage(Page):
    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._partial_plan: PartialPlan | None = None
        self._shipments: Sequence[Shipment] = ()
        self.view = ListingView("Shipments")
        self.caption = OneLine()
        column(self.view, self.caption, into=self.content, margins=(6, 2, 6, 3), spacing=3)
        self.view.picked.connect(self._select)

    def show_partial_plan(self, plan: PartialPlan) -> None:
        """List the most that can be delivered, where there is no plan."""
        self._partial_plan = plan
        self.refresh()

    def drop_stale_work(self) -> None:
        self._partial_plan = None

    def refresh(self) -> None:
        solution, partial = self._controller.solution, self._partial_plan
        if solution is not None and solution.shipments:
            self._list(solution.problem, solution.shipments, f"{_SLOWEST_MARK} arrives last.")
        elif solution is not None and partial is not None and partial.shipments:
            self._list(solution.problem, partial.shipments, "Only the most that can be delivered.")
        else:
            self.view.listing.show(())
            if solution is None:
                text = "Once the problem is solved, this lists what goes where and when it arrives."
            elif solution.time is None:
                text = "There is no plan, so there are no shipments. The Why tab has the cause."
            else:
                text = "Nothing has to move, so there are no shipments."
            self.show_placeholder(text)

    def _list(self, problem: Problem, shipments: Sequence[Shipment], remark: str) -> None:
        self._shipments = shipments
        self.view.listing.show(
            _columns(problem, shipments), lambda at: _story(problem, shipments[at])
        )
        unit = f", in {isolated(problem.goods_unit)}" if problem.goods_unit else ""
        self.caption.say(f"{counted(len(shipments), 'shipment')}{unit}. {remark}")
        self.show_content()

    def _select(self, rows: Ints) -> None:
        if not self._controller.is_outdated:
            routes = frozenset(self._shipments[row].route for row in rows.tolist())
            self._controller.document.select(Selection(routes=routes), by=self)


def _columns(problem: Problem, shipments: Sequence[Shipment]) -> list[ListingColumn]:
    arrivals = field_of(shipments, "time")
    form, last = moment_form(arrivals, problem), arrivals.max()
    has_trips = VEHICLE_LOAD in problem.sources.fields
    by_ferry = np.array([bool(sailings(problem, each.route)) for each in shipments], dtype=float)
    ferry = ListingColumn("Ferry", by_ferry, names=("", "yes"), is_short=True)
    return [
        ListingColumn("From", field_of(shipments, "source"), names=problem.sources.names),
        ListingColumn("To", field_of(shipments, "destination"), names=problem.destinations.names),
        *([ferry] if by_ferry.any() else []),
        ListingColumn("Amount", field_of(shipments, "amount")),
        *([ListingColumn("Trips", field_of(shipments, "trips"))] if has_trips else []),
        ListingColumn(
            "Arrives",
            arrivals,
            lambda time: f"{_SLOWEST_MARK} {form(time)}" if time == last else form(time),
            lambda time: "slowest" if time == last else "plain",
        ),
    ]


def _story(problem: Problem, shipment: Shipment) -> str:
    drive = duration(problem.times.item(shipment.route), problem.time_unit)
    amount, time = quantity(shipment.amount, problem.goods_unit), moment(shipment.time, problem)
    ferries = ferries_in_words(problem, shipment.route)
    return (
        f"{problem.route_name(*shipment.route)}: {amount} in "
        f"{counted(shipment.trips, 'trip')} of {drive}, all there at {time}."
    ) + f" By ferry: {ferries}." * bool(ferries)
