"""Cells as spreadsheets put them on the clipboard: tabs between cells, and a line for each row."""

import re
from contextlib import suppress
from typing import NamedTuple

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.delimited import SPACES, sniff_separator, split_text
from tmtp_desktop.formats.sheets.kinds import Kind, kind_of
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.tables.detect.exported import corner
from tmtp_desktop.formats.tables.offers import Offer
from tmtp_desktop.formats.tables.read.number_format import Evidence, choose_format
from tmtp_desktop.formats.values.guarding import guarded, quoted_cell, unguarded
from tmtp_desktop.formats.values.number_rows import rows_as_text
from tmtp_desktop.formats.values.numbers import NumberFormat, parse_limit
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import TIME_UNITS, Problem, Table
from tmtp_desktop.model.side import Side

_LINES_TO_JUDGE = 50
_DAY_AND_CLOCK = re.compile(r"(?:\d\d? [^\W\d]{3,}(?: \d{4})?|[Dd]ay \d+) \d\d?:[\d:]+")
_LEADING_QUOTE = re.compile(r'"(?<![^\t\r\n]")')
_QUOTED_CELL = re.compile(_LEADING_QUOTE.pattern + r'(?:[^"]|"")*+"(?![^\t\r\n])')


class Reading(NamedTuple):
    """The problem that a paste makes. Unless it `is_new`, its lines are the old ones."""

    problem: Problem
    offers: tuple[Offer, ...] = ()
    note: str = ""
    is_new: bool = True


def read_cells(text: str, progress: Progress = UNWATCHED) -> Sheet:
    """The copied block, with its blank cells. Text from elsewhere may have other separators."""
    separator = _separator(text)
    # Spreadsheets quote a cell for its line breaks, and copy one such as "Big" Ben as it is.
    quoting = separator != "\t" or not _LEADING_QUOTE.search(_QUOTED_CELL.sub("", text))
    builder = split_text(text or "\n", separator, progress.between(0, 0.9), quoting=quoting)
    return builder.build(separator=separator, trimmed=False, progress=progress.between(0.9, 1))


def number_format_of(cells: Sheet, usual: NumberFormat) -> NumberFormat:
    """The format that the block's numbers show, or else `usual`."""
    height, width = cells.shape
    evidence = Evidence.of([(cells, range(height), range(width))])
    return choose_format(evidence, Evidence(), usual)[0]


def label(clip: Sheet, side: Side, at: int, across: int = 0) -> str:
    """A cell of a source's row or a destination's column: unless told, its first."""
    return unguarded(clip.text(across, at) if side else clip.text(at, across))


def is_own_corner(clip: Sheet) -> bool:
    """Whether the cells were copied from a grid or an export, with its corner."""
    return clip.text(0, 0) in {corner(table, unit) for table in Table for unit in TIME_UNITS}


def name_cell(name: str) -> str:
    cell = guarded(name)
    return quoted_cell(cell, '"') if cell.startswith('"') else cell


def number_rows(values: Floats, number_format: NumberFormat) -> list[str]:
    """One string for each row, with tabs between the cells and nothing for NaN."""
    rows = rows_as_text(values, "\t", "")
    return [row.replace(".", ",") for row in rows] if number_format is NumberFormat.COMMA else rows


def _separator(text: str) -> str:
    """A tab, unless the lines are clearly rows of several values, and not `1,5` or `New York`."""
    if "\t" in text:
        return "\t"
    lines = [line.strip() for line in text[:200_000].splitlines()[:_LINES_TO_JUDGE]]
    separator = sniff_separator(text)
    counts = [_count_values(line, separator) for line in lines if not _is_one_value(line)]
    least = 2 if separator == SPACES or len(lines) == 1 else 1
    rows = sum(count >= least for count in counts)
    is_table = 2 * rows >= max(1, len(counts)) or sum(count > 2 for count in counts) > 1
    return separator if is_table else "\t"


def _is_one_value(line: str) -> bool:
    """Spaces do not split `1 h 30`, `45 to 90` or `2 Mar 08:00`."""
    with suppress(InputError):
        return kind_of(line) is not Kind.TEXT or bool(
            _DAY_AND_CLOCK.fullmatch(line) or parse_limit(line)
        )
    return False


def _count_values(line: str, separator: str) -> int:
    kinds = (kind_of(cell.strip()) for cell in line.split(separator)[:20])
    return sum(kind in (Kind.NUMBER, Kind.SIGNED) for kind in kinds)
