"""One document's window. It only puts the parts together."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QCloseEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.files.commands import FileCommands
from tmtp_desktop.gui.files.controller import FileController
from tmtp_desktop.gui.grid.editor import ProblemEditor
from tmtp_desktop.gui.help.commands import HelpCommands
from tmtp_desktop.gui.map.page import MapPage
from tmtp_desktop.gui.places.part import PlacesPart
from tmtp_desktop.gui.replay.follower import Follower
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.reports.exporter import ReportExporter
from tmtp_desktop.gui.results.headline import Headline
from tmtp_desktop.gui.results.panel import ResultsPanel
from tmtp_desktop.gui.results.shortage_choice import ShortageChoice
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import must_wait, when_free
from tmtp_desktop.gui.timeline.page import TimelinePage
from tmtp_desktop.gui.widgets.actions import fill, make_action
from tmtp_desktop.gui.window.frame import Frame, WindowCommands
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.gui.window.imports import Imports
from tmtp_desktop.gui.window.notices import DiskNotice, DocumentNotices
from tmtp_desktop.gui.window.panes import Panes
from tmtp_desktop.gui.window.solve_menu import SolveMenu
from tmtp_desktop.solver.solution import Start


class MainWindow(Frame):
    new_window_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.solver = SolveController(self.document, self)
        self.editor = ProblemEditor(self.document)
        self.headline = Headline(self.solver)
        self.shortage = ShortageChoice(self.solver)
        self.results = ResultsPanel(self.solver)
        self.trace = ReplayPanel()
        self._follower = Follower(self.trace, self.solver)
        self.map, self.timeline = MapPage(self.solver), TimelinePage(self.solver)
        self.exporter = ReportExporter(self.solver, self, ILLUSTRATIONS)
        commit_typing = self.editor.commit_editor
        self.commands = WindowCommands(self, self.document, commit_typing)
        self.places = PlacesPart(self.document, commit_typing)
        self.imports = Imports(self, self.document, self.places, commit_typing)
        self.files = FileController(self.document, self, commit_typing, self.imports.read)
        self.solve_menu = SolveMenu(self.solver)
        self.notices = DocumentNotices(self.document)
        self.disk_notice = DiskNotice(self.document, self.files)
        strips = self.headline, self.shortage, self.places, self.disk_notice, self.notices
        self.panes = Panes(strips, self.editor, self.results, self.trace, self.trace.commands.fill)
        self.setCentralWidget(self.panes)
        self._place_commands()
        self._connect_solver()
        self._connect_replay()
        self._connect_document()
        self.panes.restore()
        self.editor.setFocus()

    def reset_layout(self) -> None:
        self.take_first_size()
        self.panes.reset()

    def closeEvent(self, event: QCloseEvent) -> None:
        if must_wait(self):
            when_free(self, self.close)
        if must_wait(self) or not self.files.may_leave():
            event.ignore()
            return
        self.panes.remember()
        beside_table = self.shortage, self.places, self.results, self.map
        self.trace.stop_drawing()
        for part in (self.solver, *beside_table, self.editor, self.files, self):
            part.shut_down()

    def _add_page(self, page: MapPage | TimelinePage, text: str, tip: str, keys: str) -> QAction:
        """A tab beside the tables, and its command. Both show only while the page is relevant."""

        def follow() -> None:
            self.editor.set_page_visible(page, page.is_relevant)
            action.setVisible(page.is_relevant)

        def show() -> None:
            self.editor.show_page(page)
            page.setFocus()

        action = make_action(self, text, tip, show, keys=[keys])
        self.editor.add_page(page, text.replace("&", ""), tip)
        page.relevance_changed.connect(follow)
        follow()
        return action

    def _place_commands(self) -> None:
        editor, solve, panes, own = self.editor, self.solve_menu, self.panes, self.commands
        pane_toggles = panes.show_results, panes.show_replay
        file, manual = FileCommands(self.files, self), HelpCommands(self)
        tip, keys = "Work on another problem beside this one", ["Ctrl+Shift+N"]
        new_window = make_action(
            self, "New &Window", tip, self.new_window_requested.emit, keys=keys
        )
        tip = "Put the panes back as they first were"
        reset_layout = make_action(self, "Reset &Layout", tip, self.reset_layout)
        pages = [
            self._add_page(self.map, "Map", "Places, roads and shipments", "Ctrl+5"),
            self._add_page(
                self.timeline, "&Timeline", "Where each vehicle goes, and when", "Ctrl+6"
            ),
        ]
        tables = editor.view_actions.index(None)
        views = *editor.view_actions[:tables], *pages, *editor.view_actions[tables:]
        imports, exports = QMenu("&Import", self), QMenu("E&xport", self)
        fill(imports, [file.import_table, *self.imports.amounts])
        fill(exports, [self.exporter.action, file.export])
        teaching = QMenu("For &Teaching", self)
        fill(
            teaching, [file.save_exercise, self.exporter.print_question, self.exporter.print_worked]
        )
        menus: dict[str, list[QAction | QMenu | None]] = {
            "&File": [
                *(file.new, self.places.new_action, new_window, None),
                *(file.open, self.files.recent, file.examples, self.imports.reload, None),
                *(file.save, file.save_as, None, imports, exports),
                *(self.exporter.print_action, teaching, None, own.close, own.quit),
            ],
            "&Edit": [own.undo, own.redo, None, *editor.edit_actions],
            "&Problem": [*editor.problem_actions, None, self.places.travel_action],
            "&Solve": [*solve.items, None, *self.results.compare.commands],
            "&Replay": [*self.trace.commands.menu],
            "&View": [*views, None, *pane_toggles, panes.next_pane, reset_layout],
            "&Help": [manual.guide, manual.about],
        }
        for title, items in menus.items():
            fill(self.menuBar().addMenu(title), items)

        toolbar = self.toolbar
        fill(toolbar, [file.new, file.open, file.save, None, own.undo, own.redo, None])
        fill(toolbar, [*editor.problem_commands.add.values(), None])
        fill(toolbar, [solve.solve, solve.stop, None, self.exporter.action])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        toolbar.addWidget(gap)
        fill(toolbar, pane_toggles)

    def _connect_solver(self) -> None:
        solver, editor = self.solver, self.editor
        editor.improve_requested.connect(lambda: solver.solve(Start.PLAN))
        solver.about_to_solve.connect(editor.commit_editor)
        solver.solution_changed.connect(editor.show_solution)
        for signal in solver.solution_changed, solver.outdated_changed:
            signal.connect(lambda: editor.set_outdated(solver.is_outdated))
        results = self.results
        results.wanted.connect(lambda: self.panes.show_results.setChecked(True))
        self.headline.destinations_requested.connect(
            lambda: results.show_page(results.destinations)
        )
        results.highlight_requested.connect(editor.highlight)
        results.partial_plan_requested.connect(editor.show_partial_plan)

    def _connect_replay(self) -> None:
        trace, panes = self.trace, self.panes
        self.map.shown.connect(lambda is_shown: trace.set_compact(is_shown and panes.is_low))
        trace.frame_shown.connect(self.map.show_frame)
        trace.commands.hold_keys(self)
        for action in trace.commands.all:
            action.triggered.connect(lambda: panes.want_replay())
        self.editor.may_draw.connect(trace.commands.set_own_plan)
        self.editor.draw_requested.connect(panes.want_replay)
        self.editor.draw_requested.connect(self._follower.draw_on_own_plan)
        trace.history_changed.connect(self.commands.use_history)

    def _connect_document(self) -> None:
        self.files.imported.connect(lambda: self.shortage.start_fair(is_new=True))
        for signal in (self.editor.pasted, self.imports.joined):
            signal.connect(self.shortage.start_fair)
        places = self.places
        places.open_requested.connect(lambda path: self.files.open(path, places.import_places))
        places.paste_requested.connect(lambda: self.files.new_from(places.import_clipboard))
        self.editor.places_pasted.connect(self.imports.paste_places)
        self.editor.table_questioned.connect(self.imports.paste_table)
        self.editor.zoom_changed.connect(self.trace.set_zoom)
        self.map.table_requested.connect(self.editor.show_line)
        self.map.table_requested.connect(self.editor.tabs.focus_content)
        self.file_dropped.connect(self.files.open)
        self.document.replaced.connect(self.editor.setFocus)
        for signal in (self.document.changed, self.document.replaced):
            signal.connect(self._make_room)
        for signal in (self.document.replaced, self.imports.places_pasted):
            signal.connect(self._show_map)
        for part in (self.files, self.exporter, self.trace, self.map):
            part.message.connect(self.show_message)

    def _make_room(self) -> None:
        self.panes.make_room(max(self.document.problem.shape))

    def _show_map(self) -> None:
        if self.document.problem.roads is not None and self.map.is_relevant:
            self.editor.show_page(self.map)
            self.document.select(Selection())
