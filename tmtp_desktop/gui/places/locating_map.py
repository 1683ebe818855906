"""The map on which places that have only a name are put."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from tmtp_desktop.gui.basemap import marks
from tmtp_desktop.gui.basemap.canvas import Artist
from tmtp_desktop.gui.basemap.explorer import Explorer
from tmtp_desktop.gui.basemap.ground import Basemap
from tmtp_desktop.gui.basemap.labels import MOST_LABELS_TRIED, Labeller, Labels
from tmtp_desktop.gui.basemap.viewport import Projection, Viewport
from tmtp_desktop.gui.widgets.pens import KeyEntry, Pens, centred, diamond, pill, stroke
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.text import isolated
from tmtp_desktop.roads.gazetteer import Landmark

_REACH = 0.75  # ems
_AROUND_OFFERS = 0.015  # degrees, to show the villages around them
_SAMPLE = 1000  # so many of the roads' points are enough to span them
_WORLD = np.array([(-60.0, -170.0), (70.0, 170.0)])


def spread_of(points: Floats) -> Floats:
    return points[:: len(points) // _SAMPLE + 1]


@dataclass(frozen=True, eq=False)
class Locations:
    """The first `count` places are to be located. `points` has NaN for those that are not yet."""

    projection: Projection
    basemap: Basemap | None
    names: Sequence[str]
    points: Floats
    count: int
    current: int
    offers: Sequence[Landmark]
    """For the current place."""
    caption = ""

    @cached_property
    def positions(self) -> Floats:
        return self.projection.flat(self.points)

    @cached_property
    def offered(self) -> Floats:
        return self.projection.flat(np.array([each.point for each in self.offers]).reshape(-1, 2))

    @cached_property
    def extent(self) -> Floats:
        """One place alone would not show in which part of the country it lies."""
        known = np.vstack([self.positions[~np.isnan(self.points[:, 0])], self.offered])
        if len(np.unique(known, axis=0)) > 1:
            return known
        around = spread_of(self.basemap.network.points) if self.basemap else _WORLD
        return np.vstack([known, self.projection.flat(around)])


class LocatingMap(Explorer[Locations]):
    """A click means an offer, another place of the list, or else the spot itself."""

    offer_clicked = Signal(int)
    place_clicked = Signal(int)
    spot_clicked = Signal(object)
    """Carries the `Point`."""

    def __init__(self) -> None:
        super().__init__()
        self.setCursor(Qt.CursorShape.CrossCursor)

    def artist_of(self, scene: Locations) -> Artist:
        return partial(_paint, scene)

    def key_of(self, scene: Locations) -> Iterator[KeyEntry]:
        yield _located, "located"
        if scene.offers:
            yield partial(_offer, number=1), "on offer"
        if len(scene.names) > scene.count:
            yield marks.destination, "has coordinates"

    def reveal_current(self) -> None:
        """Bring it into sight, or if it is unplaced, fill the view with its offers."""
        if (scene := self.scene) is None:
            return
        if np.isfinite(own := scene.positions[scene.current]).all():
            if not self.holds(own):
                self.look(self.viewport.centred(*own.tolist()))
        elif scene.offers:
            around = np.vstack([scene.offered - _AROUND_OFFERS, scene.offered + _AROUND_OFFERS])
            self.look(Viewport.fitting(around, self.viewport.width, self.viewport.height))

    def click(self, pixel: QPointF, *, adding: bool = False) -> None:
        if (scene := self.scene) is None or self.drawing is None:
            return
        # A place that is still to be put may well lie where another does.
        is_open = np.isnan(scene.points[scene.current, 0])
        if (offer := self._nearest(scene.offered, pixel)) is not None:
            self.offer_clicked.emit(offer)
        elif not is_open and (place := self._other_place_at(scene, pixel)) is not None:
            self.place_clicked.emit(place)
        else:
            self.spot_clicked.emit(self.point_at(pixel))

    def hover(self, pixel: QPointF) -> str:
        if (scene := self.scene) is None:
            return ""
        if (offer := self._nearest(scene.offered, pixel)) is not None:
            return scene.offers[offer].label
        place = self._nearest(scene.positions, pixel)
        return "" if place is None else isolated(scene.names[place])

    def visit(self, way: int) -> None:
        if self.scene is not None:
            self.place_clicked.emit((self.scene.current + way) % self.scene.count)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Its first click has said all."""

    def _other_place_at(self, scene: Locations, pixel: QPointF) -> int | None:
        place = self._nearest(scene.positions[: scene.count], pixel)
        return None if place == scene.current else place

    def _nearest(self, positions: Floats, pixel: QPointF) -> int | None:
        gaps = np.hypot(*(self.viewport.pixels(positions) - (pixel.x(), pixel.y())).T)
        near = np.flatnonzero(gaps <= _REACH * self.pens.em)
        return int(near[gaps[near].argmin()]) if near.size else None


def _paint(
    scene: Locations, painter: QPainter, viewport: Viewport, pens: Pens, should_stop: ShouldStop
) -> Labels:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    labeller = Labeller(painter, scene, viewport, pens, should_stop)
    pixels, offered = viewport.pixels(scene.positions), viewport.pixels(scene.offered)
    places = sorted(_in_sight(pixels, viewport).tolist(), key=lambda at: at != scene.current)
    for index in reversed(places):
        raise_if_stopped(should_stop)
        centre = QPointF(*pixels[index])
        if index == scene.current:
            marks.ring(painter, centre, pens)
        (_located if index < scene.count else marks.destination)(painter, centre, pens)
        labeller.room.take(centred(centre, pens.em, pens.em))
    for index in reversed(_in_sight(offered, viewport).tolist()):
        raise_if_stopped(should_stop)
        _offer(painter, centre := QPointF(*offered[index]), pens, index + 1)
        labeller.room.take(centred(centre, 1.5 * pens.em, 1.5 * pens.em))
    for index in places[:MOST_LABELS_TRIED]:
        is_current = index == scene.current
        face, gap = (pens.bold, pens.em + 3) if is_current else (pens.small, 0.6 * pens.em + 2)
        text, centre = labeller.shortened(scene.names[index], face), QPointF(*pixels[index])
        labeller.label(centre, gap, text, face, pens.ink, is_needed=is_current)
    labeller.name_settlements()
    return labeller.labels


def _in_sight(pixels: Floats, viewport: Viewport) -> Ints:
    return np.flatnonzero(viewport.shows(pixels))


def _located(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    diamond(painter, centre, 0.65 * pens.em, pens.paper)
    diamond(painter, centre, 0.52 * pens.em, pens.colours.accent)


def _offer(painter: QPainter, centre: QPointF, pens: Pens, number: int) -> None:
    face, height = pens.small_bold, 1.35 * pens.em
    rect = centred(centre, max(face.width(str(number)) + 0.6 * pens.em, height), height)
    pill(painter, rect, pens.colours.slowest, stroke(pens.paper, 1.2))
    face.write(painter, rect, str(number), pens.paper)
