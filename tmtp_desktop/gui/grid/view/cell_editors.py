"""The editors that open in a cell: a line of text, or a drop-down of relations."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from tmtp_desktop.gui.grid.texts import editor_text
from tmtp_desktop.gui.grid.view.frozen_view import FrozenView
from tmtp_desktop.gui.grid.view.look import Style
from tmtp_desktop.gui.grid.view.model import cell_of
from tmtp_desktop.gui.widgets.read_only_table import Index
from tmtp_desktop.model.lines import Relation

_Key = Qt.Key
ARROWS: dict[int, tuple[int, int]] = {
    _Key.Key_Up: (-1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
}
_ENTER = (_Key.Key_Return, _Key.Key_Enter)
_LEAVING = (*_ENTER, _Key.Key_Tab, _Key.Key_Backtab)


class CellDelegate(QStyledItemDelegate):
    """All entries are text, so that the one number parser reads them."""

    left_by = Signal(object)
    """An entry was accepted with this key event, which should now move the cursor."""

    def __init__(self, view: FrozenView) -> None:
        super().__init__(view)
        self.arrows_leave = True
        self._view = view
        self._opened_with: str | None = None
        self._was_refused = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, cell = self._view.grid_model, cell_of(index)
        editor: QWidget
        if model.look(cell).style is Style.CHOICE:
            editor = choices = QComboBox(parent, editable=True)
            choices.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            choices.setCompleter(None)  # type: ignore[arg-type]
            choices.addItems([relation.words for relation in Relation])
            choices.activated.connect(self._finish_choice)
        else:
            editor = QLineEdit(parent)
            if index.column() > 0:
                editor.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        editor.setFont(self._view.cell_font)
        editor.setAccessibleName(model.grid.place(cell))
        self.arrows_leave, self._opened_with = True, None
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt asks again whenever the model changes, as when a solve ends. Keep what is being typed.
        if self._opened_with is None:
            text = editor_text(self._view.grid_model.grid, cell_of(index))
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findText(text))
                if field := editor.lineEdit():
                    field.selectAll()
            elif isinstance(editor, QLineEdit):
                editor.setText(text)
            self._opened_with = _text_in(editor)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        text = _text_in(editor)
        if text != self._opened_with:
            self._opened_with = text
            self._was_refused = not model.setData(index, text)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        rect = self._view.visualRect(index)
        if isinstance(editor, QComboBox):
            rect.setLeft(min(rect.left(), rect.right() - editor.sizeHint().width()))
        editor.setGeometry(rect)

    def finish(self, editor: QWidget) -> bool:
        """Commit and close. False if the entry was refused."""
        self._was_refused = False
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)
        return not self._was_refused

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        is_press = event.type() is QEvent.Type.KeyPress
        if not (is_press and isinstance(event, QKeyEvent) and isinstance(editor, QWidget)):
            return super().eventFilter(editor, event)
        key, modifiers = event.key(), event.modifiers()
        if key in _ENTER and modifiers & Qt.KeyboardModifier.ControlModifier:
            text = self._opened_with = _text_in(editor)
            self.closeEditor.emit(editor)
            self._view.grid_model.enter(text, self._view.current, self._view.selection())
            return True
        leaves_text = key in ARROWS and (self.arrows_leave or ARROWS[key][0] != 0)
        if key in _LEAVING or (leaves_text and isinstance(editor, QLineEdit)):
            if self.finish(editor):
                self.left_by.emit(event)
            return True
        return super().eventFilter(editor, event)

    def _finish_choice(self) -> None:
        if isinstance(editor := self.sender(), QWidget):
            self.finish(editor)


def _text_in(editor: QWidget) -> str:
    if isinstance(editor, QComboBox):
        return editor.currentText()
    assert isinstance(editor, QLineEdit)
    return editor.text().strip()
