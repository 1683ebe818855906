"""Draw a scene over its roads: closures, flows, places and labels."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen, QPolygonF

from tmtp_desktop.gui.basemap import marks
from tmtp_desktop.gui.basemap.labels import MOST_LABELS_TRIED, Labeller, Labels
from tmtp_desktop.gui.basemap.polylines import meets, part_way, polygon
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.map.scene import Flow, Place, Scene
from tmtp_desktop.gui.map.words import place_label, signed, slowest_label
from tmtp_desktop.gui.widgets.pens import Pens, centred, stroke
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.gazetteer import Landmark

_THINNEST, _WIDEST = 0.13, 0.7  # flows, in ems
_MOST_TAGS, _MOST_TAGS_NAMED = 12, 6
_LONGEST_NAMED_TAG = 40  # characters
_CROWD = 300  # with more places in sight, they are drawn smaller
_FADED = 0.3


class ScenePainter:
    def __init__(
        self,
        scene: Scene,
        viewport: Viewport,
        pens: Pens,
        selection: Selection,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self._scene, self._viewport, self._pens = scene, viewport, pens
        self._selection, self._should_stop = selection, should_stop
        self._pixels = viewport.pixels(scene.positions)
        in_sight = np.flatnonzero(meets(scene.flow_boxes, viewport.box(pens.em)))
        self._flows = [scene.flows[at] for at in in_sight]
        self._selected = np.zeros(len(self._pixels), dtype=bool)
        for side, lines in zip(Side, (selection.sources, selection.destinations), strict=True):
            known = [line for line in lines if line < scene.problem.shape[side]]
            self._selected[[scene.index(Place(side, line)) for line in known]] = True

    def paint(self, painter: QPainter, found: Landmark | None = None) -> Labels:
        """`found` is what a search has led to. Leaves the painter clipped to the viewport."""
        self._painter = painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self._viewport.rect)
        scene = self._scene
        self._labeller = Labeller(painter, scene, self._viewport, self._pens, self._should_stop)
        self._room = self._labeller.room
        self._paint_flows()
        places = self._places_in_sight()
        size = 1 if len(places) < _CROWD else 0.6
        self._paint_barriers()
        for index in reversed(places):
            self._paint_place(index, size)
        for flow in self._flows[:_CROWD]:
            self._room.spare(self._viewport.pixels(flow.line))
        if found is not None:
            self._paint_found(found)
        self._paint_tags()
        for index in places[:MOST_LABELS_TRIED]:
            self._paint_label(index)
        self._labeller.name_settlements()
        return self._labeller.labels

    def _paint_flows(self) -> None:
        scene, pens = self._scene, self._pens
        self._painter.setOpacity(_FADED if scene.is_outdated else 1)
        plain, telling = [], []
        for flow in self._flows:
            is_selected = not scene.is_outdated and self._is_selected(flow)
            if is_selected or flow.change or flow.is_slowest:
                telling.append((is_selected, flow))
            else:
                plain.append(flow)
        for flow in plain:
            (pen,) = marks.flow_pens(pens, self._width(flow))
            if scene.step is not None:
                pen.setColor(pens.tint(pens.colours.accent, 0.4))
            self._stroke(self._line(flow), [pen])
        for is_selected, flow in telling:
            if is_selected:
                width = max(self._width(flow), 0.36 * pens.em * flow.is_slowest)
                self._stroke(self._line(flow), [stroke(pens.ink, width + 5)])
        for _, flow in sorted(telling, key=lambda pair: (pair[1].change < 0, pair[1].is_slowest)):
            strokes = marks.flow_pens(pens, self._width(flow), flow.change, slowest=flow.is_slowest)
            self._stroke(self._line(flow), strokes)
        self._painter.setOpacity(1)

    def _is_selected(self, flow: Flow) -> bool:
        (source, destination), selection = flow.route, self._selection
        ends = source in selection.sources or destination in selection.destinations
        return flow.route in selection.routes or ends

    def _width(self, flow: Flow) -> float:
        share = (flow.amount + max(flow.change, 0)) / self._scene.largest_amount
        widest = _WIDEST if len(self._flows) < _CROWD else _WIDEST / 2
        return self._pens.em * (_THINNEST + (widest - _THINNEST) * share)

    def _line(self, flow: Flow) -> QPolygonF:
        return polygon(self._viewport.pixels(flow.line))

    def _stroke(self, line: QPolygonF, strokes: Iterable[QPen]) -> None:
        for pen in strokes:
            raise_if_stopped(self._should_stop)
            self._painter.setPen(pen)
            self._painter.drawPolyline(line)

    def _paint_barriers(self) -> None:
        painter, pens, colour = self._painter, self._pens, self._pens.colours.loss
        for closure, sign, line in self._scene.barriers:
            outline = polygon(self._viewport.pixels(line))
            if closure.is_area:
                pattern = Qt.BrushStyle.BDiagPattern if closure.is_closed else Qt.BrushStyle.NoBrush
                painter.setPen(stroke(colour, 1.4))
                for brush in QBrush(pens.wash(colour)), QBrush(pens.tint(colour, 0.5), pattern):
                    painter.setBrush(brush)
                    painter.drawPolygon(outline)
            else:
                self._stroke(outline, [marks.dashed(colour, 3, 1)])
            centre = QPointF(*self._viewport.pixels(sign))
            (marks.closed if closure.is_closed else marks.slowed)(painter, centre, pens)
            self._room.take(centred(centre, 1.4 * pens.em, 1.4 * pens.em))

    def _places_in_sight(self) -> list[int]:
        """The most telling come first. Of those on one pixel, only the first is kept."""
        scene, pixels = self._scene, self._pixels
        index = np.arange(len(pixels))
        amounts = np.concatenate([scene.problem.lines(side).amounts for side in Side])
        is_source = index < len(scene.problem.sources)
        ends = np.zeros(len(pixels), dtype=bool)
        for flow in () if scene.is_outdated else self._flows:
            if flow.change or flow.is_slowest or flow.route in self._selection.routes:
                ends[[scene.index(Place(side, flow.route[side])) for side in Side]] = True
        shares = np.nan_to_num(scene.shares, nan=1)
        telling = scene.in_proof, shares < 1, ends, is_source, scene.cut_off, self._selected
        order = np.lexsort((-amounts, shares, *(~flags for flags in telling)))
        order = order[self._viewport.shows(pixels[order])]
        _, firsts = np.unique(np.rint(pixels[order]) @ (1, 1e6), return_index=True)
        return list(order[np.sort(firsts)].tolist())

    def _paint_place(self, index: int, size: float) -> None:
        raise_if_stopped(self._should_stop)
        painter, scene, pens = self._painter, self._scene, self._pens
        centre, is_source = QPointF(*self._pixels[index]), index < len(scene.problem.sources)
        if self._selected[index]:
            marks.ring(painter, centre, pens)
        if scene.in_proof[index]:
            marks.proof(painter, centre, pens, 0.95 * (1 if is_source else size))
        if is_source:
            marks.source(painter, centre, pens)
        if scene.cut_off[index]:
            marks.cut_off(painter, centre, pens)
        elif scene.shares[index] < 1:
            marks.short(painter, centre, pens, scene.shares.item(index))
        elif not is_source:
            marks.destination(painter, centre, pens, size)
        self._room.take(centred(centre, pens.em * size, pens.em * size))

    def _paint_found(self, found: Landmark) -> None:
        pens, labeller = self._pens, self._labeller
        centre = QPointF(*self._viewport.pixels(self._scene.projection.flat(np.array(found.point))))
        marks.ring(self._painter, centre, pens)
        text = labeller.shortened(found.name, pens.bold)
        labeller.label(centre, pens.em + 2, text, pens.bold, pens.colours.accent, is_needed=True)

    def _paint_tags(self) -> None:
        """What the step moves on each route, or else when the slowest ones arrive."""
        scene, colours = self._scene, self._pens.colours
        if scene.solution is None or scene.is_outdated:
            return
        tagged = [
            flow
            for flow in self._flows
            if flow.change or (flow.is_slowest and not scene.is_replayed)
        ]
        for flow in tagged[: _MOST_TAGS if scene.step else 2]:
            if flow.change:
                colour = colours.gain if flow.change > 0 else colours.loss
                text, route = signed(flow.change), scene.problem.route_name(*flow.route)
                # Routes that share a road cannot be told apart by where their tags are.
                if len(tagged) <= _MOST_TAGS_NAMED and len(route) <= _LONGEST_NAMED_TAG:
                    text = f"{route}: {text}"
            else:
                colour, text = colours.slowest, slowest_label(scene.solution)
            pixels = self._viewport.pixels(flow.line)
            for share in 0.6, 0.8, 0.4, 0.2, 0.95:
                if self._labeller.tag(part_way(pixels, share), text, colour):
                    break

    def _paint_label(self, index: int) -> None:
        scene, pens, labeller = self._scene, self._pens, self._labeller
        is_source, is_selected = index < len(scene.problem.sources), self._selected[index]
        face = pens.bold if is_source else pens.small_bold if is_selected else pens.small
        is_in_need = scene.cut_off[index] or scene.shares[index] < 1
        labeller.label(
            QPointF(*self._pixels[index]),
            (1.0 if scene.in_proof[index] or is_selected else 0.6) * pens.em + 2,
            place_label(scene, index, lambda name: labeller.shortened(name, face)),
            face,
            pens.colours.loss if is_in_need else pens.ink,
            is_needed=is_source or is_selected or scene.cut_off[index],
        )
