"""One document's window. It only puts the parts together."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QCloseEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from tmtp_desktop.gui.files.commands import FileCommands
from tmtp_desktop.gui.files.controller import FileController
from tmtp_desktop.gui.grid.editor import ProblemEditor
from tmtp_desktop.gui.help.commands import HelpCommands
from tmtp_desktop.gui.places.part import PlacesPart
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.reports.exporter import ReportExporter
from tmtp_desktop.gui.results.headline import Headline
from tmtp_desktop.gui.results.panel import ResultsPanel
from tmtp_desktop.gui.results.shortage_choice import ShortageChoice
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import must_wait, when_free
from tmtp_desktop.gui.widgets.actions import fill, make_action
from tmtp_desktop.gui.window.commands import WindowCommands
from tmtp_desktop.gui.window.frame import Frame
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
        self.panes = Panes(strips, self.editor, self.results, self.trace)
        self.setCentralWidget(self.panes)
        self._place_commands()
        self._connect_solver()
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
        for part in (
            self.solver,
            self.shortage,
            self.places,
            self.results,
            self.editor,
            self.files,
            self,
        ):
            part.shut_down()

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
        imports, exports = QMenu("&Import", self), QMenu("E&xport", self)
        fill(imports, [file.import_table, *self.imports.amounts])
        fill(exports, [self.exporter.action, file.export])
        menus: dict[str, list[QAction | QMenu | None]] = {
            "&File": [
                *(file.new, self.places.new_action, new_window, None),
                *(file.open, self.files.recent, file.examples, None),
                *(file.save, file.save_as, None, imports, exports, None, own.close, own.quit),
            ],
            "&Edit": [own.undo, own.redo, None, *editor.edit_actions],
            "&Problem": [*editor.problem_actions, None, self.places.travel_action],
            "&Solve": [*solve.items, None, *self.results.compare.commands],
            "&Replay": [*self.trace.replay_actions],
            "&View": [*editor.view_actions, None, *pane_toggles, panes.next_pane, reset_layout],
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
        solver, editor, trace = self.solver, self.editor, self.trace
        editor.improve_requested.connect(lambda: solver.solve(Start.PLAN))
        solver.about_to_solve.connect(editor.commit_editor)
        solver.started.connect(trace.begin)
        solver.stepped.connect(trace.add_step)
        solver.running_changed.connect(trace.set_running)
        for slot in (editor.show_solution, self._show_steps, self._mark_outdated):
            solver.solution_changed.connect(slot)
        solver.outdated_changed.connect(self._mark_outdated)
        for action in trace.replay_actions:
            action.triggered.connect(lambda: self.panes.want_replay())
        results = self.results
        results.wanted.connect(lambda: self.panes.show_results.setChecked(True))
        self.headline.destinations_requested.connect(
            lambda: results.show_page(results.destinations)
        )
        results.highlight_requested.connect(editor.highlight)
        results.partial_plan_requested.connect(editor.show_partial_plan)

    def _connect_document(self) -> None:
        self.files.imported.connect(lambda: self.shortage.start_fair(is_new=True))
        for signal in (self.editor.pasted, self.imports.joined):
            signal.connect(self.shortage.start_fair)
        places = self.places
        places.open_requested.connect(lambda path: self.files.open(path, places.import_places))
        self.editor.zoom_changed.connect(self.trace.set_zoom)
        self.file_dropped.connect(self.files.open)
        self.document.replaced.connect(self.editor.setFocus)
        for signal in (self.document.changed, self.document.replaced):
            signal.connect(lambda: self.panes.make_room(max(self.document.problem.shape)))
        for part in (self.files, self.exporter, self.trace):
            part.message.connect(self.show_message)

    def _show_steps(self) -> None:
        if not self.solver.is_improving:  # or the replay would start again at each improvement
            self.trace.show_solution(self.solver.solution)

    def _mark_outdated(self) -> None:
        self.editor.set_outdated(self.solver.is_outdated)
        self.trace.set_outdated(self.solver.is_outdated)
