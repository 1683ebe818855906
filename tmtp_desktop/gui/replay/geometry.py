"""Where each part of a scene goes, and how much of a table fits in a given space."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSizeF

from tmtp_desktop.gui.replay.excerpt import Room, Spot
from tmtp_desktop.gui.replay.labels import amount_label, entry_label, limits_label
from tmtp_desktop.gui.replay.scene import LineState, RouteState, Scene
from tmtp_desktop.gui.widgets.pens import KEY_HEIGHT, Pens, centred
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import number

_MOST_LINES = 20  # more are not read at a glance, and would slow the animation

# Lengths, in ems.
_CHIP_HEIGHT = 1.36
_CHIP_PADDING = 0.9
_FLAT_ROW, _STACKED_ROW, _TALLEST_ROW = 1.85, 2.75, 3.7
_NARROWEST_COLUMN, _USUAL_COLUMN, _WIDE_COLUMN = 3.6, 6.2, 7.0
_LONGEST_NAME = 12.0
_TEXT_LINE = 1.35
_TOTALS_ROW = 2.3
_PENALTY_COLUMN = 4.2
_LEAST_AROUND = 7.0, 15.0  # what names, margins and key take, down and across
_USUAL_AROUND = 9.5, 20.0


def fit(scenes: Callable[[Room], Scene], size: QSizeF, pens: Pens) -> "Geometry":
    """As much of a frame as can be read in `size`. `scenes` gives its scene in a given room.

    Flat rows leave arrows no length, so they serve only to show all sources, or all of a loop.
    """
    down, across = size.height() / pens.em, size.width() / pens.em
    room = _room(
        (down - _LEAST_AROUND[0]) / _FLAT_ROW, (across - _LEAST_AROUND[1]) / _NARROWEST_COLUMN
    )
    fullest = _within(room, scenes, size, pens)
    if fullest.scene.shape[0] in (fullest.scene.problem.shape[0], fullest.tall_rows):
        return fullest
    tall = _within((fullest.tall_rows, room[1]), scenes, size, pens)
    return fullest if tall.scene.is_cut else tall


def _within(room: Room, scenes: Callable[[Room], Scene], size: QSizeF, pens: Pens) -> "Geometry":
    while True:
        geometry = Geometry(scenes(room), size, pens)
        if all(geometry.scene.shape[side] <= geometry.room[side] for side in Side):
            return geometry
        # Fewer lines may be narrower ones too, but the room only shrinks, so this ends.
        room = min(room[0], geometry.room[0]), min(room[1], geometry.room[1])


def largest_fit(
    scenes: Callable[[Room], Scene],
    shape: tuple[int, int],
    size: QSizeF,
    pens_for: Callable[[float], Pens],
) -> "Geometry":
    """A table that has room to spare is drawn larger than the font, as far as it stays whole.

    The first zoom that is tried depends on the shape alone, so that frames seldom differ in size.
    """
    (rows, columns), em = _room(*shape), pens_for(1).em
    down = size.height() / em / (rows * _STACKED_ROW + _USUAL_AROUND[0])
    zoom = min(down, size.width() / em / (columns * _USUAL_COLUMN + _USUAL_AROUND[1]))
    while True:
        geometry = fit(scenes, size, pens_for(max(1, zoom)))
        if zoom <= 1 or shape != (rows, columns) or not geometry.scene.left_out:
            return geometry
        zoom *= 0.85


def _room(rows: float, columns: float) -> Room:
    return max(1, min(int(rows), _MOST_LINES)), max(1, min(int(columns), _MOST_LINES))


class Geometry:
    """Names, then cells, then the margins: totals, terms, and in a reduced table penalties.

    Row and column -1 hold the names. A cell has its time in a corner, and its amount on a chip:
    below the time where the row is tall enough, and else beside it. Trips and a capacity take the
    corner under the time.
    """

    def __init__(self, scene: Scene, size: QSizeF, pens: Pens) -> None:
        self.scene, self.pens = scene, pens
        em, (rows, columns) = pens.em, scene.shape
        routes = scene.routes.values()
        limits = set(map(limits_label, routes)) - {""}
        corners = limits | {entry_label(each.first_arrival, scene.time_form) for each in routes}
        names_width, right = self._side_widths()
        across = size.width() - names_width - sum(right)
        names_height, below = self._side_heights(across / columns)
        down = size.height() - names_height - sum(below) - KEY_HEIGHT * em

        shortest = (_STACKED_ROW if limits else _FLAT_ROW) * em
        height = max(shortest, min(down / rows, _TALLEST_ROW * em))
        is_tall = height >= _STACKED_ROW * em
        self.is_stacked = is_tall and not limits
        # Crowded together, a time and its reduced entry would be taken for each other.
        self.has_times = not scene.is_reducing and (is_tall or not scene.has_penalties)
        self._corner_width = (max(map(pens.small.width, corners)) + 0.4 * em) * self.has_times
        self._drop = 0.45 if self.is_stacked else 0.2 if self.has_times and not limits else 0
        needs = list(map(self._column_width, range(columns)))
        self.room = _room(down / shortest, columns * across / sum(needs))
        self.tall_rows = max(1, min(rows, int(down / (_STACKED_ROW * em))))

        heights = [names_height, *[height] * rows, *below]
        widths = [names_width, *_shared_out(across, needs, _WIDE_COLUMN * em), *right]
        self.height = sum(heights) + KEY_HEIGHT * em
        self._tops = _edges(0, heights)
        self._lefts = _edges(max(0, (size.width() - sum(widths)) / 2), widths)
        self.key = QRectF(0, self._tops[-1], size.width(), KEY_HEIGHT * em)

    def cell(self, row: int, column: int) -> QRectF:
        tops, lefts = self._tops, self._lefts
        return QRectF(
            QPointF(lefts[column + 1], tops[row + 1]), QPointF(lefts[column + 2], tops[row + 2])
        )

    @property
    def body(self) -> QRectF:
        rows, columns = self.scene.shape
        return self.cell(0, 0).united(self.cell(rows - 1, columns - 1))

    def anchor(self, spot: Spot) -> QPointF:
        """The centre of a chip. Those of a row or a column line up, margins included."""
        (row, column), (rows, columns) = spot, self.scene.shape
        cell, em = self.cell(row, column), self.pens.em
        point = cell.center()
        if row >= rows:
            point.setY(cell.bottom() - 0.75 * em)
        else:
            point += QPointF(0, self._drop * em)
        if column >= columns:
            point += QPointF(0.4 * em * (column == columns), 0)
        elif not self.is_stacked:
            point += QPointF(self._corner_width / 2, 0)
        return point

    def label(self, spot: Spot) -> str:
        return amount_label(self.scene.at(spot))

    def entry(self, spot: Spot) -> QRectF:
        """The place of a cell's entry in the reduced table. It gives way to an amount's chip."""
        route, anchor, em = self.scene.routes[spot], self.anchor(spot), self.pens.em
        width = self._entry_width(route)
        if route.amount:
            anchor.setX(self.chip(spot).left() - width / 2 - 0.1 * em)
        return centred(anchor, width, 1.4 * em)

    def chip(self, spot: Spot) -> QRectF:
        em, width = self.pens.em, self._chip_width(self.scene.at(spot))
        return centred(self.anchor(spot), max(width, _CHIP_HEIGHT * em), _CHIP_HEIGHT * em)

    def spot_at(self, point: QPointF) -> Spot | None:
        """The cell under `point`. A line's name and margins all count as its total."""
        spot = []
        for edges, at, count in zip(
            (self._tops, self._lefts), (point.y(), point.x()), self.scene.shape, strict=True
        ):
            if not edges[0] <= at < edges[-1]:
                return None
            line = sum(edge <= at for edge in edges) - 2
            spot.append(line if 0 <= line < count else count)
        return None if tuple(spot) == self.scene.shape else (spot[0], spot[1])

    def _side_widths(self) -> tuple[float, list[float]]:
        pens, em, sources = self.pens, self.pens.em, self.scene.lines[Side.SOURCES]
        headings = map(pens.small.width, self.scene.headings[Side.DESTINATIONS])
        z_value = pens.small_bold.width(self.scene.z_value)
        names = max(4.2 * em, z_value, *headings, *(pens.bold.width(line.name) for line in sources))
        totals = max(4.8 * em, *map(self._room_for_chip, sources))
        terms = zip(
            self.scene.headings[Side.SOURCES], *(line.terms for line in sources), strict=True
        )
        right = [totals + 1.3 * em, *(max(map(pens.small.width, texts)) + em for texts in terms)]
        if self.scene.has_penalties:
            right.append(_PENALTY_COLUMN * em)
        return min(names, _LONGEST_NAME * em) + 0.8 * em, right

    def _side_heights(self, column_width: float) -> tuple[float, list[float]]:
        em, destinations = self.pens.em, self.scene.lines[Side.DESTINATIONS]
        longest = max(self.pens.small_bold.width(line.name) for line in destinations)
        wraps = longest > min(column_width, _WIDE_COLUMN * em) - 0.2 * em
        below = [_TOTALS_ROW * em] + [_TEXT_LINE * em] * len(self.scene.headings[Side.DESTINATIONS])
        if self.scene.has_penalties:
            below.append(1.5 * em)
        return (2.5 if wraps else 1.6) * em, below

    def _column_width(self, column: int) -> float:
        pens, em, line = self.pens, self.pens.em, self.scene.lines[Side.DESTINATIONS][column]
        routes = (self.scene.routes[row, column] for row in range(self.scene.shape[0]))
        figures = max(map(self._figures_width, routes))
        return 0.2 * em + max(
            _NARROWEST_COLUMN * em,
            figures + (0.8 * em if self.is_stacked else self._corner_width),
            self._corner_width + 0.6 * em,  # the slowest time is bold
            self._room_for_chip(line),
            *(pens.small.width(term) + 0.3 * em for term in line.terms),
            min(self._name_width(line.name), _LONGEST_NAME * em),
        )

    def _figures_width(self, route: RouteState) -> float:
        """A chip stays in the middle, so an entry beside it takes its room on both sides."""
        if not (route.amount or route.sign or self.scene.longest_theta):
            return self._entry_width(route)
        return self._room_for_chip(route) + (0 if route.sign else 2 * self._entry_width(route))

    def _entry_width(self, route: RouteState) -> float:
        if route.reduced is None:
            return 0
        text = entry_label(route.reduced, self.scene.time_form)
        return max(1.4 * self.pens.em, self.pens.bold.width(text) + 0.5 * self.pens.em)

    def _name_width(self, name: str) -> float:
        """On two lines. A name is not shortened to make room for more columns."""
        return max(map(self.pens.small_bold.width, halves(name))) + 0.3 * self.pens.em

    def _room_for_chip(self, state: RouteState | LineState) -> float:
        if not (theta := self.scene.longest_theta):
            return self._chip_width(state)
        label = f"{number(state.amount)} + {theta}" if state.amount else f"+{theta}"
        return self.pens.small_bold.width(label) + _CHIP_PADDING * self.pens.em

    def _chip_width(self, state: RouteState | LineState) -> float:
        return self.pens.small_bold.width(amount_label(state)) + _CHIP_PADDING * self.pens.em


def _shared_out(width: float, needs: list[float], most: float) -> list[float]:
    """Columns as equal as their `needs` allow, and no wider than `most` unless one needs it."""
    level = most
    for at, need in enumerate(sorted(needs, reverse=True)):
        if (level := width / (len(needs) - at)) >= need:
            break
        width -= need
    return [max(need, min(level, max(most, *needs))) for need in needs]


def halves(name: str) -> tuple[str, str]:
    """A name broken after the space or hyphen nearest its middle. The first half can be empty."""
    breaks = [at + 1 for at, letter in enumerate(name[:-1]) if letter in " -"]
    at = min(breaks, key=lambda at: abs(2 * at - len(name)), default=0)
    return name[:at].rstrip(), name[at:]


def _edges(first: float, lengths: list[float]) -> list[float]:
    """On whole pixels, so that the hairlines between cells are sharp."""
    edges = [first]
    for length in lengths:
        edges.append(edges[-1] + length)
    return [round(edge) for edge in edges]
