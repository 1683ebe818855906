"""What a click on the map does, with each tool. The pointer and the keyboard both come here."""

from enum import Enum

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QMenu, QWidgetAction

from tmtp_desktop.gui.basemap import marks
from tmtp_desktop.gui.basemap.explorer import Explorer
from tmtp_desktop.gui.basemap.polylines import polygon
from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.gui.map.changes import MapChanges, offer
from tmtp_desktop.gui.map.scene import Barrier, Flow, Place, Scene, Thing
from tmtp_desktop.gui.map.words import describe
from tmtp_desktop.gui.widgets.labels import Heading
from tmtp_desktop.gui.widgets.pens import stroke
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated
from tmtp_desktop.roads.network import Spot

_REACH, _ROAD_REACH = 0.75, 1.5  # ems
_LONGEST_TITLE = 24  # ems


class Tool(Enum):
    """The value tells the user what to do with it."""

    SELECT = ""
    CLOSE = "Click the road to close"
    SLOW = "Click the road to slow"
    AREA = "Click each corner, then the first again or press Enter"
    SOURCE = "Click where the new source is"
    DESTINATION = "Click where the new destination is"
    MOVE = "Click where the selected place belongs"


class Tools(QObject):
    """A tool is used once, and then clicks select again."""

    tool_changed = Signal()
    table_requested = Signal(object, int)
    """Carries the side and the line to show."""

    def __init__(self, document: Document, canvas: Explorer[Scene], changes: MapChanges) -> None:
        super().__init__(canvas)
        self.tool = Tool.SELECT
        self._document, self._canvas, self._changes = document, canvas, changes
        self._corners: list[tuple[float, float]] = []
        self._pointer: QPointF | None = None
        self._lit: Floats | None = None
        document.changed.connect(self.leave)

    @property
    def scene(self) -> Scene | None:
        """None while the map is behind the problem, as its indexes may then mean other lines."""
        scene = self._canvas.scene
        return scene if scene is not None and scene.problem is self._document.problem else None

    def choose(self, tool: Tool) -> None:
        self.tool, self._corners = tool, []
        self.leave()
        self.tool_changed.emit()

    def thing_at(self, pixel: QPointF) -> Thing | None:
        viewport, reach = self._canvas.viewport, _REACH * self._canvas.pens.em
        scene = self.scene
        return scene.thing_at(viewport.flat(pixel), reach / viewport.scale) if scene else None

    def hover(self, pixel: QPointF) -> str:
        """Light up what a click would act on, and describe it."""
        self._pointer, self._lit, told = pixel, None, ""
        self._canvas.update()
        if (scene := self.scene) is None:
            return ""
        if self.tool in (Tool.CLOSE, Tool.SLOW) and (road := self._road_at(pixel)):
            self._lit = scene.projection.flat(road.line)
            told = isolated(road.name) or f"{road.road_class.label} road"
        elif self.tool is Tool.SELECT and (thing := self.thing_at(pixel)):
            self._lit = (
                scene.positions[[scene.index(thing)]] if isinstance(thing, Place) else thing.line
            )
            told = describe(scene, thing)
        return told

    def leave(self) -> None:
        self._pointer = self._lit = None
        self._canvas.update()

    def click(self, pixel: QPointF, *, adding: bool = False) -> None:
        if self.scene is None:
            return
        if self.tool is Tool.SELECT:
            if isinstance(thing := self.thing_at(pixel), Barrier):
                self._ask(pixel, thing.closure)
            else:
                self.select(thing, adding=adding)
        elif self.tool is Tool.AREA:
            self._add_corner(pixel)
        elif self.tool in (Tool.SOURCE, Tool.DESTINATION):
            self._changes.add(Side(self.tool is Tool.DESTINATION), self._canvas.point_at(pixel))
            self.choose(Tool.SELECT)
        elif self.tool is Tool.MOVE:
            if place := self.selected_place():
                self._changes.move(place, self._canvas.point_at(pixel))
            self.choose(Tool.SELECT)
        elif (road := self._road_at(pixel)) is None:
            self._changes.message.emit("There is no road there that the vehicle may use.")
        else:
            if self.tool is Tool.CLOSE:
                self._changes.block(_closure(road))
            else:
                self._ask(pixel, _closure(road), closing=False)
            self.choose(Tool.SELECT)

    def finish_area(self) -> bool:
        """Ask what to do with it. It stays in sight until that is answered."""
        if len(self._corners) < 3 or (scene := self.scene) is None:
            return False
        area = Closure(tuple(scene.projection.point(*each) for each in self._corners))
        corner = self._canvas.viewport.pixels(np.max(self._corners, axis=0))
        self._ask(QPointF(*corner), area).aboutToHide.connect(lambda: self.choose(Tool.SELECT))
        return True

    def select(self, thing: Place | Flow | None, *, adding: bool = False) -> None:
        old = self._document.selection if adding else Selection()
        lines, routes = [old.sources, old.destinations], old.routes
        if isinstance(thing, Place):
            lines[thing.side] ^= {thing.line}
        elif thing is not None:
            routes ^= {thing.route}
        self._document.select(Selection(lines[0], lines[1], routes), by=self._canvas)

    def selected_place(self) -> Place | None:
        selection = self._document.selection
        places = [Place(Side.SOURCES, line) for line in selection.sources]
        places += [Place(Side.DESTINATIONS, line) for line in selection.destinations]
        return places[0] if len(places) == 1 else None

    def show_menu(self, pixel: QPointF) -> None:
        """Everything that can be done to the place at this spot, or else at the spot itself."""
        if (scene := self.scene) is None:
            return
        menu = self._menu()
        if isinstance(thing := self._labelled_at(pixel) or self.thing_at(pixel), Place):
            self.select(thing)
            self._offer_place(menu, scene, thing)
        else:
            if isinstance(thing, Barrier):
                self._changes.offer_closure(menu, thing.closure)
            elif road := self._road_at(pixel):
                self._changes.offer_closure(menu, _closure(road))
            menu.addSeparator()
            self._changes.offer_places(menu, self._canvas.point_at(pixel), self.selected_place())
        menu.popup(self._canvas.mapToGlobal(pixel.toPoint()))

    def paint(self, painter: QPainter) -> None:
        viewport, pens = self._canvas.viewport, self._canvas.pens
        if self._lit is not None and len(self._lit) == 1:
            marks.ring(painter, QPointF(*viewport.pixels(self._lit[0])), pens)
        elif self._lit is not None:
            for pen in stroke(pens.paper, 6), stroke(pens.ink, 3):
                painter.setPen(pen)
                painter.drawPolyline(polygon(viewport.pixels(self._lit)))
        if self._corners:
            corners = [QPointF(*each) for each in viewport.pixels(np.array(self._corners))]
            painter.setPen(marks.dashed(pens.colours.loss, 1.6, 3))
            painter.setBrush(pens.wash(pens.colours.loss))
            painter.drawPolygon([*corners, self._pointer or corners[-1]])
            marks.ring(painter, corners[0], pens)

    def _offer_place(self, menu: QMenu, scene: Scene, place: Place) -> None:
        """No closure: just where a place joins a road, nobody could tell which side it is on."""
        canvas, pens = self._canvas, self._canvas.pens
        heading = Heading(isolated(pens.bold.elided(scene.name(place), _LONGEST_TITLE * pens.em)))
        heading.setWordWrap(False)
        heading.setMargin(pens.em // 2)
        title = QWidgetAction(menu)  # few styles show the text of a section
        title.setDefaultWidget(heading)
        menu.addAction(title)
        menu.addSeparator()
        closer = canvas.viewport.close_to(*scene.positions[scene.index(place)].tolist())
        offer(menu, "Show in the &Table", lambda: self.table_requested.emit(*place))
        offer(menu, "&Zoom to It", lambda: canvas.look(closer))
        offer(menu, "&Move It…", lambda: self.choose(Tool.MOVE))
        if len(scene.problem.lines(place.side)) > 1:
            text = f"&Delete This {place.side.noun.capitalize()}"
            offer(menu, text, lambda: self._changes.delete(place))

    def _add_corner(self, pixel: QPointF) -> None:
        viewport = self._canvas.viewport
        corners = viewport.pixels(np.reshape(self._corners, (-1, 2)))
        is_again = np.hypot(*(corners - (pixel.x(), pixel.y())).T) < _REACH * self._canvas.pens.em
        if is_again.any():
            self.finish_area()
        else:
            self._corners.append(viewport.flat(pixel))
            self._canvas.update()

    def _labelled_at(self, pixel: QPointF) -> Place | None:
        """The place whose name is written there."""
        drawing = self._canvas.drawing
        labels = drawing.labels if drawing and drawing.viewport == self._canvas.viewport else ()
        things = (self.thing_at(each.anchor) for each in labels if each.rect.contains(pixel))
        return next((each for each in things if isinstance(each, Place)), None)

    def _road_at(self, pixel: QPointF) -> Spot | None:
        if (scene := self.scene) is None or scene.basemap is None or scene.problem.roads is None:
            return None
        reach = _ROAD_REACH * self._canvas.pens.em * self._canvas.viewport.metres_in_a_pixel
        return scene.basemap.network.nearest(
            self._canvas.point_at(pixel), scene.problem.roads.travel, reach
        )

    def _ask(self, pixel: QPointF, closure: Closure, *, closing: bool = True) -> QMenu:
        self._changes.offer_closure(menu := self._menu(), closure, closing=closing)
        menu.popup(self._canvas.mapToGlobal(pixel.toPoint()))
        return menu

    def _menu(self) -> QMenu:
        menu = _Menu(self._canvas)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu


class _Menu(QMenu):
    def event(self, event: QEvent) -> bool:
        """The map keeps the focus, so its keys for tools would outbid the menu's letters."""
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return super().event(event)


def _closure(road: Spot) -> Closure:
    return Closure((road.point,), name=road.name)
