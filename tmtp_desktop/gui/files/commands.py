"""The File menu's commands."""

import json
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from tmtp_desktop.gui.files.controller import FileController
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.choosing import OPEN_FILTERS, TABLE_FILTERS
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.resources import EXAMPLES, PAPER_EXAMPLE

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
            lambda: files.choose_and_open("Open", OPEN_FILTERS),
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
        self.save_exercise = action(
            "Save as &Exercise…", "Save a copy that opens unsolved", files.save_exercise
        )
        self.import_table = action(
            "&Table…",
            "Start a problem from a CSV file or a workbook",
            lambda: files.choose_and_open("Import Table", TABLE_FILTERS),
            icon_name="import",
        )
        self.export = action(
            "&Problem…", "Write the problem as a workbook or a CSV file", files.export
        )
        self.examples = QMenu("&Examples", window)
        for path in sorted(EXAMPLES.glob("*.tmtp"), key=lambda each: (each != PAPER_EXAMPLE, each)):
            title = plain_menu_text(json.loads(path.read_bytes())["title"])
            self.examples.addAction(action(title, "", partial(files.open_example, path)))
