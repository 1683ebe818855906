"""Recognise a list of vehicles, so that its payloads are not read as times or as amounts."""

from collections.abc import Sequence
from pathlib import PurePath

from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.amount_columns import holds_no_goods, speaks_of_goods
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.rows import columns_under, has_demand_row, heading_rows
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.vocabulary import Topic, is_journey, sole_topics
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.side import Side

_WIDEST = 60
_OF_VEHICLES = words.word_set("shift mileage axles")
_FACTS = _OF_VEHICLES | words.word_set("speed fuel range consumption model make seats")


def lists_vehicles(sheet: Sheet, file_name: str = "") -> bool:
    """Whether each row is a vehicle, and most of its numbers are facts about it."""
    if sheet.shape[1] > _WIDEST:
        return False
    whole = Block.of(sheet)
    row = next((at for at in heading_rows(whole) if whole.filled[at].sum() > 1), None)
    if row is None:
        return False
    columns = columns_under(whole, row)
    if not _is_about_vehicles(columns, sheet.name or PurePath(file_name).stem):
        return False
    numbers = [each for each in columns.all if each.is_numeric and not each.words & words.ID]
    # Trucks may be the sources of a table, or the first column of a list of routes or orders.
    is_problem = has_demand_row(columns) or any(map(_is_of_a_problem, columns.all))
    return not is_problem and 2 * sum(map(_is_fact, numbers)) >= len(numbers) > 0


def refuse_vehicles(sheets: Sequence[Sheet], file_name: str) -> None:
    """Raises `InputError` if all that the sheets hold are lists of vehicles."""
    filled = [each for each in sheets if each.codes.any()]
    if filled and all(lists_vehicles(each, file_name) for each in filled):
        raise InputError(
            "This is a list of vehicles, and holds no places or travel times. Open those instead, "
            "and give each source its vehicle load and its number of vehicles."
        )


def _is_about_vehicles(columns: Columns, title: str) -> bool:
    """By its title, its first telling heading, or a capacity beside a shift or a mileage."""
    first = next((each for each in columns.all if each.words - words.ID - words.NAME), None)
    # After a depot's name, "Vehicles" and "Truck load" are its fields.
    is_subject = first is not None and not (first.field and first.position)
    said = {*words.words_of(title)[-1:], *(first.words if first and is_subject else ())}
    has_capacity = any(Topic.CAPACITY in each.topics for each in columns.all)
    return bool(
        said & words.VEHICLES or (has_capacity and any(e.words & _OF_VEHICLES for e in columns.all))
    )


def _is_of_a_problem(column: ListColumn) -> bool:
    if (
        len(column.words - words.NAME) == 1
        and words.side_named(column.heading) is Side.DESTINATIONS
    ):
        return column.words != {"end"}
    is_time = Topic.TIME in column.topics and is_journey(column.heading)
    is_supply = Topic.SUPPLY in sole_topics(column.heading) and not column.field
    return column.is_numeric and (is_time or is_supply)


def _is_fact(column: ListColumn) -> bool:
    is_known = column.words & _FACTS or Topic.POSITION in column.topics
    return bool(is_known) or holds_no_goods(column) or speaks_of_goods(column)
