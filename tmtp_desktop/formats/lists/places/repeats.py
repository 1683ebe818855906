"""Ask before rows are planned together that may be for different goods, units or days."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from tmtp_desktop.formats.choices import MOST_ALTERNATIVES, Answer, Choices
from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.places.place import Place, PlaceList
from tmtp_desktop.formats.lists.roles import AMOUNT_ROLES, UNUSED
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, listed, quoted

_UNIT = words.word_set("unit uom uo unite unidad unidade einheit satuan")


def ask_about_rows(columns: Columns, places: Mapping[int, Place], choices: Choices) -> None:
    """Or else one depot's soap would meet the need for rice. `places` are by their rows."""
    amounts = columns.having(*AMOUNT_ROLES)
    is_weighed = all(each.words & words.WEIGHT for each in amounts)
    for column in columns.free if amounts else ():
        kinds = sorted({column.texts[row] for row in places} - {""})
        is_goods = column.words & words.GOODS and (column.words & words.ID or not column.is_numeric)
        if is_goods:  # orders of many products add up by weight, unless the stock is told apart
            differs = not is_weighed or _varies(column, places, among_sources=True)
        elif column.is_numeric or column.words & words.ID:
            differs = False
        else:
            is_kind = len(kinds) <= min(MOST_ALTERNATIVES, len(places) - 1) and not choices.add_up
            differs = bool(column.words & _UNIT) or (is_kind and _varies(column, places))
        if differs and len({*map(caseless, kinds)}) > 1:
            columns.ask(
                f"The rows differ under {quoted(column.title)}. Which are to be planned?",
                *(
                    Answer(each, {"only": {column.title: each}})
                    for each in kinds[:MOST_ALTERNATIVES]
                ),
                columns.answer("All, as amounts of one good", {column: UNUSED}),
            )
            return


def ask_about_sheets(sheets: Sequence[PlaceList], choices: Choices) -> None:
    """A sheet for each month lists the same places again."""
    holders = defaultdict[object, list[Columns]](list)
    for sheet in sheets if not choices.add_up else ():
        for key in {(each.name, each.point, each.side) for each in sheet.places if not each.unread}:
            holders[key] += sheet.lists
    if rivals := max((each for each in holders.values() if len(each) > 1), key=len, default=None):
        names = [each.title for each in rivals]
        rivals[0].ask(
            f"The sheets {listed([*map(quoted, names)])} list the same places. Which is planned?",
            *(
                Answer(isolated(name), {"skip_sheet": [each for each in names if each != name]})
                for name in names[:MOST_ALTERNATIVES]
            ),
            Answer("All, added up", {"add_up": True}),
        )


def _varies(column: ListColumn, places: Mapping[int, Place], among_sources: bool = False) -> bool:
    """Whether it differs among the rows of one place, or perhaps among those of the sources."""
    texts = defaultdict[object, set[str]](set)
    for row, place in places.items():
        is_pooled = among_sources and place.side is Side.SOURCES
        texts[is_pooled or (place.name, place.point)].add(column.texts[row])
    return any(len(each - {""}) > 1 for each in texts.values())
