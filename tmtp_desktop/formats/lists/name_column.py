"""Propose which column holds each place's own name, or else its id."""

import re
from collections.abc import Sequence
from enum import IntEnum, auto

from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.roles import NAME
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, MEASURES, Topic

# Dates, times, addresses on the internet, files, phone numbers and whole paragraphs.
_NO_NAME = re.compile(r"\d\d[-/.:]\d\d?[-/.:]\d\d|\d:\d\d|@|://|\.\w{3}$|^[-+\d ()./]+$|.{150}")
_NEVER_NAMES = MEASURES | AMOUNT_TOPICS - {Topic.DEMAND}  # an order's number may name its place
_LONGEST_KIND = 3  # words, as in "Primary health centre"
# Shares of the rows that differ. A place may have a row for each of its orders, but a name that
# hardly varies is that of their depot or their programme.
_VARIED, _DISTINCT = 0.3, 0.9


class _Rank(IntEnum):
    """From the least likely."""

    NONE = 0
    LAST_RESORT = auto()
    REPEATED_ID = auto()
    """Or one that a survey's server made up."""
    SOMETHINGS_NAME = auto()
    FIRST_WORDS = auto()
    ID = auto()
    TOWN = auto()
    FIRST_NAME = auto()
    PLACE = auto()
    """Under a heading such as `Clinic`."""
    OWN_NAME = auto()


def propose_name(columns: Columns) -> None:
    """Never a district, a contact or a timestamp. Among equals, varied words come first."""
    ranks = {each: _rank(each, columns.all[: each.position]) for each in columns.free}

    def merit(column: ListColumn) -> tuple[object, ...]:
        is_own = heads_places(column) or column.words <= words.NAME | words.ID
        return ranks[column], _variety(column), _holds_words(column), is_own, -len(column.words)

    columns.give(NAME, sorted((each for each in ranks if ranks[each]), key=merit, reverse=True))


def heads_places(column: ListColumn) -> bool:
    """As `Health post` and `Centro de salud` do, and `Other site use` does not."""
    said = [word for word in words.words_of(column.heading) if word not in words.NAME | words.ID]
    ends = {*said[:1], *said[-1:], *words.words_of(column.tag)} - words.PARTICLES
    sides = {words.side_named(word, by_amounts=False) for word in ends}
    is_kind = ends & words.PLACES or sides - {None}
    return (len(said) <= _LONGEST_KIND and bool(is_kind)) or said == ["ship", "to"]


def _rank(column: ListColumn, before: Sequence[ListColumn]) -> _Rank:
    said = column.words
    if not column.sample or said & words.NOT_PLACES or column.topics & _NEVER_NAMES:
        return _Rank.NONE
    is_full = 2 * sum(map(bool, column.texts)) > len(column.texts)
    if said & words.ID:
        return _rank_as_id(column) if is_full else _Rank.NONE
    if said & words.NAME and (said <= words.NAME or heads_places(column)):
        is_varied = said <= words.NAME or _variety(column) > _VARIED
        return _Rank.OWN_NAME if is_full and is_varied else _Rank.LAST_RESORT
    if is_full and _holds_words(column):
        return _rank_as_words(column, before)
    if len(said) == 1 and heads_places(column) and column.mostly(str.isdecimal):
        return _rank_as_id(column)
    return _Rank.LAST_RESORT if not before and ids.counts_up(column.cells) else _Rank.NONE


def _rank_as_id(column: ListColumn) -> _Rank:
    is_made_up = column.heading.startswith("_") or "uuid" in column.heading + column.sample[0]
    if _variety(column) == 1:
        return _Rank.REPEATED_ID if is_made_up else _Rank.ID
    return _Rank.REPEATED_ID if heads_places(column) else _Rank.NONE


def _rank_as_words(column: ListColumn, before: Sequence[ListColumn]) -> _Rank:
    said, variety = column.words, _variety(column)
    if heads_places(column) or said in ({"label"}, {"title"}):
        if variety <= _VARIED or len({*column.sample}) == 1 < len(column.sample):
            return _Rank.LAST_RESORT
        return _Rank.TOWN if said & words.TOWNS else _Rank.PLACE
    if variety <= _DISTINCT:
        return _Rank.NONE
    rivals = (each for each in before if not each.words & words.ID and _variety(each) > _DISTINCT)
    if said & words.NAME:
        is_first = not any(_holds_words(e) and not e.words & words.NOT_PLACES for e in rivals)
        return _Rank.FIRST_NAME if is_first else _Rank.SOMETHINGS_NAME
    if said & words.TOWNS:
        return _Rank.TOWN
    is_first = not any(map(_holds_words, before)) and "?" not in column.heading
    return _Rank.FIRST_WORDS if is_first else _Rank.NONE


def _variety(column: ListColumn) -> float:
    filled = [text for text in column.texts if text]
    return len(set(filled)) / max(1, len(filled))


def _holds_words(column: ListColumn) -> bool:
    return bool(column.sample) and not column.is_numeric and not column.mostly(_NO_NAME.search)
