"""A cell's value as text that reads back the same, with the user's own decimal mark."""

from contextlib import suppress
from math import fsum, isnan

from tmtp_desktop.formats.values.fields import TIMES, parse_field
from tmtp_desktop.formats.values.numbers import parse_time
from tmtp_desktop.gui.grid.cells import Address, Grid, LineAddress, Part, values_of
from tmtp_desktop.gui.widgets.local_numbers import local_number
from tmtp_desktop.model.decimals import significant
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import cell_form, duration, moment
from tmtp_desktop.model.values import MeasureKind


def cell_text(grid: Grid, cell: Address) -> str:
    """For a spreadsheet. Times are plain numbers, which mean the same whenever the start is."""
    if route := grid.route_at(cell):
        values = grid.problem.table(grid.table)
        value = grid.table.blank if values is None else values.item(route)
        return "" if value == grid.table.blank else local_number(value)
    at = grid.line_at(cell)
    return _line_text(grid, at) if at else grid.heading_at(cell)


def editor_text(grid: Grid, cell: Address) -> str:
    """For editing. A time is as people write it, such as `0:40`, wherever that loses nothing."""
    problem, unit, plain = grid.problem, grid.problem.time_unit, cell_text(grid, cell)
    route, at = grid.route_at(cell), grid.line_at(cell)
    if plain and route and grid.table is Table.TIMES:
        value = problem.times.item(route)
        text = cell_form([value], unit)(value)
        return text if ":" in text and significant(parse_time(text, unit)) == value else plain
    if plain and at and isinstance(field := at.field, LineField) and field.measure.kind in TIMES:
        value = problem.lines(at.side)[field].item(at.line)
        text = (
            moment(value, problem)
            if field.measure.kind is MeasureKind.MOMENT
            else duration(value, unit)
        )
        has_mark = "." in text or "," in text  # which may not be the user's own
        with suppress(InputError):
            if (
                not has_mark
                and significant(parse_field(text, field, unit, problem.starts_at)) == value
            ):
                return text
    return plain


def _line_text(grid: Grid, at: LineAddress) -> str:
    lines, plan = grid.problem.lines(at.side), grid.problem.plan
    match at.field:
        case Part.NAME:
            return lines.names[at.line]
        case Part.RELATION:
            return lines.relations[at.line].words
        case Part.LIMIT if lines.relations[at.line] is not Relation.BETWEEN:
            return f"{lines.relations[at.line].words} {_amount_text(lines, at.line)}".rstrip()
        case Part.AMOUNT | Part.LIMIT:
            return _amount_text(lines, at.line)
        case Part.TOTAL:
            return local_number(0 if plan is None else fsum((plan, plan.T)[at.side][at.line]))
    return local_number(values_of(lines, at.field)[at.line])


def _amount_text(lines: Lines, line: int) -> str:
    """A range has a word between its ends, since a spreadsheet takes 4-9 for a date."""
    least, amount = lines[LEAST][line], lines.amounts[line]
    if isnan(least):
        return local_number(amount)
    return f"{local_number(least)} to {local_number(amount) or '?'}"
