"""The map with its toolbar, kept up to date with the problem, the answer and the replay."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QWidget

from tmtp_desktop.analysis.by_hand import SketchFrame
from tmtp_desktop.analysis.frame import AnswerFrame, Frame, OpeningFrame
from tmtp_desktop.gui.basemap.latest import LatestRunner
from tmtp_desktop.gui.map.atlas import Atlas, Moment, places_of
from tmtp_desktop.gui.map.scene import Scene
from tmtp_desktop.gui.map.tools import Tool
from tmtp_desktop.gui.map.view import MapView
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.gui.widgets.actions import fill, make_action
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.roads.gazetteer import Gazetteer
from tmtp_desktop.roads.landmarks import open_gazetteer
from tmtp_desktop.solver.step import from_units

_TOOLS = {
    Tool.CLOSE: ("Close Road", "road-closed", "C"),
    Tool.SLOW: ("Slow Road", "road-slowed", "W"),
    Tool.AREA: ("Draw Area", "area", "A"),
    Tool.SOURCE: ("Add Source", "place-source", "S"),
    Tool.DESTINATION: ("Add Destination", "place-destination", "D"),
}
_ROAD_TOOLS = Tool.CLOSE, Tool.SLOW, Tool.AREA


class MapPanel(QWidget):
    landmarks_read = Signal()
    """The next `refresh` will show them."""

    def __init__(self, solver: SolveController) -> None:
        super().__init__()
        self._solver, self._document = solver, solver.document
        self._atlas = Atlas()
        self._runner = LatestRunner(self)
        self._runner.succeeded.connect(self._show)
        self._gazetteer: Gazetteer | None = None
        self._gazetteer_for = ""
        self._reader = TaskRunner(self)
        self._reader.succeeded.connect(self._keep_landmarks)
        self.view = view = MapView(self._document)
        self.tools = {tool: self._tool_action(tool) for tool in _TOOLS}
        column(self._toolbar(), view, into=self, grow=view, spacing=0)
        view.tools.tool_changed.connect(self._show_tools)
        for runner in self._runner, self._reader:
            runner.refused.connect(view.message)

    @property
    def is_up_to_date(self) -> bool:
        return self.view.is_up_to_date and not (self._runner.is_running or self._reader.is_running)

    def refresh(self, frame: Frame | None, milliseconds: int = 0) -> None:
        """Show the answer, or the replay's frame if that has another plan."""
        problem, solution, atlas = self._document.problem, self._solver.solution, self._atlas
        is_outdated, moment = self._solver.is_outdated, None
        is_current = frame and (frame.solution is solution or isinstance(frame, SketchFrame))
        if solution and frame and is_current and not is_outdated:
            moment = _moment(frame)
        # The controller may not have heard of the edit yet.
        is_outdated |= solution is not None and solution.problem.shape != problem.shape
        if (problem.roads and problem.roads.travel.fingerprint) != self._gazetteer_for:
            self._forget_landmarks()
        gazetteer = self._gazetteer

        def work(task: Task) -> tuple[Scene, int]:
            scene = atlas.scene(
                problem,
                solution,
                task.should_stop,
                is_outdated=is_outdated,
                moment=moment,
                gazetteer=gazetteer,
            )
            return scene, 2 * milliseconds

        self._runner.request(work)
        if self.view.scene is None:
            self.view.show_scene(places_of(problem))
        self.view.show_selection(self._document.selection)
        self._show_tools()

    def start_over(self) -> None:
        self._runner.stop()
        self._forget_landmarks()
        self._atlas = Atlas()
        self.view.clear()
        self.view.show_landmark(None)
        self.view.tools.choose(Tool.SELECT)

    def shut_down(self) -> None:
        self._runner.close()
        self._reader.close()
        self.view.shut_down()

    def _show(self, result: tuple[Scene, int]) -> None:
        scene, self.view.milliseconds = result
        self.view.show_scene(scene, may_grow=not scene.is_replayed)
        self._show_tools()
        if scene.basemap and (roads := self._document.problem.roads) and not self._gazetteer_for:
            self._read_landmarks(roads.travel)

    def _read_landmarks(self, travel: Travel) -> None:
        """On a thread of their own and after the roads, so that no scene waits for them."""
        self._gazetteer_for = travel.fingerprint
        self._reader.start(lambda task: open_gazetteer(travel, task.should_stop))

    def _keep_landmarks(self, gazetteer: Gazetteer) -> None:
        self._gazetteer = gazetteer
        self.landmarks_read.emit()

    def _forget_landmarks(self) -> None:
        self._reader.stop()
        self._gazetteer, self._gazetteer_for = None, ""

    def _toolbar(self) -> QToolBar:
        bar = QToolBar()
        bar.setIconSize(bar.iconSize() * 0.75)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        fill(bar, [*self.tools.values(), None, *self.view.zoom_actions()])
        return bar

    def _tool_action(self, tool: Tool) -> QAction:
        text, name, key = _TOOLS[tool]
        action = make_action(
            self, text, tool.value, partial(self._toggle, tool), keys=[key], icon_name=name
        )
        action.setCheckable(True)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.view.addAction(action)
        return action

    def _toggle(self, tool: Tool) -> None:
        self.view.tools.choose(Tool.SELECT if self.view.tools.tool is tool else tool)
        self.view.setFocus()

    def _show_tools(self) -> None:
        scene, chosen = self.view.scene, self.view.tools.tool
        roads = self._document.problem.roads
        has_file, has_roads = bool(roads and roads.travel.file), bool(scene and scene.basemap)
        for tool, action in self.tools.items():
            action.setChecked(tool is chosen)
            action.setVisible(has_file or tool not in _ROAD_TOOLS)
            action.setEnabled(has_roads or tool not in _ROAD_TOOLS)
        is_reading = has_file and not has_roads and self._runner.is_running
        self.view.show_hint("Reading the roads…" if is_reading else chosen.value)


def _moment(frame: Frame) -> Moment | None:
    if isinstance(frame, AnswerFrame | OpeningFrame):
        return None
    step, units = frame.step, frame.replay.used(frame.done).as_dict()
    amounts = {route: from_units(each, frame.problem.scale) for route, each in units.items()}
    slowest = filter(None, [step.relieved]) if step else frame.slowest
    caption = f"{frame.counter} · {frame.heading}"
    return Moment(step if step and step.units else None, amounts, set(slowest), caption)
