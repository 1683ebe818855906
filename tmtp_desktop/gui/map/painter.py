"""Draw a scene over its roads: closures, flows, places and labels."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.map import marks
from tmtp_desktop.gui.map.legend import corner_rects
from tmtp_desktop.gui.map.polylines import evenly_spaced, meets, part_way, polygon
from tmtp_desktop.gui.map.scene import Flow, Place, Scene
from tmtp_desktop.gui.map.viewport import Viewport
from tmtp_desktop.gui.map.words import place_label, signed, slowest_label
from tmtp_desktop.gui.widgets.pens import Pens, centred, pill, stroke
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.side import Side

_THINNEST, _WIDEST = 0.13, 0.7  # flows, in ems
_LONGEST_LABEL = 16  # ems
_MOST_LABELS_TRIED = 200
_MOST_TAGS, _MOST_TAGS_NAMED = 12, 6
_LONGEST_NAMED_TAG = 40  # characters
_CROWD = 300  # with more places in sight, they are drawn smaller
_FADED = 0.3
_GRAIN = 2  # pixels
_MOST_POINTS = 2000
_SIDES = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)


class ScenePainter:
    """`labels` holds what was written and where, once it is painted."""

    def __init__(
        self,
        scene: Scene,
        viewport: Viewport,
        pens: Pens,
        selection: Selection,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self.labels: list[tuple[QRectF, str]] = []
        self._scene, self._viewport, self._pens = scene, viewport, pens
        self._selection, self._should_stop = selection, should_stop
        self._room = Room(viewport.rect)
        self._pixels = viewport.pixels(scene.positions)
        in_sight = np.flatnonzero(meets(scene.flow_boxes, viewport.box(pens.em)))
        self._flows = [scene.flows[at] for at in in_sight]
        self._selected = np.zeros(len(self._pixels), dtype=bool)
        for side, lines in zip(Side, (selection.sources, selection.destinations), strict=True):
            known = [line for line in lines if line < scene.problem.shape[side]]
            self._selected[[scene.index(Place(side, line)) for line in known]] = True

    def paint(self, painter: QPainter) -> None:
        """Leaves the painter clipped to the viewport."""
        self._painter = painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self._viewport.rect)
        for rect in corner_rects(self._scene, self._viewport, self._pens):
            self._room.take(rect)
        self._paint_flows()
        places = self._places_in_sight()
        size = 1 if len(places) < _CROWD else 0.6
        self._paint_barriers()
        for index in reversed(places):
            self._paint_place(index, size)
        for flow in self._flows[:_CROWD]:
            self._room.spare(self._viewport.pixels(flow.line))
        self._paint_tags()
        for index in places[:_MOST_LABELS_TRIED]:
            self._paint_label(index)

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
        size = self._viewport.width, self._viewport.height
        order = order[((pixels[order] >= 0) & (pixels[order] <= size)).all(axis=1)]
        _, firsts = np.unique(np.rint(pixels[order]) @ (1, 1e6), return_index=True)
        return list(order[np.sort(firsts)].tolist())

    def _paint_place(self, index: int, size: float) -> None:
        raise_if_stopped(self._should_stop)
        painter, scene, pens = self._painter, self._scene, self._pens
        centre, is_source = QPointF(*self._pixels[index]), index < len(scene.problem.sources)
        if self._selected[index]:
            ring(painter, centre, pens)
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
                if self._tag(part_way(pixels, share), text, colour):
                    break

    def _tag(self, centre: QPointF, text: str, colour: QColor) -> bool:
        pens, face = self._pens, self._pens.small_bold
        rect = self._room.beside(centre, 2, face.width(text) + pens.em, 1.35 * pens.em)
        if rect is not None:
            pill(self._painter, rect, colour, stroke(pens.paper, 1))
            face.write(self._painter, rect, text, pens.paper)
            self.labels.append((rect, text))
        return rect is not None

    def _paint_label(self, index: int) -> None:
        raise_if_stopped(self._should_stop)
        scene, pens = self._scene, self._pens
        is_source = index < len(scene.problem.sources)
        face = pens.bold if is_source else pens.small_bold if self._selected[index] else pens.small
        text = place_label(scene, index, lambda name: face.elided(name, _LONGEST_LABEL * pens.em))
        gap = (1.0 if scene.in_proof[index] or self._selected[index] else 0.6) * pens.em + 2
        centre = QPointF(*self._pixels[index])
        # In a crowd, the few that must be named stand further off, at the end of a line.
        must_be_named = is_source or self._selected[index] or scene.cut_off[index]
        for times in (1, 3, 6) if must_be_named else (1,):
            rect = self._room.beside(
                centre, times * gap, face.width(text) + 6, face.metrics.height()
            )
            if rect is not None:
                break
        else:
            return
        if times > 1:
            x, y = np.clip(
                self._pixels[index], (rect.left(), rect.top()), (rect.right(), rect.bottom())
            )
            self._stroke(QPolygonF([centre, QPointF(x, y)]), [stroke(pens.ink, 1)])
        backing = QColor(pens.paper)
        backing.setAlphaF(0.82)
        pill(self._painter, rect, backing)
        is_in_need = scene.cut_off[index] or scene.shares[index] < 1
        face.write(self._painter, rect, text, pens.colours.loss if is_in_need else pens.ink)
        self.labels.append((rect, text))


def ring(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    """Round a place that is selected, or under the pointer."""
    painter.setPen(stroke(pens.ink, 2))
    painter.setBrush(pens.wash(pens.colours.accent))
    painter.drawEllipse(centre, 0.95 * pens.em, 0.95 * pens.em)


class Room:
    """Which parts of a picture are taken. Who asks first is served first."""

    def __init__(self, rect: QRectF) -> None:
        self._rect = rect
        shape = int(rect.bottom()) // _GRAIN + 1, int(rect.right()) // _GRAIN + 1
        self._taken = np.zeros(shape, dtype=bool)
        self._crossed = np.zeros(shape, dtype=bool)

    def take(self, rect: QRectF) -> None:
        self._taken[self._cells(rect)] = True

    def spare(self, line: Floats) -> None:
        """Labels cover this line, given in pixels, only where they must."""
        points = evenly_spaced(line, _GRAIN, _MOST_POINTS) // _GRAIN
        is_inside = ((points >= 0) & (points < self._crossed.shape[::-1])).all(axis=1)
        self._crossed[tuple(points[is_inside].astype(int).T[::-1])] = True

    def beside(self, centre: QPointF, gap: float, width: float, height: float) -> QRectF | None:
        """Take a free rectangle `gap` away from `centre`, if there is one."""
        free = []
        for across, down in _SIDES:
            near = gap / 2 if across and down else gap
            offset = QPointF(across * (near + width / 2), down * (near + height / 2))
            rect = centred(centre + offset, width, height)
            if self._rect.contains(rect) and not self._taken[self._cells(rect)].any():
                free.append(rect)
        best = min(free, key=lambda rect: self._crossed[self._cells(rect)].sum(), default=None)
        if best is not None:
            self.take(best)
        return best

    @staticmethod
    def _cells(rect: QRectF) -> tuple[slice, slice]:
        edges = rect.left(), rect.top(), rect.right(), rect.bottom()
        left, top, right, bottom = (max(0, int(edge // _GRAIN)) for edge in edges)
        return slice(top, bottom + 1), slice(left, right + 1)
