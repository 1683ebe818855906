"""Name the rows and columns that stand beside what was read, and have no role."""

from collections.abc import Iterable, Iterator

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, column_name
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.read.columns import column_headed
from tmtp_desktop.formats.tables.roles import NAMES, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.text import listed, quoted

_FARTHEST = 60
_MOST_NAMED = 30


def left_out(book: Book, layout: Layout, filters: Iterable[str] = ()) -> list[str]:
    """A notice, or none. `filters` head the columns by which rows were picked."""
    if layout.is_export or layout.constraints:
        return []
    found = {
        label: None
        for area, is_upright in _runs(layout)
        for label in _beside(book, layout, area.within(book), is_upright, filters)
    }
    return [f"These are not used: {listed([*found], _MOST_NAMED)}."] if found else []


def _runs(layout: Layout) -> Iterator[tuple[Area, bool]]:
    """Areas with a row for each line or route (upright), or with a column for each."""
    if times := layout.areas.get(TIMES):
        yield times, True
        if layout.arrangement is not Arrangement.ROUTE_LIST:
            yield times, False
    for (role, _), names in layout.own_names.items():
        if role.side is not None and (area := layout.areas.get(role)):
            yield area, area.rows == names.rows


def _beside(
    book: Book, layout: Layout, area: Area, is_upright: bool, filters: Iterable[str]
) -> Iterator[str]:
    """Outwards on either hand, as far as the first gap. Totals and bare remarks are passed over."""
    own = book.sheets[area.sheet]
    sheet = own if is_upright else own.T
    lines, span = (area.rows, area.columns) if is_upright else (area.columns, area.rows)
    if not (lines and span):
        return
    has_names = any(role in layout.areas for role in NAMES.values())
    picked = {column_headed(sheet, lines.start, each) for each in filters}
    found = {}
    for outwards in (range(span.start - 1, -1, -1), range(span.stop, sheet.shape[1])):
        for at in outwards[:_FARTHEST]:
            filled = np.flatnonzero(sheet.codes[lines.start : lines.stop, at]) + lines.start
            above = (sheet.text(row, at) for row in range(lines.start - 1, -1, -1)[:3])
            heading = next((text for text in above if any(map(str.isalpha, text))), "")
            if not filled.size and heading:
                continue
            if not filled.size:
                break
            ends = ((row, at) if is_upright else (at, row) for row in filled[[0, -1]].tolist())
            if at in picked or any(layout.role_at(area.sheet, *cell) for cell in ends):
                continue
            kinds = own.kinds[filled, at] if is_upright else own.kinds[at, filled]
            numbers = (kinds == Kind.NUMBER).sum()
            if heading:  # one word above the times is their title
                is_line = is_upright or numbers or filled.size == len(lines) > 1
            else:
                is_line = has_names and 2 * numbers > len(lines)
            if is_line and not _is_total(heading):
                where = f"column {column_name(at)}" if is_upright else f"row {at + 1}"
                where += f" of sheet {quoted(own.name)}" if len(book.sheets) > 1 else ""
                found[at] = f"{quoted(heading)} in {where}" if heading else where
    yield from (found[at] for at in sorted(found))


def _is_total(heading: str) -> bool:
    is_sum = vocabulary.sole_topics(heading) & {Topic.TOTAL, Topic.SHIPPED}
    return bool(is_sum) and not vocabulary.is_average(heading)
