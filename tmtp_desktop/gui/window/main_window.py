"""One document's window. It only puts the parts together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDropEvent
from PySide6.QtWidgets import QLabel, QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.commands import FileCommands
from tmtp_desktop.gui.files.controller import FileController, blank_problem
from tmtp_desktop.gui.grid.editor import ProblemEditor
from tmtp_desktop.gui.help.commands import HelpCommands
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.reports.exporter import ReportExporter
from tmtp_desktop.gui.results.headline import Headline
from tmtp_desktop.gui.results.panel import ResultsPanel
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.tasks import RightOfWay, must_wait, when_free
from tmtp_desktop.gui.widgets.actions import fill, make_action
from tmtp_desktop.gui.window.commands import WindowCommands
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.gui.window.notices import DiskNotice, DocumentNotices
from tmtp_desktop.gui.window.panes import Panes
from tmtp_desktop.gui.window.solve_menu import SolveMenu
from tmtp_desktop.model.text import counted
from tmtp_desktop.solver.solution import Start

_GEOMETRY_KEY = "layout/window"
_LARGEST_FIRST_SIZE = 1500, 940
_MESSAGE_MILLISECONDS = 8000


class MainWindow(QMainWindow):
    new_window_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.installEventFilter(RightOfWay(self))
        self.document = Document(blank_problem(), self)
        self.solver = SolveController(self.document, self)
        self.editor = ProblemEditor(self.document)
        self.headline = Headline(self.solver)
        self.results = ResultsPanel(self.solver)
        self.trace = ReplayPanel()
        self.exporter = ReportExporter(self.solver, self, ILLUSTRATIONS)
        commit_typing = self.editor.commit_editor
        self.commands = WindowCommands(self, self.document, commit_typing)
        self.files = FileController(self.document, self, commit_typing, self.commands.import_table)
        self.solve_menu = SolveMenu(self.solver)
        self.notices = DocumentNotices(self.document)
        self.disk_notice = DiskNotice(self.document, self.files)
        strips = self.headline, self.disk_notice, self.notices
        self.panes = Panes(strips, self.editor, self.results, self.trace)
        self.setCentralWidget(self.panes)
        self._size_label = QLabel(margin=2)
        self.statusBar().addPermanentWidget(self._size_label)
        self._place_commands()
        self._connect_solver()
        self._connect_document()
        self._start_over()
        self._restore_layout()

    def reset_layout(self) -> None:
        if not (self.isMaximized() or self.isFullScreen()):
            self._take_first_size()
        self.panes.reset()

    def closeEvent(self, event: QCloseEvent) -> None:
        if must_wait(self):
            when_free(self, self.close)
        if must_wait(self) or not self.files.may_leave():
            event.ignore()
            return
        settings().setValue(_GEOMETRY_KEY, self.saveGeometry())
        self.panes.remember()
        for part in (self.solver, self.results, self.editor, self.files):
            part.shut_down()
        # The stack clears itself when it is destroyed, and would tell a window that is half gone.
        self.document.undo_stack.blockSignals(True)

    def dragEnterEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            # Accepting a move would tell a file manager to delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    dragMoveEvent = dragEnterEvent

    def dropEvent(self, event: QDropEvent) -> None:
        self.dragEnterEvent(event)
        if event.isAccepted():
            path = Path(event.mimeData().urls()[0].toLocalFile())
            # Later, since opening may ask questions, and the program dragged from waits for us.
            QTimer.singleShot(0, self, lambda: when_free(self, lambda: self.files.open(path)))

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
        imports, exports = QMenu("&Import", self), QMenu("Ex&port", self)
        fill(imports, [file.import_table, *own.import_amounts])
        fill(exports, [self.exporter.action, file.export])
        menus: dict[str, list[QAction | QMenu | None]] = {
            "&File": [
                *(file.new, new_window, file.open, self.files.recent, file.examples, None),
                *(file.save, file.save_as, None, imports, exports, None, own.close, own.quit),
            ],
            "&Edit": [own.undo, own.redo, None, *editor.edit_actions],
            "&Problem": [*editor.problem_actions],
            "&Solve": [*solve.items],
            "&Replay": [*self.trace.replay_actions],
            "&View": [*editor.view_actions, None, *pane_toggles, panes.next_pane, reset_layout],
            "&Help": [manual.guide, manual.about],
        }
        for title, items in menus.items():
            fill(self.menuBar().addMenu(title), items)

        self.toolbar = toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.addToolBar(toolbar)
        toolbar.toggleViewAction().setVisible(False)
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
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
        for slot in (editor.show_solution, trace.show_solution, self._mark_outdated):
            solver.solution_changed.connect(slot)
        solver.outdated_changed.connect(self._mark_outdated)
        for action in trace.replay_actions:
            action.triggered.connect(lambda: self.panes.show_replay.setChecked(True))
        self.results.highlight_requested.connect(editor.highlight)
        self.results.partial_plan_requested.connect(editor.show_partial_plan)

    def _connect_document(self) -> None:
        self.document.file_changed.connect(self._show_name)
        self.document.changed.connect(self._show_size)
        self.document.replaced.connect(self._start_over)
        for part in (self.files, self.exporter, self.trace):
            part.message.connect(self._show_message)

    def _mark_outdated(self) -> None:
        self.editor.set_outdated(self.solver.is_outdated)
        self.trace.set_outdated(self.solver.is_outdated)

    def _start_over(self) -> None:
        self._show_name()
        self._show_size()
        self.editor.setFocus()

    def _show_name(self) -> None:
        # Qt puts the modified mark in the place of [*], and reads a doubled one as text.
        self.setWindowTitle(self.document.name.replace("[*]", "[*][*]") + "[*]")
        self.setWindowFilePath(str(self.document.path or ""))
        self.setWindowModified(self.document.is_modified)

    def _show_size(self) -> None:
        sources, destinations = self.document.problem.shape
        self._size_label.setText(
            f"{counted(sources, 'source')}, {counted(destinations, 'destination')}"
        )

    def _show_message(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _restore_layout(self) -> None:
        geometry = settings().value(_GEOMETRY_KEY)
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self._take_first_size()
        self.panes.restore()

    def _take_first_size(self) -> None:
        room, (width, height) = self.screen().availableSize(), _LARGEST_FIRST_SIZE
        self.resize(min(width, room.width()), min(height, room.height()))
        if room.height() < height:  # only the window manager knows what the title bar takes
            self.setWindowState(Qt.WindowState.WindowMaximized)
