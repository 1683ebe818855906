"""A ruled table with a cell for each route, as a textbook sets it, over as many pages as needed."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.gui.reports.pages import CENTRE, LEFT, SUBHEADING, TINT, Pages, Style, width_of
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import isolated, number

_STYLES = ((Style(12), Style(12, bold=True)), (Style(12), Style(11)), (Style(11), Style(9)))
"""Of figures and of names. A smaller pair is used only if it keeps the table in one piece."""
_SIDE_PADDING, _TOP_PADDING = 4, 5
_NARROWEST, _WIDEST_NAME, _WIDEST_STRETCHED = 28, 120, 96
_MOST_ROWS_KEPT_TOGETHER = 12
_HEADING_HEIGHT = 50
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_PEN = QPen(QColor("#8b929c"), 0.7)  # dark enough to come through a photocopier

_Block = dict[int, float]
"""The columns that stand side by side, each with its width."""


class RouteGrid:
    """`cells` has a row for each source. The supply stands at the right, and the demand below.

    A wide table is cut into blocks of destinations, and each repeats the sources and their supply.
    """

    def __init__(
        self,
        pages: Pages,
        problem: Problem,
        cells: Sequence[Sequence[str]],
        *,
        with_amounts: bool = True,
        row_height: float = 0,
    ) -> None:
        self._pages, self._row_height, self._shape = pages, row_height, problem.shape
        names = map(isolated, problem.sources.names)
        self._rows = [["", *map(isolated, problem.destinations.names)]]
        self._rows += [[name, *row] for name, row in zip(names, cells, strict=True)]
        if with_amounts:
            self._rows.append(["Demand", *_limits(problem.destinations)])
            supply = "Supply", *_limits(problem.sources), ""
            for row, text in zip(self._rows, supply, strict=True):
                row.append(text)
        layouts = [(styles, list(self._cut(*styles))) for styles in _STYLES]
        in_one_piece = (each for each in layouts if len(each[1]) == 1)
        (self._figures, self._names), self._blocks = next(in_one_piece, layouts[0])

    def fits(self, height: float) -> bool:
        """Whether it is in one piece, which with its heading takes no more than `height`."""
        first, *others = self._blocks
        return not others and _HEADING_HEIGHT + sum(self._heights(first)) <= height

    def draw(self, heading: str, progress: Progress = UNWATCHED) -> None:
        pages = self._pages
        for index, block in enumerate(self._blocks):
            (head, *heights), caption = self._heights(block), self._caption(heading, block)
            pages.heading(caption, keep_with=head + sum(heights[:_MOST_ROWS_KEPT_TOGETHER]) + 4)
            for row, height in enumerate(heights, start=1):
                progress.part(index, len(self._blocks)).report(row / len(self._rows))
                if is_turned := pages.keep(height if row > 1 else head + height):
                    pages.paragraph(f"{caption}, continued", SUBHEADING)
                if is_turned or row == 1:
                    self._draw_row(0, block, head)
                self._draw_row(row, block, height)
        pages.skip(6)

    def _cut(self, figures: Style, names: Style) -> Iterator[_Block]:
        sources, *columns = zip(*self._rows, strict=True)
        widths = [min(max(width_of(name, names) for name in sources), _WIDEST_NAME)]
        widths += [_least_width(column, figures, names) for column in columns]
        # The slack keeps rounding from breaking a text that just fits.
        widths = [max(width, _NARROWEST) + 2 * _SIDE_PADDING + 2 for width in widths]
        count = self._shape[1]
        margins = {each: widths[each] for each in (0, *range(count + 1, len(widths)))}
        room = self._pages.width - sum(margins.values())
        groups: list[_Block] = [{}]
        for column in range(1, count + 1):
            if groups[-1] and sum(groups[-1].values()) + widths[column] > room:
                groups.append({})
            groups[-1][column] = widths[column]
        for group in groups:
            spare = (room - sum(group.values())) / len(group)
            for column, width in group.items():
                group[column] = max(width, min(width + spare, _WIDEST_STRETCHED))
            yield dict(sorted((margins | group).items()))

    def _caption(self, heading: str, block: _Block) -> str:
        if len(self._blocks) == 1:
            return heading
        count = self._shape[1]
        first, *rest = (each for each in block if 0 < each <= count)
        if not rest:
            return f"{heading} (destination {first:,} of {count:,})"
        return f"{heading} (destinations {first:,} to {rest[-1]:,} of {count:,})"

    def _heights(self, block: _Block) -> list[float]:
        def height(row: int, column: int) -> float:
            text, width = self._rows[row][column], block[column] - 2 * _SIDE_PADDING
            least = self._row_height if 0 < row <= self._shape[0] else 0
            return max(self._pages.height_of(text, self._names, width) + 2 * _TOP_PADDING, least)

        rows = (height(row, 0) for row in range(1, len(self._rows)))
        return [max(height(0, column) for column in block), *rows]

    def _draw_row(self, row: int, block: _Block, height: float) -> None:
        pages, box = self._pages, self._pages.take(height)
        for column, width in block.items():
            box.setWidth(width)
            is_name = not (row and column)
            if is_name or row > self._shape[0] or column > self._shape[1]:
                pages.painter.fillRect(box, TINT)
            pages.painter.setPen(_PEN)
            pages.painter.drawRect(box)
            pages.draw(
                box.adjusted(_SIDE_PADDING, 0, -_SIDE_PADDING, 0),
                self._rows[row][column],
                self._names if is_name else self._figures,
                (CENTRE if column else LEFT) | Qt.AlignmentFlag.AlignVCenter,
            )
            box.translate(width, 0)


def _least_width(column: Sequence[str], figures: Style, names: Style) -> float:
    """A name may wrap between its words, onto about three lines. A number never wraps."""
    name, *cells = column
    wrapped = max(width_of(name, names) / 3, *(width_of(word, names) for word in name.split()))
    shapes = {cell.translate(_AS_ZEROS) for cell in cells}  # few, where measuring is slow
    return max(min(wrapped, _WIDEST_NAME), *(width_of(each, figures) for each in shapes))


def _limits(lines: Lines) -> Iterator[str]:
    for relation, least, amount in zip(lines.relations, lines.lower, lines.amounts, strict=True):
        most = number(amount) if amount >= 0 else "?"
        is_range = relation is Relation.BETWEEN
        yield f"{number(least)} to {most}" if is_range else f"{relation.symbol} {most}"
