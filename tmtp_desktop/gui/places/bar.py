"""What the window shows above the table while the times or the places need attention."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.lists.places.doubts import Doubt, cure_for, describe, grouped
from tmtp_desktop.gui.places.keeper import State, TimesKeeper
from tmtp_desktop.gui.places.offers import Offers, PlacesOffer
from tmtp_desktop.gui.places.travel_form import choose_roads, open_roads
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.model.edits import Batch
from tmtp_desktop.model.roads_edits import SetTravel, is_out_of_date, move_place
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.service import FERRIES_UNKNOWN

# Work that ends sooner shows nothing, as the bar would only flash.
_QUIET_MILLISECONDS = 400


class RoadsBar(Offers):
    def __init__(self, keeper: TimesKeeper) -> None:
        super().__init__()
        self._keeper, self._document = keeper, keeper.document
        self._is_computing = False
        self._quiet_time = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._quiet_time.timeout.connect(self._refresh)
        keeper.changed.connect(self._refresh)
        keeper.progressed.connect(self.show_share)

    def _refresh(self) -> None:
        was_computing, self._is_computing = (
            self._is_computing,
            self._keeper.state is State.COMPUTING,
        )
        if self._is_computing and not was_computing:
            self._quiet_time.start()
        self.show_offers([*self._about_times(), *self._about_places()])

    def _about_times(self) -> Iterator[PlacesOffer]:
        keeper, problem = self._keeper, self._document.problem
        saved = "The saved times are used"
        if is_out_of_date(problem):
            saved += ", and do not follow your last change"
        find = ("Find Roads…", partial(self._use, choose_roads))
        match keeper.state:
            case State.COMPUTING if not self._quiet_time.isActive():
                yield PlacesOffer("Computing travel times…", [("Stop", keeper.stop)], is_busy=True)
            case State.HALTED if not is_out_of_date(problem):
                yield PlacesOffer(f"{keeper.cause} {FERRIES_UNKNOWN}", [find])
            case State.HALTED:
                text = f"The times do not follow your last change. {keeper.cause}".rstrip()
                yield PlacesOffer(text, [("Compute Times", keeper.look_again)])
            case State.MISSING:
                yield PlacesOffer(f"{keeper.cause} {saved}.", [find])
            case State.CHANGED if problem.roads:
                path = Path(problem.roads.travel.file)
                use = ("Use the New File", partial(self._use, lambda _: path))
                yield PlacesOffer(f"{keeper.cause} {saved}.", [use, find])

    def _about_places(self) -> Iterator[PlacesOffer]:
        problem = self._document.problem
        for group in grouped(self._keeper.doubts):
            cure = [(cure_for(group), partial(self._cure, group))] * bool(group[0].cured)
            text = describe(group, problem.sources.names + problem.destinations.names)
            yield PlacesOffer(
                text, [*cure, ("Leave as It Is", partial(self._keeper.dismiss, group))]
            )

    def _cure(self, group: list[Doubt]) -> None:
        sources = len(self._document.problem.sources)
        moves = [
            move_place(
                side := Side(doubt.place >= sources), doubt.place - sources * side, doubt.cured
            )
            for doubt in group
            if doubt.cured
        ]
        self._document.apply("Correct Coordinates", Batch(moves))

    @exclusively()
    def _use(self, choose: Callable[[QWidget], Path | None]) -> None:
        roads = self._document.problem.roads
        if roads and (path := choose(self)) and (travel := open_roads(self, path, roads.travel)):
            if travel == roads.travel:
                self._keeper.look_again()
            else:
                self._document.apply("Change Roads", SetTravel(travel))
