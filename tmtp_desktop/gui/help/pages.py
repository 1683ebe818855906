"""One page of the manual, drawn from its Markdown file."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QFontDatabase,
    QImageReader,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from tmtp_desktop.gui.widgets.theme import Colours, mix
from tmtp_desktop.resources import DOCS

GUIDE = DOCS / "guide.md"
_FOR_PLANNERS = (
    "guide",
    "table",
    "files",
    "lists",
    "roads",
    "map",
    "decisions",
    "fleets",
    "reports",
    "method",
)
_WIDEST_PICTURE = 680


def pages() -> dict[Path, str]:
    """The planner's pages, each with its title. The developers' are left out."""
    paths = filter(Path.is_file, (DOCS / f"{stem}.md" for stem in _FOR_PLANNERS))
    return {path: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in paths}


class PageView(QTextBrowser):
    """Follows links between pages. A link to the web goes to the user's browser."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Help page")
        self.page = Path()
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._typeset)

    def show_page(self, path: Path, heading: str = "") -> None:
        self.setSource(QUrl.fromLocalFile(path), QTextDocument.ResourceType.MarkdownResource)
        self.scrollToAnchor(heading)

    def find_next(self, text: str) -> bool:
        """Goes round to the top of the page."""
        found = self.document().find(text, self.textCursor())
        if found.isNull():
            found = self.document().find(text)
        if not found.isNull():
            self.setTextCursor(found)
        return not found.isNull()

    def _follow(self, link: QUrl) -> None:
        target = self.source().resolved(link)
        if target.scheme() in ("http", "https"):
            QDesktopServices.openUrl(target)
        elif (path := Path(target.toLocalFile())) in pages():
            self.show_page(path, target.fragment())

    def _typeset(self, source: QUrl) -> None:
        """Qt's own rendering of Markdown is cramped, and its headings cannot be linked to."""
        self.page = Path(source.toLocalFile())
        self.document().setDocumentMargin(18)
        for block in self._blocks():
            self._space(block)
            if block.blockFormat().headingLevel():
                self._anchor(block)
            if "\ufffc" in block.text():
                self._fit_pictures(block)
            self._unlink_pages_left_out(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._rule(frame)

    def _rule(self, table: QTextTable) -> None:
        style = table.format()
        style.setCellPadding(5)
        style.setBorder(0)
        style.setBottomMargin(8)
        table.setFormat(style)
        for row, column in product(range(table.rows()), range(table.columns())):
            cell = table.cellAt(row, column)
            rule = cell.format().toTableCellFormat()
            rule.setBottomBorder(1)
            rule.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            rule.setBottomBorderBrush(Colours.of(self.palette()).grid_line)
            cell.setFormat(rule)

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _space(self, block: QTextBlock) -> None:
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            palette = self.palette()
            style.setBackground(mix(palette.base().color(), palette.text().color(), 0.06))
            code = QTextCharFormat()
            code.setFontFamilies(
                QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).families()
            )
            _selected(block).mergeCharFormat(code)
        elif style.headingLevel():
            style.setTopMargin(20 if block.position() else 0)
            style.setBottomMargin(6)
        cursor.setBlockFormat(style)

    def _anchor(self, heading: QTextBlock) -> None:
        anchor = QTextCharFormat()
        anchor.setAnchor(True)
        anchor.setAnchorNames([re.sub(r"[^\w -]", "", heading.text().lower()).replace(" ", "-")])
        _selected(heading).mergeCharFormat(anchor)

    def _unlink_pages_left_out(self, block: QTextBlock) -> None:
        for run in block.textFormats():
            target = Path(run.format.anchorHref().partition("#")[0])
            if target.suffix == ".md" and target.stem not in _FOR_PLANNERS:
                _selected(block, run.start, run.length).setCharFormat(QTextCharFormat())

    def _fit_pictures(self, block: QTextBlock) -> None:
        for run in block.textFormats():
            if run.format.isImageFormat():
                picture = run.format.toImageFormat()
                width = QImageReader(str(DOCS / picture.name())).size().width()
                picture.setWidth(min(width, _WIDEST_PICTURE))
                _selected(block, run.start, run.length).setCharFormat(picture)


def _selected(block: QTextBlock, start: int = 0, length: int | None = None) -> QTextCursor:
    cursor = QTextCursor(block)
    cursor.setPosition(block.position() + start)
    end = cursor.position() + (block.length() - 1 if length is None else length)
    cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
    return cursor
