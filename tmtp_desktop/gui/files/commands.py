"""The File menu's commands."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.files.controller import FileController
from tmtp_desktop.gui.files.menus import ExamplesMenu
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.model.lines import Side

_Key = QKeySequence.StandardKey


class FileCommands:
    def __init__(self, files: FileController, window: QWidget) -> None:
        action = partial(make_action, window)
        self.new = action(
            "&New", "Start an empty problem", files.new, keys=[_Key.New], icon_name="new"
        )
        self.open = action(
            "&Open…",
            "Open a problem, a CSV file or a workbook",
            files.choose_and_open,
            keys=[_Key.Open],
            icon_name="open",
        )
        self.save = action(
            "&Save", "Save the problem", files.save, keys=[_Key.Save], icon_name="save"
        )
        self.save_as = action(
            "Save &As…",
            "Save the problem under another name",
            files.save_as,
            keys=[_Key.SaveAs, "Ctrl+Shift+S"],
        )
        self.import_table = action(
            "&Table…",
            "Start a problem from a CSV file or a workbook",
            files.choose_and_import,
            icon_name="import",
        )
        self.import_supply = action(
            "&Supply…",
            "Fill in the supply from a list of names and amounts",
            lambda: files.import_amounts(Side.SOURCES),
        )
        self.import_demand = action(
            "&Demand…",
            "Fill in the demand from a list of names and amounts",
            lambda: files.import_amounts(Side.DESTINATIONS),
        )
        self.export = action(
            "&Problem…", "Write the problem as a workbook or a CSV file", files.export
        )
        self.recent = files.recent
        self.recent.chosen.connect(files.open)
        self.examples = ExamplesMenu(window)
        self.examples.chosen.connect(files.open_example)
