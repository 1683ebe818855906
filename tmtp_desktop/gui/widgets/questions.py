"""The questions that stand between the user and lost work. Escape is always the safe answer."""

from collections.abc import Mapping
from datetime import datetime
from enum import Enum, auto
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from tmtp_desktop.gui.widgets.plain_text import plain_message_box
from tmtp_desktop.model.text import isolated


class Answer(Enum):
    KEEP = auto()
    LOSE = auto()
    CANCEL = auto()


_ROLES = {
    Answer.KEEP: QMessageBox.ButtonRole.AcceptRole,
    Answer.LOSE: QMessageBox.ButtonRole.DestructiveRole,
    Answer.CANCEL: QMessageBox.ButtonRole.RejectRole,
}


def ask_to_save(parent: QWidget, name: str, reason: str) -> Answer:
    text = f'Save the changes to "{isolated(name)}"?\n\n{reason}'
    buttons = {Answer.KEEP: "&Save", Answer.LOSE: "&Don't Save", Answer.CANCEL: "Cancel"}
    return _ask(parent, "Unsaved Changes", text, buttons)


def ask_about_other_changes(parent: QWidget, path: Path) -> Answer:
    return _ask(
        parent,
        "File Changed",
        f'"{isolated(path.name)}" was changed by another window or program while it was open '
        "here.\n\nOverwriting it loses those changes. "
        "Save under another name to keep both versions.",
        {Answer.KEEP: "Save &As…", Answer.LOSE: "&Overwrite", Answer.CANCEL: "Cancel"},
    )


def ask_to_recover(parent: QWidget, name: str, kept_at: datetime) -> Answer:
    return _ask(
        parent,
        "Recover Unsaved Work",
        f'The program ended before the changes to "{isolated(name)}" were saved.\n\n'
        f"A copy was kept on {kept_at.day} {kept_at:%B %Y at %H:%M}. Recover it?",
        {Answer.KEEP: "&Recover", Answer.LOSE: "&Discard", Answer.CANCEL: "Ask Next Time"},
    )


def ask_about_own_plan(parent: QWidget) -> Answer:
    return _ask(
        parent,
        "Save as Exercise",
        "Put My Plan in the exercise?\n\nWhoever opens it would see your plan, and could start "
        "from it. It stays in this window either way.",
        {Answer.LOSE: "&Leave It Out", Answer.KEEP: "&Put It In", Answer.CANCEL: "Cancel"},
    )


def may_discard(parent: QWidget, title: str, text: str) -> bool:
    buttons = {Answer.CANCEL: "&Go Back", Answer.LOSE: "&Discard"}
    return _ask(parent, title, text, buttons) is Answer.LOSE


def may_replace(parent: QWidget, path: Path) -> bool:
    buttons = {Answer.CANCEL: "Cancel", Answer.LOSE: "&Replace"}
    text = f'"{isolated(path.name)}" already exists. Replace it?'
    return _ask(parent, "Replace File", text, buttons) is Answer.LOSE


def _ask(parent: QWidget, title: str, text: str, labels: Mapping[Answer, str]) -> Answer:
    """The first button is the default."""
    box = plain_message_box(parent, QMessageBox.Icon.Question, title, text)
    buttons = {answer: box.addButton(label, _ROLES[answer]) for answer, label in labels.items()}
    box.setDefaultButton(next(iter(buttons.values())))
    box.setEscapeButton(buttons[Answer.CANCEL])
    box.exec()
    box.deleteLater()
    clicked = (answer for answer, button in buttons.items() if button is box.clickedButton())
    return next(clicked, Answer.CANCEL)
