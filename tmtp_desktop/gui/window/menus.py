"""Where each command goes in the menus and on the toolbar."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QSizePolicy, QWidget

from tmtp_desktop.gui.files.commands import FileCommands
from tmtp_desktop.gui.help.commands import HelpCommands
from tmtp_desktop.gui.widgets.actions import fill, make_action
from tmtp_desktop.gui.window.history import HistoryCommands

if TYPE_CHECKING:
    from tmtp_desktop.gui.window.main_window import MainWindow

_Key = QKeySequence.StandardKey


def fill_menus_and_toolbar(window: "MainWindow") -> None:
    editor, solver, panes = window.editor, window.solver, window.panes
    pane_toggles = panes.show_results, panes.show_replay
    file, own = FileCommands(window.files, window), _WindowCommands(window)
    history = HistoryCommands(window.document.undo_stack, editor.commit_editor)
    manual = HelpCommands(window)
    imports, exports = QMenu("&Import", window), QMenu("Ex&port", window)
    fill(imports, [file.import_table, file.import_supply, file.import_demand])
    fill(exports, [window.exporter.action, file.export])
    menus: dict[str, list[QAction | QMenu | None]] = {
        "&File": [
            *(file.new, own.new_window, file.open, file.recent, file.examples, None),
            *(file.save, file.save_as, None, imports, exports, None, own.close, own.quit),
        ],
        "&Edit": [history.undo, history.redo, None, *editor.edit_actions],
        "&Problem": [*editor.problem_actions],
        "&Solve": [*solver.actions],
        "&Replay": [*window.trace.replay_actions],
        "&View": [*editor.view_actions, None, *pane_toggles, panes.next_pane, own.reset_layout],
        "&Help": [manual.guide, manual.about],
    }
    for title, items in menus.items():
        fill(window.menuBar().addMenu(title), items)

    toolbar = window.toolbar
    toolbar.setMovable(False)
    toolbar.toggleViewAction().setVisible(False)
    toolbar.setIconSize(QSize(18, 18))
    toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    fill(toolbar, [file.new, file.open, file.save, None, history.undo, history.redo, None])
    fill(toolbar, [*editor.problem_commands.add.values(), None])
    fill(toolbar, [solver.solve_action, solver.stop_action, None, window.exporter.action])
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    toolbar.addWidget(gap)
    fill(toolbar, pane_toggles)


class _WindowCommands:
    def __init__(self, window: "MainWindow") -> None:
        action = partial(make_action, window)
        self.new_window = action(
            "New &Window",
            "Work on another problem beside this one",
            window.new_window_requested.emit,
            keys=["Ctrl+Shift+N"],
        )
        self.close = action(
            "&Close Window", "Close this window", window.close, keys=["Ctrl+W", _Key.Close]
        )
        self.quit = action(
            "&Quit", "Close every window", QApplication.closeAllWindows, keys=["Ctrl+Q", _Key.Quit]
        )
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.reset_layout = action(
            "Reset &Layout", "Put the panes back as they first were", window.reset_layout
        )
